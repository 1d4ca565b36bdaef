"""Where the middle of a straight edge belongs, if the nodes of a first-order mesh sample a smooth surface.

Left flat, each facet of a dome would bend under pressure like a small plate, and show a stress that is not there.
"""

import numpy as np

from platefem.arrays import Array, Indices
from platefem.mesh.geometry import cross, dot
from platefem.mesh.io.raw import cell_sides, edge_keys


def bulges(points: Array, cells: Indices, edges: Indices, fold_angle: float) -> Array:
    """(edges, 3) from the middle of each chord (edges, 2) to the surface. Kinks of `fold_angle` or more stay sharp.

    An arc with the chord c, and at one end the normal n, bulges by -(c·n) n / 4. Rims and folds are curves of their
    own, and bend as their neighbours along them do. `edges` are distinct and sorted by `edge_keys`.
    """
    sides = cell_sides(cells)[..., :2]
    face, corner = np.nonzero(sides[..., 0] >= 0)
    start, end = sides[face, corner].T
    edge = np.searchsorted(edge_keys(edges), edge_keys(sides[face, corner]))
    previous = cells[face, (corner - 1) % np.where(cells[face, 3] < 0, 3, 4)]
    ahead, behind = points[end] - points[start], points[previous] - points[start]
    weighted = cross(ahead, behind) / (dot(ahead, ahead) * dot(behind, behind))[:, None]  # exact on a sphere (Max)

    # Folds are judged by whole faces: the normal at a wide corner of a warped quadrilateral leans far over.
    flat = _unit(_summed(face, cross(ahead, behind), len(cells)))[face]
    inward = _unit(cross(flat, ahead))
    sharing = np.bincount(edge, minlength=len(edges))
    kink = np.linalg.norm(_summed(edge, inward, len(edges)), axis=1)
    smooth = (sharing == 2) & (kink < 2 * np.sin(fold_angle / 2))

    reference = np.zeros_like(points)
    reference[start] = flat
    normals = _unit(_summed(start, weighted * np.sign(dot(flat, reference[start]))[:, None], len(points)))
    trust = np.ones(len(points))
    trust[edges[~smooth]] = 1e-6  # a normal on the rim is one-sided: good only if there is no other
    trust[edges[~smooth & (sharing != 1)]] = 0
    trust[start[np.abs(dot(flat, normals[start])) < np.cos(fold_angle)]] = 0  # as at the tip of a cone

    chords = points[edges[:, ::-1]] - points[edges]
    estimates = -dot(chords, normals[edges])[..., None] * normals[edges] / 4
    weights = trust[edges]
    estimates[~smooth], weights[~smooth] = _along_curves(points, edges[~smooth], fold_angle)
    return np.einsum("ek,eki->ei", weights, estimates) / np.maximum(weights.sum(axis=1), 1e-30)[:, None]


def _along_curves(points: Array, edges: Indices, fold_angle: float) -> tuple[Array, Array]:
    """From each end of each edge: the bulge (edges, 2, 3) of the circle through it and the next, and 1 if it counts."""
    outward = (points[edges[:, ::-1]] - points[edges]).reshape(-1, 3)
    node = edges.ravel()
    other = _summed(node, outward, len(points))[node] - outward
    counts = (np.bincount(node, minlength=len(points))[node] == 2) & (
        -dot(_unit(outward), _unit(other)) > np.cos(fold_angle)
    )
    tangent = _unit(outward * dot(other, other)[:, None] - other * dot(outward, outward)[:, None])
    bulge = (dot(outward, tangent)[:, None] * tangent - outward) / 4
    # Where a long straight edge meets a fine arc, the turn belongs to the arc.
    counts &= dot(outward, outward) < 9 * dot(other, other)
    return bulge.reshape(-1, 2, 3), counts.reshape(-1, 2).astype(float)


def _summed(index: Indices, vectors: Array, count: int) -> Array:
    return np.column_stack([np.bincount(index, vectors[:, axis], count) for axis in range(3)])


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
