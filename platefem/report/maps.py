"""Stress and gap over the plan, and the deformed shape."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, TriMesh
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from platefem.arrays import Array, Indices
from platefem.errors import InputError
from platefem.formatting import number
from platefem.plotting import FAIL, WIDTH, Picture, literal
from platefem.report.canvas import (
    GAP_COLOURS,
    MM,
    MPA,
    STRESS_COLOURS,
    chosen_state,
    colour_bar,
    fields_of,
    label,
    panels,
)
from platefem.report.facets import exaggeration, facets, normals
from platefem.results.result import Result

MOST_PARTS = 12
PEAKED = 0.15  # mean stress over the highest
EYE = np.array([0.72, -0.48, 0.5]) / np.linalg.norm([0.72, -0.48, 0.5])
BEAM_COLOUR = (0.85, 0.55, 0.3, 1.0)
LIGHT = np.array([0.6, 0.25, 0.76])


def stress(result: Result, state: str | None = None) -> Figure:
    """A map a part, of its worse face: principal tension in glass, von Mises stress in the rest.

    The scale ends at the part's reported maximum, since the raw peak at a hot spot depends on the mesh.
    """
    fields, state = fields_of(result), chosen_state(result, state)
    own, found = fields.states[state], result.states[state].parts
    triangles, parts = facets(fields)
    worst = sorted(fields.parts, key=lambda part: -found[part].max_von_mises)[:MOST_PARTS]
    shown = [part for part in fields.parts if part in worst]
    figure, grid = _plans(len(shown), np.ptp(fields.points, axis=0))
    for axes, part in zip(grid, shown, strict=True):
        glass = result.safety.is_glass(part)
        key, words = ("principal", "principal stress") if glass else ("von_mises", "von Mises stress")
        values, top = getattr(own, key).max(axis=1) * MPA, getattr(found[part], f"max_{key}")
        mine = triangles[parts == fields.parts.index(part)]
        beams = fields.beams[fields.beam_part == fields.parts.index(part)]
        # Look along the axis that shows the most of it.
        depth = int(np.abs(normals(fields.points, mine if len(mine) else triangles)).sum(axis=0).argmax())
        plane = [axis for axis in range(3) if axis != depth]
        flat = fields.points[:, plane] * MM
        # Beside a sharp peak, an even scale would leave the rest of the part in one colour.
        areas = np.linalg.norm(normals(fields.points, mine), axis=1)
        peaked = areas @ values[mine].mean(axis=1) < PEAKED * top * MPA * areas.sum()
        scale = PowerNorm(0.5 if peaked else 1.0, 0, max(top * MPA, 1e-6))
        colours = colormaps[STRESS_COLOURS](scale(values))
        _paint(axes, flat, mine[np.argsort(fields.points[mine, depth].mean(axis=1))], colours)
        _strokes(axes, flat, beams, colours, 2.5)
        if not len(mine):
            axes.update_datalim(flat)
        at = np.array(getattr(found[part], f"max_{key}_at"))[plane] * MM
        axes.plot(*at, "o", markersize=10, markerfacecolor="none", color=FAIL, markeredgewidth=1.5, clip_on=False)
        axes.margins(0)
        title = f"{literal(part)}, {literal(state)}\nmax {number(top, 'MPa')} MPa, at the red circle"
        label(axes, title, *(f"{'xyz'[axis]}, mm" for axis in plane))
        colour_bar(axes, ScalarMappable(scale, STRESS_COLOURS), f"{words}, MPa" + " (square-root scale)" * bool(peaked))
    return figure


def gap(result: Result, state: str | None = None) -> Figure:
    """A map a cavity, in the result's bands; of one state, or by default of all."""
    fields = fields_of(result)
    return gap_maps(result, list(fields.states) if state is None else [chosen_state(result, state)])


def gap_maps(result: Result, states: list[str]) -> Figure:
    shown = [(name, i, x) for name in states for i, x in enumerate(result.states[name].cavities) if x.gap]
    if not shown:
        raise InputError("This result has no gap to draw: it has no cavity whose walls face each other.")
    figure, grid = _plans(len(shown), np.ptp(result.gap_field(*shown[0][:2]).bounds, axis=0))
    for axes, (name, index, cavity) in zip(grid, shown, strict=True):
        assert cavity.gap
        field = result.gap_field(name, index).whole()
        margin = max(1e-5 * field.max - (field.max - field.min), 1e-9 * field.max, 1e-15)  # a flat gap needs a scale
        levels = np.linspace(field.min - margin, field.max + margin, min(len(cavity.gap.bands), 50) + 1) * MM
        mesh = _mesh(field.points * MM, field.triangles)
        bands = axes.tricontourf(mesh, field.values * MM, levels, cmap=GAP_COLOURS)
        bands.set_rasterized(True)
        title = f"{literal(cavity.name)}, {literal(name)}\nmean {number(field.mean, 'mm')} mm"
        label(axes, title, *(_direction(row) for row in result.fields.gap_planes[index]))
        digits = int(np.clip(1 - np.floor(np.log10(levels[1] - levels[0])), 0, 7))
        colour_bar(axes, bands, "clear gap, mm", format=f"{{x:z.{digits}f}}")
    return figure


def flow(result: Result, state: str | None = None) -> Figure:
    """The speed and the pressure of a liquid that flows through a gap; by default in the first state with a flow."""
    flows = {name: own.flow for name, own in fields_of(result).states.items() if own.flow}
    state = next(iter(flows), None) if state is None else chosen_state(result, state)
    if state is None or state not in flows:
        raise InputError(f"There is no flow through a gap to draw. States that have one: {', '.join(flows) or 'none'}.")
    found = flows[state]
    figure, grid = _plans(2, np.ptp(found.gap.bounds, axis=0))
    mesh = _mesh(found.gap.points * MM, found.gap.triangles)
    # The speed at the edge of a port has no limit as the mesh is refined.
    top = min(found.speed.max(), 3 * found.mean_speed) * MM
    speed = grid[0].tripcolor(mesh, facecolors=found.speed * MM, vmin=0, vmax=top, rasterized=True)
    pressure = grid[1].tripcolor(mesh, facecolors=found.pressure[mesh.triangles].mean(axis=1), rasterized=True)
    colour_bar(grid[0], speed, "speed, mm/s", extend="max")
    colour_bar(grid[1], pressure, "pressure above the outlet, Pa")
    for axes, title in zip(grid, ("Speed", "Pressure"), strict=True):
        axes.margins(0)
        label(axes, f"{title}, {literal(state)}", "x, mm", "y, mm")
    return figure


def deformed(result: Result, state: str | None = None, *, scale: float | None = None) -> Figure:
    """The deformed shape, coloured by its displacement along z. Half of a cavity's top sheet is cut away.

    `scale` multiplies the displacements and leaves the heights true. By default both are chosen to be seen.
    """
    fields, state = fields_of(result), chosen_state(result, state)
    own = fields.states[state]
    motion, height = exaggeration(result, [state]) if scale is None else (scale, 1.0)
    points = (fields.points + motion * own.displacement) * (1, 1, height)
    across = np.cross((0, 0, 1), EYE) / np.hypot(*EYE[:2])
    flat = points @ np.column_stack([across, np.cross(EYE, across)])
    triangles, parts = facets(fields)
    order = np.argsort(points[triangles].mean(axis=1) @ EYE)
    triangles, parts = triangles[order], parts[order]
    cut = bool(own.gaps) and len(np.unique(parts)) > 1
    behind, before = _cut_open(fields.points, triangles, parts) if cut else (triangles, triangles[:0])

    lift = own.displacement[:, 2] * MM
    colour_scale = Normalize(lift.min(), max(lift.max(), lift.min() + 1e-9))
    colours = colormaps[STRESS_COLOURS](colour_scale(lift))
    facing = np.zeros_like(points)
    np.add.at(facing, triangles, normals(points, triangles)[:, None])
    lit = np.abs(facing @ LIGHT) / np.maximum(np.linalg.norm(facing, axis=1), 1e-300)
    colours[:, :3] = (0.9 * colours[:, :3] + 0.1) * (0.45 + 0.55 * np.minimum(lit, 1)[:, None])

    figure = Picture(figsize=(WIDTH, 4.2), layout="constrained")
    axes = figure.add_subplot(aspect="equal")
    _paint(axes, flat, behind, colours)
    _strokes(axes, flat, fields.beams, np.broadcast_to(BEAM_COLOUR, colours.shape), 1.2)  # They show through a sheet.
    _paint(axes, flat, before, colours)
    axes.margins(0.01)
    axes.set_axis_off()
    notes = [f"displacements × {motion:g}"] * (motion != 1) + [f"heights × {height:g}"] * (height != 1)
    notes = (notes or ["true to scale"]) + ["top sheet half cut away"] * cut
    axes.set_title(f"{literal(state, 60)}: {', '.join(notes)}", fontsize=9)
    bar = figure.colorbar(ScalarMappable(colour_scale, STRESS_COLOURS), ax=axes, shrink=0.7, pad=0.02)
    bar.set_label("displacement along z, mm", fontsize=8)
    bar.ax.tick_params(labelsize=8)
    return figure


def _cut_open(points: Array, triangles: Indices, parts: Indices) -> tuple[Indices, Indices]:
    """What is painted before the beams, and what after: the near walls, and the far half of the top sheet.

    Sheets lie closer than their facets are wide, so they are painted one by one, from the lowest up.
    """
    centres = points[triangles].mean(axis=1) - (points.min(axis=0) + points.max(axis=0)) / 2
    level = (np.bincount(parts, centres[:, 2]) / np.maximum(np.bincount(parts), 1))[parts]
    order = np.argsort(level, kind="stable")
    triangles, centres, top = triangles[order], centres[order], level[order] == level.max()
    facing = normals(points, triangles)
    upright = np.abs(facing[:, 2]) < 1e-3 * np.linalg.norm(facing, axis=1)
    near_wall = upright & ((facing * centres).sum(axis=1) * (facing @ EYE) > 0)
    return triangles[~top & ~near_wall], triangles[np.where(top, centres[:, 1] > 0, near_wall)]


def _plans(count: int, sides: Array) -> tuple[Figure, list[Axes]]:
    slender = sides[1] / max(sides[0], 1e-300)
    columns = 3 if slender > 1.2 and count > 2 and count != 4 else 2 if slender > 0.4 else 1
    width = WIDTH / min(columns, count) - 1.4
    figure, grid = panels(count, columns, float(np.clip(width * slender, 1.2, 2.9)) + 0.95)
    for axes in grid:
        axes.set_aspect("equal")
    figure.set_layout_engine("compressed")
    return figure, grid


def _mesh(flat: Array, triangles: Indices) -> Triangulation:
    return Triangulation(flat[:, 0], flat[:, 1], triangles)


def _paint(axes: Axes, flat: Array, triangles: Indices, colours: Array) -> None:
    """The triangles in their order, with `colours` (points, 4) blended across each."""
    if len(triangles):
        # To measure the mesh for the layout, matplotlib would make an object of every triangle.
        mesh = TriMesh(_mesh(flat, triangles), facecolors=colours, rasterized=True, zorder=1, in_layout=False)
        axes.add_collection(mesh, autolim=False)
        axes.update_datalim(flat[triangles.ravel()])
        axes.autoscale_view()


def _strokes(axes: Axes, flat: Array, beams: Indices, colours: Array, width: float) -> None:
    if len(beams):
        lines: Any = flat[beams[:, [0, 2, 1]]]
        axes.add_collection(
            LineCollection(lines, colors=colours[beams[:, 2]], linewidths=width, rasterized=True, zorder=1)
        )
        axes.autoscale_view()


def _direction(vector: Array) -> str:
    axis = int(np.abs(vector).argmax())
    if abs(vector[axis]) > 1 - 1e-9:
        return f"{'-' * bool(vector[axis] < 0)}{'xyz'[axis]}, mm"
    return f"along ({', '.join(f'{x:.2f}' for x in vector)}), mm"
