"""Grading any mesh towards single nodes, by halving the elements round them again and again."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from platefem.arrays import Array, Indices
from platefem.mesh.geometry import node_normals, unit
from platefem.mesh.shapes import QUAD, TRIANGLE, Shape
from platefem.mesh.surface import SurfaceMesh

# The corners of a face's children, in the face's own coordinates, when it is cut round its first corner. Only the two
# sides at that corner are halved, and every face on those sides is cut too, so the mesh stays conforming.
_CHILDREN = {
    4: (
        [(0, 0), (0.5, 0), (0.5, 0.5), (0, 0.5)],
        [(0.5, 0), (1, 0), (1, 1), (0.5, 0.5)],
        [(0, 0.5), (0.5, 0.5), (1, 1), (0, 1)],
    ),
    3: ([(0, 0), (0.5, 0), (0, 0.5)], [(0.5, 0), (1, 0), (0, 1), (0, 0.5)]),
}


def corner_size(mesh: SurfaceMesh, node: int) -> float:
    """The longest side that starts at a node; infinite if it is no face's corner."""
    lengths = []
    for shape, _, nodes in mesh.blocks(np.flatnonzero((mesh.faces == node).any(axis=1))):
        ends = nodes[:, shape.edges[:, :2]].reshape(-1, 2)
        lengths += [np.linalg.norm(mesh.points[a] - mesh.points[b]) for a, b in ends[(ends == node).any(axis=1)]]
    return float(max(lengths, default=np.inf))


def refined_at(mesh: SurfaceMesh, halvings: Mapping[int, int]) -> SurfaceMesh:
    """The mesh with the faces round each corner node halved that many times. Its nodes keep their numbers."""
    points, faces, parents = list(mesh.points), mesh.faces, np.arange(len(mesh.faces))
    curves = dict(mesh.curves)
    for step in range(max(halvings.values(), default=0)):
        for node in (node for node, count in halvings.items() if count > step):
            corners = np.where(faces[:, -1:] >= 0, faces[:, :4], faces[:, [0, 1, 2, 2]])
            cut = (corners == node).any(axis=1)
            middles: dict[frozenset[int], int] = {}
            children = [_cut(face, node, points, middles) for face in faces[cut]]
            faces = np.vstack([faces[~cut], *children])
            parents = np.append(parents[~cut], np.repeat(parents[cut], [len(own) for own in children]))
            curves = {name: _halved(edges, node, middles) for name, edges in curves.items()}
    surfaces = {name: np.flatnonzero(np.isin(parents, own)) for name, own in mesh.surfaces.items()}
    return replace(mesh, points=np.array(points), faces=faces, surfaces=surfaces, curves=curves)


def _cut(face: Indices, node: int, points: list[Array], middles: dict[frozenset[int], int]) -> Indices:
    """The children of one face. New nodes go on to `points`; `middles` holds that of each side, by its ends."""
    shape = QUAD if face[-1] >= 0 else TRIANGLE
    count = shape.corners
    turned = np.roll(np.arange(count), -list(face).index(node))
    nodes = np.concatenate([face[turned], face[turned + count], face[2 * count : shape.size]])
    middles.update({frozenset(nodes[[start, end]].tolist()): int(nodes[middle]) for start, end, middle in shape.edges})
    X = np.array([points[number] for number in nodes])

    normals = node_normals(shape, X[None])[0]

    def new(weights: Array, even: Array | None = None) -> int:
        """A node on the face. Inside it, it lies over the `even` place, so that straight sides stay straight."""
        on_face, normal = weights @ X, unit(weights @ normals)
        points.append(on_face if even is None else even + normal * (normal @ (on_face - even)))
        return len(points) - 1

    children = []
    for child, weights in _child_weights(shape):
        own = nodes[weights[: child.corners].argmax(axis=1)].tolist()
        for start, end, middle in child.edges:
            side = frozenset((own[start], own[end]))
            if side not in middles:
                inner = not any(side <= set(edge) for edge in nodes[shape.edges].tolist())
                middles[side] = new(weights[middle], (points[own[start]] + points[own[end]]) / 2 if inner else None)
            own.append(middles[side])
        if child is QUAD:
            own.append(new(weights[-1], np.repeat([-0.25, 0.5], 4) @ np.array([points[number] for number in own])))
        children.append([*own, -1, -1, -1][:9])
    return np.array(children)


@cache
def _child_weights(shape: Shape) -> list[tuple[Shape, Array]]:
    """Each child's shape, and the parent's shape functions (child's nodes, parent's nodes) at its nodes."""
    found = []
    for corners in map(np.array, _CHILDREN[shape.corners]):
        child = QUAD if len(corners) == 4 else TRIANGLE
        nodes = np.vstack([corners, (corners + np.roll(corners, -1, axis=0)) / 2, corners.mean(axis=0)])
        found.append((child, shape.basis(nodes[: child.size])[0]))
    return found


def _halved(edges: Indices, node: int, middles: Mapping[frozenset[int], int]) -> Indices:
    for row in np.flatnonzero((edges[:, :2] == node).any(axis=1))[::-1]:
        start, end, middle = edges[row].tolist()
        if frozenset((start, middle)) in middles:  # else it is a beam that no face has
            halves = [[a, b, middles[frozenset((a, b))]] for a, b in ((start, middle), (middle, end))]
            edges = np.vstack([edges[:row], halves, edges[row + 1 :]])
    return edges
