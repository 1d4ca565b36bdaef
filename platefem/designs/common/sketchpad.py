"""The marks of an engineering sketch, on a sheet where the part runs from x = 0 to 100."""

from typing import Any, Literal

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from numpy.typing import ArrayLike

from platefem.formatting import number
from platefem.plotting import FAIL, INK, WIDTH, Picture, literal

XY = tuple[float, float]
Dump = dict[str, Any]  # a table of a case, as a result stores it
SCHEMATIC = "Not to scale."
GLASS, METAL, TOOL, FLUID = "#b5dcea", "#d9a679", "#c9ced4", "#fdf5dc"
LIQUID = "#7fb2e5"
LEFT, RIGHT = -24, 138  # room for the notes


class Sketchpad:
    def __init__(self) -> None:
        self._figure = Picture()
        self._axes = self._figure.add_axes((0, 0, 1, 1), aspect="equal")
        self._axes.set_axis_off()

    def finished(self, caption: str) -> Figure:
        low, high = self._axes.dataLim.intervaly
        self.text((50, low - 6), caption, color="0.35")
        self._axes.set(xlim=(LEFT, RIGHT), ylim=(low - 11, high + 4))
        self._figure.set_size_inches(WIDTH, WIDTH * (high - low + 15) / (RIGHT - LEFT))
        return self._figure

    def area(self, points: ArrayLike, colour: str, outline: bool = True, **style: Any) -> None:
        edge = INK if outline else "none"
        self._axes.add_patch(Polygon(np.asarray(points), facecolor=colour, edgecolor=edge, linewidth=0.7, **style))

    def box(self, left: float, right: float, low: float, high: float, colour: str, **style: Any) -> None:
        self.area([(left, low), (right, low), (right, high), (left, high)], colour, **style)

    def sheet(self, line: ArrayLike, low: float, high: float, colour: str = METAL) -> None:
        """The strip between two distances to the left of a line."""
        z = np.asarray(line, dtype=float) @ [1, 1j]
        z = z[np.append(True, abs(np.diff(z)) > 1e-9)]
        steps = np.diff(z) / abs(np.diff(z))
        before, after = np.append(steps[0], steps), np.append(steps, steps[-1])
        mitre = 1j * (before + after) / np.maximum(1 + (before / after).real, 0.3)
        outline = np.concatenate([z + high * mitre, (z + low * mitre)[::-1]])
        self.area(np.column_stack([outline.real, outline.imag]), colour)

    def disc(self, centre: XY, radius: float, colour: str) -> None:
        self._axes.add_patch(Circle(centre, radius, facecolor=colour, edgecolor=INK, linewidth=0.7, zorder=2))

    def line(self, *points: XY, **style: Any) -> None:
        self._axes.plot(*zip(*points, strict=True), **{"color": INK, "linewidth": 0.5, **style})

    def strokes(self, segments: Any, colour: str) -> None:
        self._axes.add_collection(LineCollection(segments, colors=colour, linewidths=2, capstyle="round"))

    def silhouette(self, triangles: Any) -> None:
        self._axes.add_collection(PolyCollection(triangles, color="#e4e7ea", linewidths=0.5, rasterized=True))

    def axis(self, x: float, low: float, high: float) -> None:
        self.line((x, low), (x, high), linestyle=(0, (10, 2, 1, 2)))

    def weld(self, x: float, low: float, high: float) -> None:
        self.box(x - 0.35, x + 0.35, low, high, FAIL, outline=False, zorder=3)

    def text(self, at: XY, words: str, side: str = "center", **style: Any) -> None:
        self._axes.text(*at, words, **{"ha": side, "va": "center", "fontsize": 8, "color": INK, **style})
        reach = 1.6 * (words.count("\n") + 1)
        self._axes.update_datalim([(at[0], at[1] - reach), (at[0], at[1] + reach)])

    def note(self, target: XY, at: XY, words: str) -> None:
        """Words at the end of a leader."""
        sign = 1 if at[0] >= target[0] else -1
        self.line(target, at, marker=".", markersize=3, markevery=[0])
        self.text((at[0] + sign * 0.8, at[1]), words, "left" if sign > 0 else "right")

    def across(self, left: float, right: float, start: float, level: float, words: str) -> None:
        """A horizontal dimension at the height `level`, with extension lines from the height `start`."""
        for x in (left, right):
            self.line((x, start), (x, level + np.sign(level - start)), color="0.45")
        self._arrow((left, level), (right, level), "<|-|>")
        self.text(((left + right) / 2, level + 2), words, bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.4})

    def upright(self, low: float, high: float, start: float, x: float, words: str) -> None:
        """A vertical dimension at `x`, with extension lines from `start`. Its words stand on the far side."""
        sign = 1 if x >= start else -1
        for y in (low, high):
            self.line((start, y), (x + sign, y), color="0.45")
        self._arrow((x, low), (x, high), "<|-|>" if high - low > 3.5 else "-")
        self.text((x + sign * 2, (low + high) / 2), words, "left" if sign > 0 else "right")

    def push(self, xs: ArrayLike, tail: float, tip: float) -> None:
        for x in np.asarray(xs, dtype=float):
            self._arrow((x, tail), (x, tip), "-|>", "#2463a6")

    def support(self, at: XY, kind: Literal["pin", "roller", "clamp"], height: float = 0.0) -> None:
        """Under the point `at`; or for a clamp, beside it and round an edge of this `height`."""
        x, y = at
        if kind == "clamp":
            self.box(x, x + (3 if x > 50 else -3), y - 1.5, y + height + 1.5, "white", hatch="//////")
            return
        self.area([(x, y), (x - 1.6, y - 2.6), (x + 1.6, y - 2.6)], "white")
        ground = y - (3.4 if kind == "roller" else 2.6)
        self.line((x - 2.6, ground), (x + 2.6, ground), linewidth=1)

    def ground(self, level: float) -> None:
        self.box(0, 100, level - 2, level, "white", hatch="//////")

    def _arrow(self, start: XY, end: XY, heads: str, colour: str = INK) -> None:
        style = {"arrowstyle": heads, "color": colour, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
        self._axes.annotate("", end, start, arrowprops={**style, "mutation_scale": 7})
        self._axes.update_datalim([start, end])


def dimension(length: float) -> str:
    return f"{number(length, 'mm', 5)} mm"


def made_of(sheet: Dump) -> str:
    if plies := sheet.get("plies"):
        films = sheet["interlayer"] if isinstance(sheet["interlayer"], list) else [sheet["interlayer"]]
        between = dict.fromkeys(f"{dimension(x['thickness'])} {x['material'] or 'interlayer'}" for x in films)
        return "\n".join([" + ".join(number(ply["thickness"], "mm", 5) for ply in plies) + " mm", *between])
    return f"{dimension(sheet['thickness'])} {sheet['material']['base'] or ''}".replace("lime-", "lime\n").strip()


def colour_of(sheet: Dump) -> str:
    return GLASS if sheet["material"]["glass"] else METAL


def fill_text(fill: Dump) -> str:
    gas = fill["gas"] if isinstance(fill["gas"], str) else " + ".join(fill["gas"])
    return f"{literal(gas)}, sealed at {number(fill['temperature'], 'degC')} °C"
