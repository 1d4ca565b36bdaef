"""Small bends get long, narrow elements. Square ones would be tiny, and would spread from the bends over the flats."""

import math
from typing import Any

import numpy as np

from platefem.mesh.locate import nearest
from platefem.mesh.topology import components

_QUADRILATERAL = 3  # Gmsh's number for the type
_SLENDER = 2.0  # a bend is a strip if square elements on it would be this many times smaller than along its length
_GROWTH = 2.0  # the small elements of any other bend or hole reach the full size within this many full sizes


def mesh_bends_as_strips(gmsh: Any, size: float, per_circle: float) -> dict[int, list[tuple[int, int]]]:
    """`size` is that of the flats; a full turn gets `per_circle` elements. Returns the strips that are rings."""
    model = gmsh.model
    curves = [tag for _, tag in model.getEntities(1)]
    length = {curve: model.occ.getMass(1, curve) for curve in curves}
    length = {curve: own if own > 1e-6 * size else 0.0 for curve, own in length.items()}  # a pole is no edge
    count = {
        curve: max(length[curve] / size, _turn(gmsh, curve) * per_circle / (2 * math.pi)) if length[curve] else 0.0
        for curve in curves
    }
    strips = {}
    for _, face in model.getEntities(2):
        if pairs := _opposite_sides(gmsh, face, length):
            steps = sorted(max(length[c] for c in pair) / max(1, *(count[c] for c in pair)) for pair in pairs)
            if steps[1] > _SLENDER * steps[0]:
                strips[face] = pairs
    index = {curve: number for number, curve in enumerate(curves)}
    linked = np.array([[index[curve] for curve in pair] for pairs in strips.values() for pair in pairs], np.intp)
    family = components(len(curves), *linked.reshape(-1, 2).T)
    most = np.zeros(len(curves))
    np.maximum.at(most, family, list(count.values()))
    # Gmsh would also crowd the nodes of a straight edge towards the bend at its end.
    ends = {curve: set(model.getBoundary([(1, curve)], False, False)) for curve in curves}
    corners = set().union(*(ends[curves[number]] for number in linked.ravel()))
    beside = [
        index[curve]
        for curve in curves
        if ends[curve] & corners
        and all(face in strips or model.getType(2, face) == "Plane" for face in model.getAdjacencies(1, curve)[0])
    ]
    for number in np.union1d(linked, np.array(beside, np.intp)):
        # An even number, without which the flats cannot be all quadrilaterals.
        model.mesh.setTransfiniteCurve(curves[number], 2 * max(math.ceil(most[family[number]] / 2 - 0.01), 1) + 1)
    rings = {face: pairs for face, pairs in strips.items() if pairs[0][0] == pairs[0][1]}
    for face in strips.keys() - rings.keys():
        model.mesh.setTransfiniteSurface(face)

    rest = [face for _, face in model.getEntities(2) if face not in strips and _radius(gmsh, face) < size / _SLENDER]
    rims = sorted({curve for face in rest for _, curve in model.getBoundary([(2, face)], False, False)})
    if sum(length[curve] for curve in rims) > 10 * size:
        _limit_spread(gmsh, curves, size)
    return rings


def mesh_rings(gmsh: Any, rings: dict[int, list[tuple[int, int]]]) -> None:
    """Fill rings whose curves are meshed with a grid. Gmsh's own grids fail on a face that has a seam."""
    model = gmsh.model
    for face, pairs in rings.items():
        counts = [len(model.mesh.getElements(1, pair[0])[1][0]) + 1 for pair in pairs]
        found = [model.mesh.getNodes(1, curve, True, False) for pair in pairs for curve in pair]
        known, places = (
            np.concatenate([own[0] for own in found]),
            np.concatenate([own[1] for own in found]).reshape(-1, 3),
        )
        low, high = model.getParametrizationBounds(2, face)
        for shape in (counts, counts[::-1]):
            at = low + (high - low) * np.moveaxis(np.indices(shape), 0, -1) / (np.array(shape) - 1)
            points = model.getValue(2, face, at.ravel()).reshape(*shape, 3)
            inner = np.pad(np.ones(np.array(shape) - 2, bool), 1)
            match = nearest(places, points[~inner])
            if np.abs(places[match] - points[~inner]).max() < 1e-5 * np.ptp(places, axis=0).max():
                tags = np.zeros(shape, np.uint64)
                tags[~inner], tags[inner] = known[match], model.mesh.getMaxNodeTag() + 1 + np.arange(inner.sum())
                model.mesh.addNodes(2, face, tags[inner], points[inner].ravel(), at[inner].ravel())
                quads = np.stack([tags[:-1, :-1], tags[1:, :-1], tags[1:, 1:], tags[:-1, 1:]], axis=-1)
                model.mesh.addElementsByType(face, _QUADRILATERAL, [], quads.ravel())
                break


def _opposite_sides(gmsh: Any, face: int, length: dict[int, float]) -> list[tuple[int, int]]:
    """The two pairs of opposite sides of a curved face with four. A ring's seam is opposite to itself."""
    model = gmsh.model
    sides = [tag for _, tag in model.getBoundary([(2, face)], False, False)]
    if (
        len(sides) != 4
        or not all(map(length.get, sides))
        or model.mesh.getEmbedded(2, face)
        or _radius(gmsh, face) > 1e30
    ):
        return []
    ends = {side: set(model.getBoundary([(1, side)], False, False)) for side in sides}
    seams = [side for side in sides if sides.count(side) == 2]
    if seams and (
        model.getType(2, face) not in ("Cylinder", "Cone", "Torus")
        or any(model.getType(1, side) != "Circle" for side in sides if side not in seams)
    ):
        return []
    first = seams[:2] or [sides[0], *(side for side in sides if not ends[side] & ends[sides[0]])]
    second = [side for side in sides if side not in first]
    return [(first[0], first[1]), (second[0], second[1])] if len(first) == len(second) == 2 else []


def _turn(gmsh: Any, curve: int) -> float:
    """The angle through which a curve turns."""
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, curve)
    tangents = gmsh.model.getDerivative(1, curve, np.linspace(low, high, 33)).reshape(-1, 3)
    sines = np.linalg.norm(np.cross(tangents[1:], tangents[:-1]), axis=1)
    return float(np.arctan2(sines, np.sum(tangents[1:] * tangents[:-1], axis=1)).sum())


def _radius(gmsh: Any, face: int) -> float:
    curvature = gmsh.model.getCurvature(2, face, np.mean(gmsh.model.getParametrizationBounds(2, face), axis=0))[0]
    return 1 / curvature if curvature > 1e-12 else math.inf


def _limit_spread(gmsh: Any, curves: list[int], size: float) -> None:
    field = gmsh.model.mesh.field
    tag = field.add("Extend")
    field.setNumbers(tag, "CurvesList", curves)
    field.setNumbers(tag, "SurfacesList", [face for _, face in gmsh.model.getEntities(2)])
    field.setNumber(tag, "DistMax", _GROWTH * size)
    field.setNumber(tag, "SizeMax", size)
    field.setAsBackgroundMesh(tag)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
