"""A SurfaceMesh as a Gmsh file of version 4.1, in which each group is a physical group."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from platefem.arrays import Indices
from platefem.mesh.surface import SurfaceMesh

_TYPES = {1: 15, 3: 8, 6: 9, 9: 10}  # Gmsh's element type, by the number of nodes


class _Entity(NamedTuple):
    """Gmsh puts entities into groups, not elements. So elements (n, nodes) that are in the same groups make one."""

    dimension: int
    elements: Indices
    groups: list[int]


def msh_text(mesh: SurfaceMesh, scale: float) -> str:
    """`scale` is metres per unit of the file. Nodes keep their order, and empty groups are left out."""
    members = (
        {name: nodes[:, None] for name, nodes in mesh.vertices.items()},
        mesh.curves,
        {"all": mesh.faces, **{name: mesh.faces[faces] for name, faces in mesh.surfaces.items()}},
    )
    names: list[str] = []
    entities: list[_Entity] = []
    for dimension, groups in enumerate(members):
        filled = {name: elements for name, elements in groups.items() if len(elements)}
        entities += _entities(dimension, filled, len(names) + 1) if filled else ()
        names += [f'{dimension} {tag} "{name}"' for tag, name in enumerate(filled, len(names) + 1)]
    points = mesh.points / scale
    owner = np.full(len(points), -1)
    for number, entity in reversed(list(enumerate(entities))):  # a node is of the lowest entity that has it
        owner[entity.elements] = number

    outlines, nodes, elements, count = [], [], [], 0
    for number, (dimension, rows, tags) in enumerate(entities):
        own, at = np.flatnonzero(owner == number), points[rows.ravel()]
        box = [*at.min(axis=0), *at.max(axis=0)] if dimension else at[0]
        outlines.append(_line(number + 1, *box, len(tags), *tags, *[0] * bool(dimension)))
        nodes += [_line(dimension, number + 1, 0, len(own)), *map(_line, own + 1), *(_line(*x) for x in points[own])]
        elements.append(_line(dimension, number + 1, _TYPES[rows.shape[1]], len(rows)))
        elements += [_line(label, *row) for label, row in enumerate(rows + 1, count + 1)]
        count += len(rows)
    used = np.flatnonzero(owner >= 0) + 1
    sections = {
        "MeshFormat": ["4.1 0 8"],
        "PhysicalNames": [_line(len(names)), *names],
        "Entities": [_line(*np.bincount([entity.dimension for entity in entities], minlength=4)), *outlines],
        "Nodes": [_line(len(entities), len(used), used[0], used[-1]), *nodes],
        "Elements": [_line(len(entities), count, 1, count), *elements],
    }
    return "".join("\n".join([f"${title}", *lines, f"$End{title}\n"]) for title, lines in sections.items())


def _entities(dimension: int, groups: Mapping[str, Indices], first_tag: int) -> Iterator[_Entity]:
    listed = np.concatenate(list(groups.values()))
    _, first, same = np.unique(np.sort(listed, axis=1), axis=0, return_index=True, return_inverse=True)
    inside = np.zeros((len(first), len(groups)), bool)
    inside[same.ravel(), np.repeat(np.arange(len(groups)), [len(rows) for rows in groups.values()])] = True
    rows, inside = listed[np.sort(first)], inside[np.argsort(first)]
    sizes = (rows >= 0).sum(axis=1)
    apart = sizes if dimension else np.arange(len(rows))  # a point is an entity by itself
    kinds = np.unique(np.column_stack([inside, apart]), axis=0, return_inverse=True)[1].ravel()
    for own in (np.flatnonzero(kinds == kind) for kind in range(kinds.max() + 1)):
        yield _Entity(dimension, rows[own, : sizes[own[0]]], (first_tag + np.flatnonzero(inside[own[0]])).tolist())


def _line(*numbers: float | np.number) -> str:
    return " ".join(f"{number:.15g}" for number in numbers)
