"""The curved faces as flat triangles, and how much to exaggerate a shape so that the eye sees it."""

import math
from typing import NamedTuple

import numpy as np

from platefem.arrays import Array, Indices
from platefem.mesh.surface import SurfaceMesh
from platefem.results.fields import Fields
from platefem.results.result import Result

FINEST = 20_000  # faces; with more, their corners alone give a smooth picture
VISIBLE = 0.06  # of the part's size
PLAIN = 0.02  # of the part's size: a deflection this large is seen as it is, and a false scale would only mislead


def facets(fields: Fields) -> tuple[Indices, Indices]:
    """Triangles (t, 3) between the points, and the part of each."""
    triangles, parts = [], []
    for shape, faces, nodes in SurfaceMesh(fields.points, fields.faces).blocks():
        reference, pieces = shape.subdivision(2 if len(fields.faces) < FINEST else 1)
        local = shape.basis(reference)[0].argmax(axis=1)[pieces]
        triangles.append(nodes[:, local].reshape(-1, 3))
        parts.append(np.repeat(fields.face_part[faces], len(local)))
    return np.concatenate(triangles), np.concatenate(parts)


def normals(points: Array, triangles: Indices) -> Array:
    """(t, 3), each as long as twice its triangle's area."""
    first, second, third = points[triangles.T]
    return np.cross(second - first, third - first)


class Exaggeration(NamedTuple):
    """Factors on the displacements, and then on all heights."""

    motion: float
    height: float


def exaggeration(result: Result, states: list[str]) -> Exaggeration:
    """Thin cavities are drawn taller. The motion is not magnified so far that their walls would cross."""
    fields = result.fields
    sides = np.ptp(fields.points, axis=0)
    displacements = np.array([fields.states[name].displacement for name in states])
    if np.abs(displacements).max() >= PLAIN * sides.max():
        return Exaggeration(1.0, 1.0)
    layered = bool(result.states[states[0]].cavities) and sides[2] > 0
    # Flat sheets get their depth from being inflated.
    depth = max(sides[2], np.ptp(fields.points[:, 2] + displacements[..., 2]))
    height = _round_down(VISIBLE * sides.max() / depth) if layered else 1.0
    moved = np.abs(displacements * (1, 1, height)).max()
    motion = VISIBLE * sides.max() / moved if moved > 1e-12 * sides.max() else 1.0
    for name in states:
        path = fields.states[name].path
        for cavity, shrinks in zip(result.states[name].cavities, path[-1, :, 1] < path[0, :, 1], strict=True):
            if shrinks and cavity.gap and cavity.gap.max > cavity.gap.min:
                motion = min(motion, cavity.gap.max / (cavity.gap.max - cavity.gap.min))
    return Exaggeration(_round_down(motion), height)


def _round_down(factor: float) -> float:
    """To 1, 2, 5, 10, 20, ..."""
    power = 10.0 ** math.floor(math.log10(max(factor, 1)))
    return max((step * power for step in (2, 5) if step * power <= factor), default=power)
