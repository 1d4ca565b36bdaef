"""Faces that no solver can use."""

import numpy as np

from platefem.arrays import Indices
from platefem.errors import InputError
from platefem.mesh.geometry import cross, dot, place, tangents, unit
from platefem.mesh.skins import face_centres
from platefem.mesh.surface import SurfaceMesh
from platefem.mesh.topology import sides

_FLAT_FOLD, _TIGHT_FOLD = np.radians(0.5), np.radians(20)


def check_faces(mesh: SurfaceMesh, labels: Indices) -> None:
    """Refuse faces without area, faces whose normal reverses within them, and faces folded over their neighbours."""
    for shape, faces, nodes in mesh.blocks():
        points = mesh.points[nodes]
        g = tangents(np.concatenate([shape.at_nodes[1], shape.at_quadrature[1]]), points)
        normals = cross(g[..., 0, :], g[..., 1, :])
        mean, size = normals.mean(axis=1, keepdims=True), np.ptp(points, axis=1).max(axis=1)
        flat = np.linalg.norm(normals, axis=-1).max(axis=1) <= 1e-8 * size**2
        _refuse(mesh, labels, faces[flat], "is degenerate: it has no area")
        inverted = (dot(normals, mean) <= 1e-6 * dot(mean, mean)).any(axis=1)
        _refuse(mesh, labels, faces[inverted], "is inverted: its outline crosses itself, or a corner has 180° or more")

    side = sides(mesh)
    start, end, middle = np.moveaxis(mesh.points[side.nodes], 1, 0)
    along = unit(end - start)
    inward = face_centres(mesh)[side.face] - middle
    inward = unit(inward - dot(inward, along)[:, None] * along)
    pair = np.flatnonzero(side.nodes[1:, 2] == side.nodes[:-1, 2])
    closeness = dot(inward[pair], inward[pair + 1])

    def folds(angle: float) -> Indices:
        tight = pair[closeness > np.cos(angle)]
        return np.bincount(side.face[np.concatenate([tight, tight + 1])], minlength=len(mesh.faces))

    folded = np.flatnonzero((folds(_FLAT_FOLD) > 0) | (folds(_TIGHT_FOLD) >= 3))
    worst_first = folded[np.argsort(-folds(_TIGHT_FOLD)[folded], kind="stable")]
    _refuse(mesh, labels, worst_first, "is inverted: it is folded over its neighbour")


def _refuse(mesh: SurfaceMesh, labels: Indices, faces: Indices, fault: str) -> None:
    if len(faces):
        more = f" (and {len(faces) - 1:,} more)" if len(faces) > 1 else ""
        where = place(face_centres(mesh)[faces[0]])
        raise InputError(f"element {labels[faces[0]]}{more}, near {where}, {fault}. Mesh that place again.")
