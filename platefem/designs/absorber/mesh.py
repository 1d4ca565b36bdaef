"""The mesh of a hydroformed absorber: true surfaces of revolution round each island, and flat sheet between."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from platefem.arrays import Array
from platefem.designs.common.sheets import check_elements
from platefem.errors import InputError
from platefem.inputs import Conflict, mm
from platefem.mesh.generate.grid import GROWTH, graded, grouped, joined, patch, together
from platefem.mesh.generate.planar import arc, mesh_region, polyline
from platefem.mesh.generate.round import quadrants, quarter_disc, ring
from platefem.mesh.surface import SurfaceMesh


@dataclass(frozen=True)
class Meridian:
    """A formed sheet's mid-surface: flat out to the `island`, then a lip arc and a toroid arc that rise by `rise`.

    All are radii, in metres. The length s runs along the sheet from the island's centre.
    """

    hole: float
    weld: float
    island: float
    lip: float
    toroid: float
    rise: float

    @property
    def slope(self) -> float:
        """The angle at which the two arcs meet."""
        return float(np.arccos(1 - self.rise / (self.lip + self.toroid)))

    @property
    def outer(self) -> float:
        """The radius at which the sheet is flat again."""
        return self.island + (self.lip + self.toroid) * float(np.sin(self.slope))

    def meridian(self, s: Array) -> tuple[Array, Array]:
        up = np.clip((s - self.island) / self.lip, 0, self.slope)
        over = np.clip((s - self.island - self.lip * self.slope) / self.toroid, 0, self.slope)
        beyond = np.maximum(s - self.island - (self.lip + self.toroid) * self.slope, 0)
        radius = np.minimum(s, self.island) + self.lip * np.sin(up) + self.toroid * (np.sin(up) - np.sin(up - over))
        return radius + beyond, self.lip * (1 - np.cos(up)) + self.toroid * (np.cos(up - over) - np.cos(up))


@dataclass(frozen=True, eq=False)
class IslandPlan:
    """The quarter of a pattern: the `islands` (n, 2) in it, its `far` corner, and the `centre` between the welds.

    With a `corner` radius, the far edges are a panel's edge weld. With `round`, the quarter is of one round cell.
    """

    islands: Array
    far: tuple[float, float]
    centre: Array
    corner: float | None = None
    round: bool = False


@dataclass(frozen=True, eq=False)
class Pillow:
    """Two sheets on one plan. `heights` gives each, by name, its level at the welds and the sign of its rise."""

    profile: Meridian
    plan: IslandPlan
    heights: dict[str, tuple[float, int]]
    thickness: float
    spacing: float
    refine: float

    def quarter(self) -> SurfaceMesh:
        """For each sheet S: surfaces S and S.wet (outside the welds); curves S.weld, and S.edge_weld or S.rim."""
        across = len(self._lines[0]) + len(self._lines[1]) + 4 * self.refine
        check_elements(
            8 * len(self.plan.islands) * (len(self._angles) - 1) * across / (3 if self.plan.corner is None else 1.5)
        )
        flat = [] if self.plan.round else [self._flat()]
        return together(self._sheet(name, flat) for name in self.heights)

    @property
    def _panel(self) -> bool:
        """A panel's many islands get fewer elements away from the welds, which moves no stress there by 0.2 %."""
        return self.plan.corner is not None

    @property
    def _size(self) -> float:
        return self.spacing / (7 if self._panel else 9)

    @cached_property
    def _angles(self) -> Array:
        return np.linspace(0, np.pi / 2, 2 * max(1, round((2 if self._panel else 3) * self.refine)) + 1)

    @cached_property
    def _lines(self) -> tuple[Array, Array]:
        """Element ends along the meridian, inside the weld and outside it."""
        p = self.profile
        bend, end = p.island + p.lip * p.slope, p.island + (p.lip + p.toroid) * p.slope
        fine = min(p.weld / 16, np.sqrt(p.weld * self.thickness) / 4)
        inside = graded(
            [p.hole or p.weld / 2, p.weld], p.weld / 3, {p.weld: (5 if self._panel else 2.5) * fine}, self.refine
        )
        # Bending dies out along a curved sheet within √(R t).
        toroid = min(p.toroid / 6, 0.5 * np.sqrt(p.toroid * self.thickness)) * (1.5 if self._panel else 1)
        lip = min(p.lip / 3, toroid / 2, 0.5 * np.sqrt(p.lip * self.thickness))
        arcs = {**dict.fromkeys(np.linspace(bend, end, 12), toroid), p.island: lip, bend: lip}
        rim = [end + self.plan.far[0] - p.outer] if self.plan.round else []
        return inside, graded(
            [p.weld, p.island, bend, end, *rim],
            self._size,
            {**arcs, p.weld: min(fine, arcs.get(p.weld, fine))},
            self.refine,
        )

    def _sheet(self, name: str, flat: list[SurfaceMesh]) -> SurfaceMesh:
        level, sign = self.heights[name]
        (inside, outside), wet = self._lines, f"{name}.wet"

        def meridian(s: Array) -> tuple[Array, Array]:
            radius, height = self.profile.meridian(s)
            return radius, level + sign * height

        if self.profile.hole:
            collar = ring(name, inside, self._angles, level)
        else:
            collar = quarter_disc(name, inside, len(self._angles) // 2, level)
        sides = {f"{name}.weld": "ring.west", **({f"{name}.rim": "ring.east"} if self.plan.round else {})}
        island = together(
            [grouped(collar, name), grouped(ring("ring", outside, self._angles, meridian), name, wet, **sides)]
        )
        pieces = quadrants(island, self.plan.islands, self.plan.far)
        lift = np.array([0.0, 0.0, level + sign * self.profile.rise])
        pieces += [grouped(replace(piece, points=piece.points + lift), name, wet) for piece in flat]
        if self.plan.corner is not None:

            def along_edge(u: Array, s: Array) -> tuple[Array, Array, Array]:
                radius, height = meridian(s)
                return (*self._edge(u, radius - self.profile.weld), height)

            formed = patch("edge", self._edge_lines, outside, along_edge)
            pieces += [grouped(formed, name, wet, **{f"{name}.edge_weld": "edge.south"})]
            pieces += [grouped(patch("flange", self._edge_lines, inside, along_edge), name)]
        return joined(pieces)

    @cached_property
    def _edge_turn(self) -> tuple[float, float]:
        """Where the corner starts and ends along the edge weld."""
        assert self.plan.corner is not None
        start = self.plan.far[1] - self.plan.corner
        return start, start + self.plan.corner * np.pi / 2

    @cached_property
    def _edge_lines(self) -> Array:
        start, end = self._edge_turn
        total = end + self.plan.far[0] - self.plan.far[1] + start
        fine = dict.fromkeys((start, (start + end) / 2, end), (end - start) / 5)
        # A formed edge bends alike all along. A flat one wrinkles as it is inflated.
        return graded([0, start, end, total], self.spacing / (3 if self.profile.rise else 6), fine, self.refine)

    def _edge(self, u: Array, inward: Array | float) -> tuple[Array, Array]:
        """The point this far inside the edge weld, at the length u along it from the x axis."""
        assert self.plan.corner is not None
        (start, end), radius = self._edge_turn, self.plan.corner
        angle = np.clip((u - start) / radius, 0, np.pi / 2)
        x = self.plan.far[0] - radius + (radius - inward) * np.cos(angle) - np.maximum(u - end, 0)
        return x, np.minimum(u, start) + (radius - inward) * np.sin(angle)

    def _flat(self) -> SurfaceMesh:
        plan, outer = self.plan, self.profile.outer
        a, b = plan.far
        if plan.corner is None:
            corners = np.array([(0, 0), (a, 0), (a, b), (0, b), (0, 0)])
            outline = [self._side(start, end) for start, end in pairwise(corners)]
        else:
            width = outer - self.profile.weld
            edge = np.column_stack(self._edge(polyline(self._edge_lines, 0.0)[:, 0], width))
            origin = np.zeros(2)
            outline = [self._side(origin, np.array([a - width, 0])), edge, self._side(np.array([0, b - width]), origin)]

        def within(point: Array) -> bool:
            return bool((point > 1e-6 * outer).all() and (point < np.array(plan.far) - 1e-6 * outer).all())

        circle = np.linspace(0, 2 * np.pi, 4 * len(self._angles) - 3)
        holes = [arc(island, outer, circle) for island in plan.islands if within(island)]
        through = [plan.centre] if within(plan.centre) else []
        loops = [np.concatenate(outline), *holes]
        try:
            return mesh_region("flat", loops, self._size / self.refine, GROWTH / self.refine, 0, through)
        except InputError:
            raise self._too_narrow().at("design") from None

    def _too_narrow(self) -> Conflict:
        """Curved elements fold over in a narrow strip of the flat sheet, and finer ones often do too."""
        plan, outer = self.plan, self.profile.outer
        width, where, keys = self.spacing - 2 * outer, "between the islands", "`pitch` (with any `row_pitch`)"
        beside = (np.array(plan.far) - plan.islands).min() - 2 * outer + self.profile.weld
        if self._panel and beside < width:
            width, where, keys = beside, "between the islands and the edge", "`extent.edge_distance`"
        return Conflict(
            f"{keys} leaves a strip of only {mm(width)} {where}, which is too narrow to mesh. Raise it by 5 to 10 %."
        )

    def _side(self, start: Array, end: Array) -> Array:
        """One straight side of the outline, which steps round the islands on it and round one at its end."""
        length, outer = float(np.linalg.norm(end - start)), self.profile.outer
        along = (end - start) / length

        def on_side(points: Array) -> list[float]:
            offset = points - start
            return sorted(offset[np.abs(offset @ [along[1], -along[0]]) < 1e-6 * outer] @ along)

        islands, heading = on_side(self.plan.islands), np.arctan2(along[1], along[0])
        fine = {t + side * outer: outer * self._angles[1] * self.refine for t in islands for side in (-1, 1)}
        pieces, reached = [], 0.0
        for t in [*islands, length + outer]:
            if t - outer > reached + 1e-6 * outer:
                marks = [mark for mark in on_side(self.plan.centre[None]) if reached < mark < t - outer]
                line = graded([reached, *marks, t - outer], self._size, fine, self.refine)
                pieces.append(polyline(*(start + line[:, None] * along).T))
            if 1e-6 * outer < t < length + outer / 2:
                quarters = 2 if t < length - outer / 2 else 1
                turn = np.linspace(0, quarters * np.pi / 2, quarters * (len(self._angles) - 1) + 1)
                pieces.append(arc(start + t * along, outer, heading + np.pi - turn))
            reached = t + outer
        return np.concatenate(pieces)
