"""A user's named part of a mesh, seen as a surface, a curve, points or nodes; and such parts picked by position."""

from dataclasses import dataclass, field

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.mesh.io.drawing import Drawing
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import distinct, sides


def _none() -> Indices:
    return np.empty(0, np.intp)


@dataclass(frozen=True, eq=False)
class Group:
    """`nodes` are what a support or tie holds; `points` are what a point load or a probe takes."""

    nodes: Indices
    faces: Indices = field(default_factory=_none)
    edges: Indices = field(default_factory=lambda: np.empty((0, 3), np.intp))
    points: Indices = field(default_factory=_none)


def groups_of(drawing: Drawing) -> dict[str, Group]:
    """Where a node set and an element set share a name, as Abaqus makes them, supports take the node set alone."""
    mesh, groups = drawing.mesh, {}
    for name in {**mesh.surfaces, **mesh.curves, **mesh.vertices}:
        points = mesh.vertices.get(name, _none())
        edges, faces = drawing.spans.get(name, (np.empty((0, 3), np.intp), _none()))
        nodes = _nodes(mesh, faces, edges, points) if name in drawing.spans else mesh.nodes(name)
        line = edges[:0] if len(faces) else edges
        groups[name] = Group(nodes, mesh.surfaces.get(name, faces), mesh.curves.get(name, line), points)
    return groups


def whole(mesh: SurfaceMesh) -> Group:
    faces = np.arange(len(mesh.faces))
    return Group(_nodes(mesh, faces), faces)


def rim(mesh: SurfaceMesh, group: Group) -> Group:
    """The edges of a surface that only one of its faces has."""
    side = sides(mesh, group.faces)
    edges = side.nodes[side.sharing == 1]
    return Group(np.unique(edges), edges=edges)


def part_where(mesh: SurfaceMesh, group: Group, chosen: Mask) -> Group:
    """The faces of a group whose nodes are all `chosen` (nodes,); failing that its edges; failing that its nodes."""
    faces = group.faces[np.append(chosen, True)[mesh.faces[group.faces]].all(axis=1)]
    edges = sides(mesh, group.faces).nodes if len(group.faces) else group.edges
    edges = edges[chosen[edges].all(axis=1)]
    edges = distinct(edges)
    nodes = group.nodes[chosen[group.nodes]]
    if len(faces):
        return Group(nodes, faces)
    return Group(nodes, edges=edges) if len(edges) else Group(nodes, points=nodes)


def nearest_node(mesh: SurfaceMesh, group: Group, point: Array) -> tuple[Group, float]:
    """The node of a group that is nearest to a point, and its distance."""
    distances = np.linalg.norm(mesh.points[group.nodes] - point, axis=1)
    node = group.nodes[[distances.argmin()]]
    return Group(node, points=node), float(distances.min())


def _nodes(mesh: SurfaceMesh, faces: Indices, *others: Indices) -> Indices:
    return np.setdiff1d(np.concatenate([nodes.ravel() for nodes in (mesh.faces[faces], *others)]), [-1])
