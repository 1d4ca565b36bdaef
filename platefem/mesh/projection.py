"""What each node of one surface sees of another, looking along an axis."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Indices
from platefem.mesh.geometry import cross, frames, unit
from platefem.mesh.locate import locate
from platefem.mesh.surface import SurfaceMesh


@dataclass(frozen=True, eq=False)
class Projection:
    """For each of the `nodes` that sees the other surface: the face that it sees first, and the point on it.

    weights: (nodes, 9) the face's shape functions there. normals: (nodes, 3) its normal, turned along the axis.
    """

    nodes: Indices
    faces: Indices
    weights: Array
    distance: Array
    normals: Array


def main_axis(vectors: Array) -> Array:
    """The direction that faces with these area vectors mostly face: z, unless another is clearly better."""
    spread = vectors.T @ unit(vectors)
    strengths, axes = np.linalg.eigh(spread)
    if spread[2, 2] >= 0.9 * strengths[-1] and abs(spread[:2, 2]).max() < 1e-2 * strengths[-1]:
        return np.array([0.0, 0.0, 1.0])
    return axes[:, -1] * np.sign(axes[:, -1] @ [1e-6, 1e-3, 1.0])


def project(mesh: SurfaceMesh, nodes: Indices, faces: Indices, axis: Array) -> Projection:
    """Look from `nodes` along `axis` at `faces`."""
    axes = np.vstack([frames(axis), axis])
    points = mesh.points @ axes.T
    found = []
    for shape, numbers, corners in mesh.blocks(faces):
        reference, triangles = shape.subdivision(2)
        plan = shape.basis(reference)[0] @ points[corners, :2]
        everywhere = (triangles + len(reference) * np.arange(len(corners))[:, None, None]).reshape(-1, 3)
        # The flat triangles only find candidates; Newton's method then finds the point on the curved face.
        query, triangle, barycentric = locate(plan.reshape(-1, 2), everywhere, points[nodes, :2], tolerance=0.1)
        face, piece = np.divmod(triangle, len(triangles))
        xi = np.einsum("pk,pki->pi", barycentric, reference[triangles[piece]])
        X, target = points[corners[face]], points[nodes[query]]
        size = np.ptp(X[..., :2], axis=1).max(axis=1)
        for _ in range(8):
            N, dN = shape.basis(xi)
            offset, g = np.einsum("pa,pai->pi", N, X) - target, dN @ X
            normal = cross(g[:, 0], g[:, 1])
            miss = np.abs(offset[:, :2]).max(axis=1, initial=0.0) / size
            if miss.max(initial=0.0) < 1e-10:
                break
            turned = cross(offset[:, None], g[:, ::-1])[..., 2] * [1, -1]
            xi = np.clip(xi - turned / np.where(normal[:, 2:] == 0, np.inf, normal[:, 2:]), -0.5, 1.5)
        far = 1 - xi if shape.corners == 4 else 1 - xi.sum(axis=1, keepdims=True)
        outside = np.maximum(-np.hstack([xi, far]).min(axis=1), 0)
        seen = (miss < 1e-6) & (outside < 0.02) & (offset[:, 2] > -1e-6 * mesh.extent)
        weights = np.pad(N, ((0, 0), (0, 9 - shape.size)))
        columns = (
            nodes[query],
            numbers[face],
            weights,
            offset[:, 2],
            unit(normal) * np.sign(normal[:, 2:]) @ axes,
            outside * size,
        )
        found.append([column[seen] for column in columns])
    node, face, weights, distance, normals, outside = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((distance + 10 * outside, node))
    first = order[np.unique(node[order], return_index=True)[1]]
    return Projection(node[first], face[first], weights[first], distance[first], normals[first])
