"""Refining a mesh that comes without its geometry."""

import numpy as np

from platefem.arrays import Indices
from platefem.mesh.shapes import LINE, Shape
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import distinct, sides


def subdivided(mesh: SurfaceMesh, count: int) -> SurfaceMesh:
    """Cut each edge into `count`, on the surface that the faces describe. Existing nodes keep their numbers."""
    if count == 1:
        return mesh
    steps = 2 * count
    edges = np.concatenate([sides(mesh).nodes, *mesh.curves.values()])
    edges = distinct(edges)
    points = [mesh.points]

    def added(shape: Shape, nodes: Indices, where: np.ndarray) -> Indices:
        """Numbers (elements, p) for new nodes at the reference points `where` of each element."""
        first = sum(map(len, points))
        points.append((shape.basis(where)[0] @ mesh.points[nodes]).reshape(-1, 3))
        return first + np.arange(len(points[-1])).reshape(len(nodes), -1)

    chains = np.empty((len(edges), steps + 1), np.intp)
    chains[:, [0, steps, count]] = edges
    between = np.setdiff1d(np.arange(1, steps), [count])
    chains[:, between] = added(LINE, edges, between[:, None] / steps)

    def chain(lines: Indices) -> Indices:
        """(lines, steps + 1) the nodes along each line, from its start."""
        found = chains[np.searchsorted(edges[:, 2], lines[:, 2])]
        return np.where(found[:, :1] == lines[:, :1], found, found[:, ::-1])

    faces = np.full((len(mesh.faces), count**2, 9), -1)
    for shape, numbers, nodes in mesh.blocks():
        lattice = np.full((len(nodes), steps + 1, steps + 1), -1)
        for local in shape.edges:
            start, end = shape.nodes[local[:2]].astype(int)
            i, j = (steps * start + np.arange(steps + 1)[:, None] * (end - start)).T
            lattice[:, i, j] = chain(nodes[:, local])
        if shape.corners == 4:
            lattice[:, count, count] = nodes[:, 8]
        i, j = np.nonzero(lattice[0] < 0)
        inside = (i + j < steps) | (shape.corners == 4)
        i, j = i[inside], j[inside]
        lattice[:, i, j] = added(shape, nodes, np.column_stack([i, j]) / steps)
        children = _children(shape, count)
        faces[numbers, :, : shape.size] = lattice[:, children[..., 0], children[..., 1]]

    pieces = np.add.outer(2 * np.arange(count), [0, 2, 1])
    return SurfaceMesh(
        np.concatenate(points),
        faces.reshape(-1, 9),
        {name: (count**2 * group[:, None] + np.arange(count**2)).ravel() for name, group in mesh.surfaces.items()},
        {name: chain(lines)[:, pieces].reshape(-1, 3) for name, lines in mesh.curves.items()},
        mesh.vertices,
    )


def _children(shape: Shape, count: int) -> Indices:
    """(count², n, 2) the places of the small faces' nodes on the lattice of their parent."""
    own = np.rint(2 * shape.nodes).astype(int)
    origins = 2 * np.indices((count, count)).reshape(2, -1).T
    if shape.corners == 4:
        return origins[:, None] + own
    reach = origins.sum(axis=1) // 2
    return np.concatenate([origins[reach < count, None] + own, origins[reach < count - 1, None] + 2 - own])
