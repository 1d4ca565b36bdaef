"""The closest points on curved faces and edges."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.mesh.shapes import LINE, TRIANGLE, Shape
from platefem.mesh.surface import SurfaceMesh

_ITERATIONS = 6  # of Gauss-Newton; a flat element needs one


@dataclass(frozen=True, eq=False)
class Feet:
    """Pairs of a `query` and an `element`, with the point of that element that is closest to the query.

    nodes and weights: (pairs, 9) the element's nodes and its shape functions there. gap: (pairs, 3) query to foot.
    """

    query: Indices
    element: Indices
    nodes: Indices
    weights: Array
    gap: Array

    @property
    def distance(self) -> Array:
        return np.linalg.norm(self.gap, axis=1)

    def where(self, chosen: Mask | Indices) -> "Feet":
        return Feet(*(column[chosen] for column in vars(self).values()))

    def nearest(self) -> "Feet":
        """One pair for each query that has any, in the order of the queries."""
        order = np.lexsort((self.distance, self.query))
        return self.where(order[np.unique(self.query[order], return_index=True)[1]])


def feet_on_faces(mesh: SurfaceMesh, faces: Indices, queries: Array, reach: float | Array) -> Feet:
    """Every pair of a query (q, 3) and one of `faces` that lie within `reach` of each other."""
    blocks = [_feet(shape, numbers, nodes, mesh.points, queries, reach) for shape, numbers, nodes in mesh.blocks(faces)]
    return Feet(*map(np.concatenate, zip(*(vars(block).values() for block in blocks), strict=True)))


def feet_on_edges(points: Array, edges: Indices, queries: Array, reach: float | Array) -> Feet:
    return _feet(LINE, np.arange(len(edges)), edges, points, queries, reach)


def _feet(shape: Shape, numbers: Indices, nodes: Indices, points: Array, queries: Array, reach: float | Array) -> Feet:
    from scipy.spatial import KDTree

    reach = np.broadcast_to(reach, len(queries))
    centres = points[nodes].mean(axis=1)
    radii = 1.1 * np.linalg.norm(points[nodes] - centres[:, None], axis=-1).max(axis=1)
    near = KDTree(queries).query_ball_point(centres, radii + reach.max())
    element = np.repeat(np.arange(len(nodes)), [len(found) for found in near])
    query = np.concatenate(list(near)).astype(np.intp)
    X = points[nodes[element]] - queries[query, None]
    xi = _descended(shape, X)
    if shape is not LINE:
        # Where the query lies beyond the face, its foot is on one of the sides.
        options = [
            np.clip(xi, 0, 1) / (np.maximum(xi.clip(0).sum(axis=1, keepdims=True), 1) if shape is TRIANGLE else 1)
        ]
        for side in shape.edges:
            start, end = shape.nodes[side[:2]]
            options.append(start + np.clip(_descended(LINE, X[:, side]), 0, 1) * (end - start))
        misses = [np.linalg.norm(np.einsum("pa,pai->pi", shape.basis(at)[0], X), axis=1) for at in options]
        xi = np.array(options)[np.argmin(misses, axis=0), np.arange(len(X))]
    weights = shape.basis(np.clip(xi, 0, 1))[0]
    padding = ((0, 0), (0, 9 - shape.size))
    gap = np.einsum("pa,pai->pi", weights, X)
    feet = Feet(query, numbers[element], np.pad(nodes[element], padding, "edge"), np.pad(weights, padding), gap)
    return feet.where(feet.distance <= reach[query])


def _descended(shape: Shape, X: Array) -> Array:
    """The reference points (pairs, dimension) at which elements with the nodes X come closest to the origin."""
    xi = np.tile(shape.centre, (len(X), 1))
    for _ in range(_ITERATIONS):
        N, dN = shape.basis(xi)
        g = dN @ X
        metric = g @ g.swapaxes(1, 2)
        metric += 1e-12 * metric.max(axis=(1, 2), keepdims=True) * np.eye(xi.shape[1])
        xi = np.clip(xi - np.linalg.solve(metric, g @ np.einsum("pa,pai->pi", N, X)[..., None])[..., 0], -0.2, 1.2)
    return xi
