"""The mesh of the current Gmsh model, as a SurfaceMesh."""

from typing import Any

import numpy as np

from platefem.arrays import Indices
from platefem.errors import InputError
from platefem.mesh.surface import SurfaceMesh

# Gmsh's element types, by dimension, with their numbers of nodes.
_TYPES = {0: {15: 1}, 1: {8: 3}, 2: {10: 9, 9: 6}}


def surface_mesh(gmsh: Any, scale: float = 1.0) -> SurfaceMesh:
    """The second-order faces of the current model and its physical groups. `scale` is metres per model unit.

    A group without a name goes by its number. Nodes that no face or group uses are left out.
    """
    faces = {tag: _elements(gmsh, 2, tag) for _, tag in gmsh.model.getEntities(2)}
    if not sum(map(len, faces.values())):
        raise InputError("Gmsh made no surface elements. Give the geometry at least one surface.")
    ends = np.cumsum([len(block) for block in faces.values()])
    numbers = {tag: np.arange(end - len(faces[tag]), end) for tag, end in zip(faces, ends, strict=True)}

    entities: list[dict[str, set[int]]] = [{}, {}, {}, {}]
    for dimension, group in gmsh.model.getPhysicalGroups():
        name = gmsh.model.getPhysicalName(dimension, group) or str(group)
        if len(members := gmsh.model.getEntitiesForPhysicalGroup(dimension, group)):
            entities[dimension].setdefault(name, set()).update(map(int, members))
    vertices, curves = (
        {
            name: np.concatenate([_elements(gmsh, dimension, tag) for tag in sorted(tags)])
            for name, tags in groups.items()
        }
        for dimension, groups in enumerate(entities[:2])
    )

    nodes = np.concatenate(list(faces.values()))
    used = np.unique(np.concatenate([block.ravel() for block in (nodes, *curves.values(), *vertices.values())]))
    used = used[used >= 0]
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    order = np.argsort(tags)
    return SurfaceMesh(
        points=scale * coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order].astype(np.intp), used)]],
        faces=np.where(nodes < 0, -1, np.searchsorted(used, nodes)),
        surfaces={name: np.concatenate([numbers[tag] for tag in sorted(tags)]) for name, tags in entities[2].items()},
        curves={name: np.searchsorted(used, edges) for name, edges in curves.items()},
        vertices={name: np.searchsorted(used, points.ravel()) for name, points in vertices.items()},
    )


def _elements(gmsh: Any, dimension: int, entity: int) -> Indices:
    """(elements, n) node tags of one entity; triangles are padded with -1."""
    sizes = _TYPES[dimension]
    width = max(sizes.values())
    blocks = [np.empty((0, width), dtype=np.intp)]
    kinds, _, tags = gmsh.model.mesh.getElements(dimension, entity)
    for kind, nodes in zip(kinds, tags, strict=True):
        if kind not in sizes:
            name = gmsh.model.mesh.getElementProperties(kind)[0]
            raise InputError(f"Gmsh made elements of the type {name}. Mesh with complete second-order elements.")
        block = nodes.astype(np.intp).reshape(-1, sizes[kind])
        blocks.append(np.pad(block, ((0, 0), (0, width - sizes[kind])), constant_values=-1))
    return np.concatenate(blocks)
