"""The parts of a sheet that can snap through by themselves, and how much of their shape is left.

A bulge is a hill or a hollow, such as a dome, a bead or a ridge: a connected set of faces that are flat or curve the
same way. It may be far too small to show in the stiffness or the displacement of its section.
"""

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.fem.model.model import Model
from platefem.mesh.geometry import dot, face_vectors, node_areas, unit
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import components, sides

FLAT = 1e-5  # radians between two faces
SHALLOWEST = 0.1  # thicknesses, as a root mean square height: the lowest arch that snaps has 0.18


class Bulges:
    def __init__(self, model: Model) -> None:
        mesh, self._of_face = model.mesh, _regions(model.mesh)
        side, face, local = np.nonzero((mesh.faces >= 0) & (self._of_face >= 0)[..., None])
        self._nodes, self._region = mesh.faces[face, local], self._of_face[side, face]
        self._count = int(self._region.max()) + 1
        area, self._points = node_areas(mesh)[face, local].clip(0), mesh.points[self._nodes]
        self._weight = area / np.bincount(self._region, area)[self._region]
        # A bulge that a plane of symmetry cuts is measured with its other half, from its point `_on_plane`.
        self._on_plane = np.full((self._count, 3), -1)
        for k, axis in enumerate("xyz"):
            on = np.flatnonzero(np.isin(self._nodes, model.on_symmetry(axis)))
            self._on_plane[self._region[on], k] = on
        self._arms = self._from_centre(self._points)
        built = self._moments(self._points)
        self._deep = np.linalg.eigvalsh(built)[:, 0] > (SHALLOWEST * self._mean(model.thickness[face, local])) ** 2
        self._built = np.linalg.det(built[self._deep])

    def holding(self, face: int) -> Mask:
        """(bulges,) those that have this face."""
        return np.isin(np.flatnonzero(self._deep), self._of_face[:, face])

    def shape(self, displacement: Array) -> Array:
        """(bulges,) 1 as built, 0 if flat and -1 if turned inside out, whatever the rigid motion.

        It is the determinant of the affine map that best fits the bulge's motion.
        """
        return np.linalg.det(self._moments(self._points + displacement[self._nodes])[self._deep]) / self._built

    def flattening(self, displacement: Array, change: Array) -> Array:
        """(bulges,) the rate at which a `change` of the displacement lowers the shape of those that still have some."""
        if not (self._deep.any() and change.any()):
            return np.zeros(len(self._built))
        size = 1e-6 * np.abs(self._arms).max() / np.abs(change).max()
        before = self.shape(displacement)
        return np.where(before > 0, before - self.shape(displacement + size * change), 0.0) / size

    def flattened(self, before: Array, after: Array) -> float:
        """The most that any bulge loses between two displacements, on its way from the built shape to the inverse."""
        return float((self.shape(before).clip(-1, 1) - self.shape(after).clip(-1, 1)).max(initial=0.0))

    def _moments(self, points: Array) -> Array:
        """(regions, 3, 3) the mean product of these positions with the built ones, both from the centre."""
        moments = self._mean(self._from_centre(points)[:, :, None] * self._arms[:, None])
        whole = self._on_plane < 0
        return moments * ((whole[:, :, None] & whole[:, None]) | np.eye(3, dtype=bool))

    def _from_centre(self, points: Array) -> Array:
        centre = np.where(self._on_plane < 0, self._mean(points), points[self._on_plane, np.arange(3)])
        return points - centre[self._region]

    def _mean(self, values: Array) -> Array:
        """(regions, ...) over the area."""
        columns = values.reshape(len(values), -1).T
        means: list[np.ndarray] = [np.bincount(self._region, self._weight * column, self._count) for column in columns]
        return np.stack(means, axis=-1).reshape(self._count, *values.shape[1:])


def _regions(mesh: SurfaceMesh) -> Indices:
    """(2, faces) the number of each face's hill and of its hollow, or -1. A flat face is in both."""
    edges = sides(mesh)
    first, second = edges.face[edges.sharing == 2].reshape(-1, 2).T
    normals, centres = unit(face_vectors(mesh)), np.zeros((len(mesh.faces), 3))
    for shape, faces, nodes in mesh.blocks():
        centres[faces] = mesh.points[nodes[:, : shape.corners]].mean(axis=1)
    own, other = np.concatenate([first, second]), np.concatenate([second, first])
    rise = np.bincount(own, dot(unit(centres[other] - centres[own]), normals[own]), len(normals))
    regions = np.full((2, len(normals)), -1)
    for region, inside in zip(regions, (rise < FLAT, rise > -FLAT), strict=True):
        joined = inside[first] & inside[second] & (dot(normals[first], normals[second]) > -FLAT)
        numbers = components(len(normals), first[joined], second[joined])[inside]
        region[inside] = regions.max() + 1 + np.unique(numbers, return_inverse=True)[1]
    return regions
