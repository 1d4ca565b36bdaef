"""Sheet metal as CAD holds it: a thin solid. Its mid-surface is one of its skins, moved in by half the thickness."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.mesh.topology import components

EVEN = 0.02  # the fraction by which the thickness of a sheet may vary
_THICKEST = 0.2  # of the root of a skin's area: beyond it a solid is a block
_WIDEST_EDGE = 2.5  # thicknesses: that of a cut at 25° to the sheet
_GRIDS = (3, 12, 40)  # points a side with which a face is searched, since it may be a narrow frame
_SAMPLES = 7


class NoSheet(InputError):
    """A solid is not a sheet of even thickness."""


@dataclass(frozen=True)
class SheetSolid:
    """`skin` maps the faces of one skin to +1 if their normals point into the metal, else -1. `rest` are the others."""

    skin: dict[int, float]
    rest: list[int]
    thickness: float


def sheet_of(gmsh: Any, solid: int) -> SheetSolid:
    """A face belongs to a skin if another lies one thickness behind it. The rest must be edges, from skin to skin."""
    faces = _Faces(gmsh, solid)
    area = faces.area
    thickness = faces.depth(max(area, key=area.__getitem__))
    paired = [face for face in area if thickness and faces.is_paired(face, thickness)]
    links = [(a, b) for (a, p), (b, q) in product(enumerate(paired), repeat=2) if faces.curves[p] & faces.curves[q]]
    label = components(len(paired), *np.array(links, np.intp).reshape(-1, 2).T)
    skins = [[face for face, own in zip(paired, label, strict=True) if own == number] for number in set(label)]
    areas = [sum(area[face] for face in skin) for skin in skins]
    is_even = len(skins) == 2 and abs(thickness * np.mean(areas) / faces.volume - 1) < 2 * EVEN
    if not is_even or thickness > _THICKEST * np.sqrt(min(areas)):
        raise _no_sheet(gmsh, (3, solid), "it is not two skins a small, even thickness apart")
    corners = [set().union(*(faces.corners[face] for face in skin)) for skin in skins]
    for face in area:
        width = 2 * area[face] / sum(gmsh.model.occ.getMass(*curve) for curve in faces.curves[face])
        is_edge = width < _WIDEST_EDGE * thickness and all(faces.corners[face] & own for own in corners)
        if face not in paired and not is_edge:
            raise _no_sheet(gmsh, (2, face), "it has a rib, step, pocket, taper or chamfer")
    skin = skins[int(np.argmax(areas))]
    return SheetSolid(
        {face: faces.inward(face) for face in skin}, [face for face in area if face not in skin], thickness
    )


def draw_points(gmsh: Any, sheet: SheetSolid, points: Iterable[list[float]]) -> None:
    """Make a node of each point that lies in the metal, unless it is at the edge of a face, which has nodes."""
    model = gmsh.model
    for point, face in product(points, sheet.skin):
        foot = _foot(gmsh, face, np.array(point))
        if foot is None or np.linalg.norm(foot - point) > (1 + EVEN) * sheet.thickness:
            continue
        rim = [model.getClosestPoint(*curve, foot)[0] for curve in model.getBoundary([(2, face)], False, False)]
        if np.linalg.norm(np.array(rim) - foot, axis=1).min() > sheet.thickness:
            tag = model.occ.addPoint(*foot)
            model.occ.synchronize()
            model.mesh.embed(0, [tag], 2, face)


def move_to_middle(gmsh: Any, sheet: SheetSolid) -> None:
    """Move the mesh of the skin. A node on a sharp fold goes along the mitre, half a thickness from both faces."""
    normals, places = defaultdict(list), {}
    for face, inward in sheet.skin.items():
        tags = np.unique(np.concatenate(gmsh.model.mesh.getElements(2, face)[2])).tolist()
        points = np.array([gmsh.model.mesh.getNode(tag)[0] for tag in tags])
        found = gmsh.model.getNormal(face, gmsh.model.getParametrization(2, face, points.ravel())).reshape(-1, 3)
        for tag, point, normal in zip(tags, points, found, strict=True):
            normals[tag].append(inward * normal)
            places[tag] = point
    for tag, own in normals.items():
        shift = np.linalg.lstsq(np.array(own), np.full(len(own), sheet.thickness / 2), rcond=0.05)[0]
        gmsh.model.mesh.setNode(tag, places[tag] + shift, [])


class _Faces:
    """The faces of a solid, each with a few points and its normals there."""

    def __init__(self, gmsh: Any, solid: int) -> None:
        self.gmsh, self.solid, model = gmsh, solid, gmsh.model
        faces = [tag for _, tag in model.getBoundary([(3, solid)], False, False)]
        self.volume = abs(model.occ.getMass(3, solid))
        self.area = {face: model.occ.getMass(2, face) for face in faces}
        self.curves = {face: set(model.getBoundary([(2, face)], False, False)) for face in faces}
        self.corners = {face: set(model.getBoundary([(2, face)], False, False, True)) for face in faces}
        self.boxes = {face: np.reshape(model.getBoundingBox(2, face), (2, 3)) for face in faces}
        self.samples = {face: self._samples(face) for face in faces}
        self._inward: dict[int, float] = {}

    def inward(self, face: int) -> float:
        if face not in self._inward:
            points, normals = self.samples[face]
            probe = points[0] + 0.1 * self.volume / sum(self.area.values()) * normals[0]
            self._inward[face] = 1.0 if self.gmsh.model.isInside(3, self.solid, probe) else -1.0
        return self._inward[face]

    def depth(self, face: int) -> float:
        """How far behind a face the next one lies, or 0 if none is parallel to it."""
        depths = []
        for point, normal in zip(*self.samples[face], strict=True):
            feet = [_foot(self.gmsh, other, point) for other in self.area if other != face]
            gaps = np.array([foot - point for foot in feet if foot is not None]).reshape(-1, 3)
            along = gaps @ normal * self.inward(face)
            depths += sorted(along[along > (1 - EVEN) * np.linalg.norm(gaps, axis=1)])[:1]
        return float(np.median(depths)) if depths else 0.0

    def is_paired(self, face: int, thickness: float) -> bool:
        points, normals = self.samples[face]
        if not len(points):
            return False
        behind = points + thickness * self.inward(face) * normals
        return 2 * sum(self._on_another(face, point, EVEN * thickness) for point in behind) >= len(points)

    def _on_another(self, face: int, point: Array, tolerance: float) -> bool:
        near = [
            f for f, (low, high) in self.boxes.items() if ((low - tolerance < point) & (point < high + tolerance)).all()
        ]
        feet = (_foot(self.gmsh, other, point) for other in near if other != face)
        return any(foot is not None and np.linalg.norm(foot - point) < tolerance for foot in feet)

    def _samples(self, face: int) -> tuple[Array, Array]:
        model = self.gmsh.model
        low, high = model.getParametrizationBounds(2, face)
        for count in _GRIDS:
            grid = low + (high - low) * (np.indices((count, count)).reshape(2, -1).T + 0.47) / count
            inside = np.array([at for at in grid if model.isInside(2, face, at, True)]).reshape(-1, 2)
            if len(inside) >= 3:
                break
        chosen = inside[:: len(inside) // (2 * _SAMPLES) + 1].ravel()
        return np.reshape(model.getValue(2, face, chosen), (-1, 3)), np.reshape(model.getNormal(face, chosen), (-1, 3))


def _foot(gmsh: Any, face: int, point: Array) -> Array | None:
    """The point's projection on the surface of a face, if that is within the face."""
    try:
        foot, at = gmsh.model.getClosestPoint(2, face, point)
    except Exception:  # Gmsh raises nothing narrower where a point has no projection
        return None
    return np.array(foot) if len(at) and gmsh.model.isInside(2, face, at, True) else None


def _no_sheet(gmsh: Any, entity: tuple[int, int], reason: str) -> NoSheet:
    where = ", ".join(f"{round(value, 6) + 0.0:.4g}" for value in gmsh.model.occ.getCenterOfMass(*entity))
    return NoSheet(
        f"the solid near ({where}) is no sheet: {reason}. platefem solves shells: "
        "export the mid-surfaces of the sheets, or each sheet as a plain solid of its own."
    )
