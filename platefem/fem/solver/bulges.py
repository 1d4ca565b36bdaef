"""The parts of a sheet that can snap through by themselves, and how much of their shape is left.

A bulge is a hill or a hollow, such as a dome, a bead or a ridge: a connected set of faces that are flat or curve the
same way. It may be far too small to show in the stiffness or the displacement of its section.
"""

import numpy as np

from platefem.arrays import Array, Indices, Mask
from platefem.fem.model.model import Model
from platefem.mesh.geometry import dot, face_vectors, node_areas, unit
from platefem.mesh.skins import face_centres
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import components, sides

FLAT = 1e-5  # radians between two faces
FOLDS = (1.6, 0.1, 0.02)  # radians: a sharper fold ends a bulge. So a shallow crown is one, and so is the boss under it
SHALLOWEST = 0.15  # thicknesses, as a root mean square height: the lowest arch that snaps has 0.18


class Bulges:
    def __init__(self, model: Model) -> None:
        regions = _Regions(model, _hills_and_hollows(model.mesh))
        deep = np.linalg.eigvalsh(regions.moments(model.mesh.points))[:, 0] > (SHALLOWEST * regions.thickness) ** 2
        self._of_face = np.append(np.where(deep, np.cumsum(deep) - 1, -1), -1)[regions.of_face]
        self._mesh, self._regions = model.mesh, _Regions(model, self._of_face)
        self._built = np.linalg.det(self._regions.moments(model.mesh.points))

    def holding(self, face: int) -> Mask:
        """(bulges,) those that have this face."""
        return np.isin(np.arange(len(self._built)), self._of_face[:, face])

    def shape(self, displacement: Array) -> Array:
        """(bulges,) 1 as built, 0 if flat and -1 if turned inside out, whatever the rigid motion.

        It is the determinant of the affine map that best fits the bulge's motion.
        """
        return np.linalg.det(self._regions.moments(self._mesh.points + displacement)) / self._built

    def flattening(self, displacement: Array, change: Array) -> Array:
        """(bulges,) the rate at which a `change` of the displacement lowers the shape of those that still have some."""
        if not (len(self._built) and change.any()):
            return np.zeros(len(self._built))
        size, before = 1e-6 * self._mesh.extent / np.abs(change).max(), self.shape(displacement)
        return np.where(before > 0, before - self.shape(displacement + size * change), 0.0) / size

    def flattened(self, before: Array, after: Array) -> float:
        """The most that any bulge loses between two displacements, on its way from the built shape to the inverse."""
        return float((self.shape(before).clip(-1, 1) - self.shape(after).clip(-1, 1)).max(initial=0.0))


class _Regions:
    """Sets of faces, numbered in `of_face` (families, faces). One that a plane of symmetry cuts has its other half."""

    def __init__(self, model: Model, of_face: Indices) -> None:
        mesh, self.of_face, self._count = model.mesh, of_face, int(of_face.max()) + 1
        family, face, local = np.nonzero((mesh.faces >= 0) & (of_face >= 0)[..., None])
        self._nodes, self._region = mesh.faces[face, local], of_face[family, face]
        area = node_areas(mesh)[face, local].clip(0)
        self._weight = area / np.bincount(self._region, area)[self._region]
        self.thickness = self._mean(model.thickness[face, local, None])[:, 0]
        self._on_plane = np.full((self._count, 3), -1)  # a node of each in the planes across x, y and z
        for k, axis in enumerate("xyz"):
            on = np.isin(self._nodes, model.on_symmetry(axis))
            self._on_plane[self._region[on], k] = self._nodes[on]
        self._arms = self._from_centre(mesh.points)

    def moments(self, points: Array) -> Array:
        """(regions, 3, 3) the mean product of these positions (nodes, 3) with the built ones, both from the centre."""
        products = self._from_centre(points)[:, :, None] * self._arms[:, None]
        whole = self._on_plane < 0
        kept = (whole[:, :, None] & whole[:, None]) | np.eye(3, dtype=bool)
        return self._mean(products.reshape(-1, 9)).reshape(-1, 3, 3) * kept

    def _from_centre(self, points: Array) -> Array:
        own = points[self._nodes]
        return own - np.where(self._on_plane < 0, self._mean(own), points[self._on_plane, np.arange(3)])[self._region]

    def _mean(self, values: Array) -> Array:
        """(regions, columns) over the area."""
        means: list[np.ndarray] = [np.bincount(self._region, self._weight * x, self._count) for x in values.T]
        return np.column_stack(means)


def _hills_and_hollows(mesh: SurfaceMesh) -> Indices:
    """(families, faces) the number of the hill or hollow that has each face, or -1. A flat face is in both."""
    edges = sides(mesh)
    pairs = edges.face[edges.sharing == 2].reshape(-1, 2)
    normals, centres = unit(face_vectors(mesh)), face_centres(mesh)
    slopes = dot(unit(centres[pairs[:, ::-1]] - centres[pairs]), normals[pairs])
    regions = np.full((len(FOLDS), 2, len(normals)), -1)
    for family, fold in zip(regions, FOLDS, strict=True):
        smooth = dot(normals[pairs[:, 0]], normals[pairs[:, 1]]) > np.cos(fold)
        rise = np.bincount(pairs[smooth].ravel(), slopes[smooth].ravel(), len(normals))
        for region, inside in zip(family, (rise < FLAT, rise > -FLAT), strict=True):
            numbers = components(len(normals), *pairs[smooth & inside[pairs].all(axis=1)].T)
            # A single face, as in a tight bend, is no bulge.
            kept = inside & (np.bincount(numbers)[numbers] > 1)
            region[kept] = regions.max() + 1 + np.unique(numbers[kept], return_inverse=True)[1]
    return regions.reshape(-1, len(normals))
