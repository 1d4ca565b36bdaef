"""Faces of a CAD file that touch, or all but touch, are joined."""

from collections import Counter
from typing import Any

import numpy as np

from platefem.arrays import Array


def join_faces(gmsh: Any, faces: list[tuple[int, int]], points: list[list[float]], tolerance: float) -> Array:
    """Split and join the faces where they meet, and draw the points into them.

    Returns a point (edges, 3) on each edge that was free, and is joined only thanks to the `tolerance`.
    """
    occ = gmsh.model.occ
    shapes = faces + [(0, occ.addPoint(*point)) for point in points]
    if len(shapes) > 1:
        shapes = occ.fragment(shapes, [])[0]
    occ.synchronize()
    if len(shapes) < 2 or not tolerance:
        return np.empty((0, 3))
    before = np.array([_middle(gmsh, curve) for curve in _free_curves(gmsh, shapes, tolerance)]).reshape(-1, 3)
    gmsh.option.setNumber("Geometry.ToleranceBoolean", tolerance)
    shapes = occ.fragment(shapes, [])[0]
    occ.synchronize()
    joined = np.ones(len(before), bool)
    for curve in _free_curves(gmsh, shapes, tolerance):
        low, high = np.reshape(gmsh.model.getBoundingBox(1, curve), (2, 3))
        for near in np.flatnonzero(joined & ((before > low - tolerance) & (before < high + tolerance)).all(axis=1)):
            joined[near] = (
                np.linalg.norm(gmsh.model.getClosestPoint(1, curve, before[near])[0] - before[near]) > tolerance
            )
    return before[joined]


def _free_curves(gmsh: Any, shapes: list[tuple[int, int]], shortest: float) -> list[int]:
    model, faces = gmsh.model, [shape for shape in shapes if shape[0] == 2]
    uses = Counter(tag for face in faces for _, tag in model.getBoundary([face], False, False))
    within = {tag for face in faces for dimension, tag in model.mesh.getEmbedded(*face) if dimension == 1}
    return [
        tag for tag, count in uses.items() if count == 1 and tag not in within and model.occ.getMass(1, tag) > shortest
    ]


def _middle(gmsh: Any, curve: int) -> Array:
    return gmsh.model.getValue(1, curve, [np.mean(gmsh.model.getParametrizationBounds(1, curve))])
