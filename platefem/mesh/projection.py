"""Where rays meet the curved faces of a mesh."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Array, Indices
from platefem.mesh.boxes import pierced
from platefem.mesh.geometry import cross, dot, unit
from platefem.mesh.shapes import Shape
from platefem.mesh.surface import SurfaceMesh

OVERHANG = 0.02  # of a face: a ray that passes this near still meets it, as two meshes never share one outline exactly
GRAZING = 1e-3  # the cosine between ray and normal under which it does not


@dataclass(frozen=True, eq=False)
class Projection:
    """For each meeting: the number of the ray, the face, and the point on it.

    weights: (meetings, 9) the face's shape functions there. normals: (meetings, 3) its normal, turned along the ray.
    outside: how far beyond the face's edge that is.
    """

    rays: Indices
    faces: Indices
    weights: Array
    distance: Array
    normals: Array
    outside: Array

    def __getitem__(self, which: np.ndarray) -> "Projection":
        return Projection(*(values[which] for values in vars(self).values()))

    def first(self) -> "Projection":
        """What each ray meets first, in the order of the rays."""
        order = np.lexsort((np.abs(self.distance) + 10 * self.outside, self.rays))
        return self[order[np.unique(self.rays[order], return_index=True)[1]]]


def main_axis(vectors: Array) -> Array:
    """The direction that faces with these area vectors mostly face: z, unless another is clearly better."""
    spread = vectors.T @ unit(vectors)
    strengths, axes = np.linalg.eigh(spread)
    if spread[2, 2] >= 0.9 * strengths[-1] and abs(spread[:2, 2]).max() < 1e-2 * strengths[-1]:
        return np.array([0.0, 0.0, 1.0])
    return axes[:, -1] * np.sign(axes[:, -1] @ [1e-6, 1e-3, 1.0])


def project(
    mesh: SurfaceMesh,
    faces: Indices,
    origins: Array,
    directions: Array,
    near: Array | float = 0.0,
    far: Array | float = np.inf,
) -> Projection:
    """Every meeting with `faces` of the rays from `origins` along unit `directions`, from `near` to `far` away."""
    directions = np.broadcast_to(directions, origins.shape)
    nearest, farthest = np.broadcast_to(near, len(origins)), np.broadcast_to(far, len(origins))
    found = []
    for shape, numbers, nodes in mesh.blocks(faces):
        X = mesh.points[nodes]
        hull = shape.basis(shape.subdivision(4)[0])[0] @ X
        low, high = hull.min(axis=1), hull.max(axis=1)
        margin = 2 * OVERHANG * (high - low) + 1e-9 * mesh.extent
        ray, face = pierced(low - margin, high + margin, origins, directions, nearest, farthest)
        weights, distance, normals, outside, met = _meetings(shape, X[face] - origins[ray, None], directions[ray])
        met &= (distance >= nearest[ray]) & (distance <= farthest[ray])
        found.append([column[met] for column in (ray, numbers[face], weights, distance, normals, outside)])
    return Projection(*(np.concatenate(column) for column in zip(*found, strict=True)))


def _meetings(shape: Shape, X: Array, directions: Array) -> tuple[Array, Array, Array, Array, np.ndarray]:
    """Newton's method for the point of each face X (pairs, n, 3) on the ray from the origin, and whether it has one."""
    xi, size = (
        np.tile(shape.centre, (len(X), 1)),
        np.abs(X[:, 0] - X[:, 2]).sum(axis=1) + np.abs(X[:, 0] - X[:, 1]).sum(axis=1),
    )
    weights, points, normals = np.zeros((len(X), 9)), np.zeros((len(X), 3)), np.zeros((len(X), 3))
    met, going = np.zeros(len(X), bool), np.arange(len(X))
    for _ in range(12):
        if not len(going):
            break
        (N, dN), own, along = shape.basis(xi[going]), X[going], directions[going]
        point, g = np.einsum("pa,pai->pi", N, own), dN @ own
        normal = cross(g[:, 0], g[:, 1])
        slant = dot(normal, along)
        grazing = np.abs(slant) <= GRAZING * np.sqrt(dot(normal, normal))
        off = cross(along, point)
        done = dot(off, off) < (1e-9 * size[going]) ** 2
        weights[going, : shape.size], points[going], normals[going] = (
            N,
            point,
            normal * np.where(slant < 0, -1, 1)[:, None],
        )
        met[going] = done & ~grazing
        step = dot(off[:, None], g[:, ::-1]) * [1, -1] / np.where(grazing, np.inf, slant)[:, None]
        moved = np.clip(xi[going] - step, -0.3, 1.3)
        stuck = np.abs(moved - xi[going]).max(axis=1) < 1e-3 * np.abs(step).max(axis=1)
        xi[going] = moved
        going = going[~(done | grazing | stuck)]
    beyond = 1 - xi if shape.corners == 4 else 1 - xi.sum(axis=1, keepdims=True)
    outside = np.maximum(-np.hstack([xi, beyond]).min(axis=1), 0)
    normals[met] = unit(normals[met])
    return weights, dot(points, directions), normals, outside * size, met & (outside < OVERHANG)
