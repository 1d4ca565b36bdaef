"""The inside of a channel, as two walls that run from the left bond line to the right one. Points are (x, z) in m."""

from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.flow.duct_section import simple_outline
from platefem.inputs import Choice, Conflict, Flag, Input, InputFile, Length, Size, mm, read_table

Piece = Callable[[Array], Array]  # a smooth stretch of wall: from s (n,) in 0..1 to points (n, 2)
WallCurve = list[Piece]

CORNER = np.radians(35)  # a smoothed outline keeps any sharper turn
MOST_POINTS = 500
SIZES = {"circle": ("diameter",), **dict.fromkeys(("rectangle", "lens", "one-side-flat"), ("width", "height"))}


class ChannelSection(Input):
    """Inner sizes. A lens is two circular arcs, and one-side-flat is one arc over a flat wall.

    A measured outline goes once round, as `points` [x, z] or in the columns x and z of a CSV `file`. Straight lines
    join the points, or with `smooth` a spline. The sheets are bonded where it is widest.
    """

    shape: Choice[Literal["circle", "rectangle", "lens", "one-side-flat", "measured"]]
    diameter: Size | None = None
    width: Size | None = None
    height: Size | None = None
    points: Annotated[tuple[tuple[Length, Length], ...], Field(min_length=3)] | None = None
    file: InputFile | None = None
    smooth: Flag | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        needed = SIZES.get(self.shape, ())
        takes = needed or ("points", "file", "smooth")
        for key, value in self:
            if key != "shape" and value is not None and key not in takes:
                raise Conflict(f'`{key}` is not a key of the shape "{self.shape}", which takes {", ".join(takes)}.')
        for key in needed:
            if getattr(self, key) is None:
                raise Conflict(f'`{key}` is missing. The shape "{self.shape}" takes {" and ".join(needed)}.')
        if self.shape == "measured":
            if (self.points is None) == (self.file is None):
                raise Conflict("Give one of `points` and `file` for a measured section.")
            self._outline()
        elif self.width and self.height:
            if self.shape != "rectangle" and self.height > self.width * (1 if self.shape == "lens" else 0.5):
                limit = "`width`" if self.shape == "lens" else "half of `width`"
                raise Conflict(
                    f"`height` ({mm(self.height)}) must not exceed {limit} ({mm(self.width)}), or the arc would "
                    'overhang the bond. Use shape = "measured" for such a section.'
                )
            if not 1e-3 <= self.height / self.width <= 1e3:
                raise Conflict(
                    f"`height` ({mm(self.height)}) and `width` ({mm(self.width)}) are over a thousand times apart. "
                    "Check both units."
                )
        return self

    @property
    def span(self) -> float:
        """The inner width."""
        return self.diameter or self.width or float(np.ptp(self._outline()[:, 0]))

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.shape != "measured" or self.smooth is not None or len(self._outline()) <= 12:
            return ()
        return (
            "The measured points are joined by straight lines, which bend more than a curved wall does. If the wall "
            "is curved, set design.section.smooth = true; if not, set it to false.",
        )

    def walls(self) -> tuple[WallCurve, WallCurve]:
        """The upper wall and the lower."""
        if self.shape == "measured":
            return _measured(self._outline(), bool(self.smooth))
        half, height = self.span / 2, self.height or self.span
        if self.shape == "one-side-flat":
            return [_arc(half, height)], _lines(np.array([(-half, 0), (half, 0)]))
        if self.shape == "rectangle":
            corners = np.array([(-half, 0), (-half, height / 2), (half, height / 2), (half, 0)])
            return _lines(corners), _lines(corners * [1, -1])
        return [_arc(half, height / 2)], [_arc(half, -height / 2)]

    def _outline(self) -> Array:
        """The measured points, clockwise, about the middle of their bounding box."""
        if self.file:
            table = read_table(self.file)
            points = np.column_stack([table[name].si("length") for name in ("x", "z" if "y" not in table else "y")])
        else:
            points = np.array(self.points)
        if len(points) > MOST_POINTS:
            raise InputError(f"The outline has {len(points):,} points. Thin them to {MOST_POINTS} or fewer.")
        points = simple_outline(points)
        x, z = points.T
        points = points if x @ np.roll(z, -1) < z @ np.roll(x, -1) else points[::-1]
        return points - (points.min(axis=0) + points.max(axis=0)) / 2


def _arc(half: float, rise: float) -> Piece:
    angle = 2 * np.arctan(rise / half)
    radius = half / np.sin(angle)

    def place(s: Array) -> Array:
        turn = (2 * s - 1) * angle
        return radius * np.column_stack([np.sin(turn), np.cos(turn) - np.cos(angle)])

    return place


def _line(start: Array, end: Array) -> Piece:
    return lambda s: start + s[:, None] * (end - start)


def _lines(points: Array) -> WallCurve:
    return [_line(start, end) for start, end in pairwise(points)]


def _splines(points: Array) -> WallCurve:
    from scipy.interpolate import CubicSpline

    pieces: WallCurve = []
    corners = 1 + np.flatnonzero(_turns(points)[1:-1] > CORNER)
    for start, end in pairwise([0, *corners, len(points) - 1]):
        stretch = points[start : end + 1]
        along = np.append(0, np.cumsum(np.linalg.norm(np.diff(stretch, axis=0), axis=1)))
        pieces.append(CubicSpline(along / along[-1], stretch))
    return pieces


def _turns(points: Array) -> Array:
    """(n,) the angle through which a closed outline turns at each point."""
    z = points @ [1, 1j]
    return abs(np.angle((np.roll(z, -1) - z) / (z - np.roll(z, 1))))


def _measured(points: Array, smooth: bool) -> tuple[WallCurve, WallCurve]:
    bonds = []
    for side in (-1, 1):
        reach = side * points[:, 0]
        widest = np.flatnonzero(reach >= reach.max() - 1e-6 * np.ptp(reach))
        middle = (points[widest].min(axis=0) + points[widest].max(axis=0)) / 2
        bond = points[widest[abs(points[widest, 1] - middle[1]).argmin()]]
        # On an upright, straight side the bond is half-way up.
        off = points[:, 1] - middle[1]
        upright = np.isin(np.arange(len(points)), widest) & ((_turns(points) > CORNER) | (not smooth))
        across = np.flatnonzero(upright & np.roll(upright, -1) & (off * np.roll(off, -1) < 0))
        if len(across) and abs(bond[1] - middle[1]) > 1e-3 * np.ptp(points[:, 1]):
            points, bond = np.insert(points, across[0] + 1, middle, axis=0), middle
        bonds.append(bond)
    left, right = (int(np.linalg.norm(points - bond, axis=1).argmin()) for bond in bonds)
    loop, split = np.roll(points, -left, axis=0), (right - left) % len(points)
    join = _splines if smooth else _lines
    return join(loop[: split + 1]), join(np.vstack([loop[split:], loop[:1]])[::-1])
