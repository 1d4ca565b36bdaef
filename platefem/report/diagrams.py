"""The Haigh diagram, the pressure-volume curves, and a formed sheet's section."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from platefem.arrays import Array
from platefem.checks.haigh import FatigueStrength, haigh_factor
from platefem.errors import InputError
from platefem.formatting import number
from platefem.plotting import FAIL, INK, literal
from platefem.report.canvas import LITRES, MM, MPA, chosen_state, fields_of, label, panels
from platefem.report.summary import factor
from platefem.results.result import Result
from platefem.results.state import CavityResult

MARGIN = 0.12  # of the range of volumes


def haigh(result: Result) -> Figure:
    """Every assessed point of each metal part in its worst cycle, and the boundary; a panel a material."""
    fields = fields_of(result)
    alike: dict[bytes, list[str]] = {}
    for part, rows in fields.strengths.items():
        alike.setdefault(rows.tobytes(), []).append(part)
    if not alike:
        raise InputError("This result has no Haigh diagram: none of its parts is a metal with strengths.")
    figure, grid = panels(len(alike), columns=1, height=3.6)
    for axes, parts in zip(grid, alike.values(), strict=True):
        strengths = [FatigueStrength(*row) for row in fields.strengths[parts[0]]]
        for strength in strengths:
            _boundary(axes, strength)
        for order, part in enumerate(parts):
            points, colour = fields.working_points[part], f"C{order % 10}"
            axes.plot(*points.T * MPA, ".", color=colour, markersize=3, alpha=0.5, rasterized=True)
            text = f"{literal(part)}: {factor(result.safety.parts[part].factor)}"
            worst = np.full(2, np.nan)
            if len(strengths) == 1:  # Else the points do not say which boundary is theirs.
                factors = haigh_factor(points[:, 0], points[:, 1], strengths[0])
                worst = points[factors.argmin()] * MPA
                if np.isfinite(factors.min()):
                    axes.plot(*np.outer(worst, [0, max(factors.min(), 1)]), ":", color=colour, linewidth=1)
            axes.plot(
                *worst, "o", color=colour, markeredgecolor=INK, label=text, zorder=3, clip_on=False, in_layout=False
            )
        axes.set_ylim(bottom=0, top=1.05 * axes.get_ylim()[1])
        axes.axvline(0, color="0.7", linewidth=0.6, zorder=0)
        axes.legend(title="worst point: factor", fontsize=8, title_fontsize=8, loc="upper right")
        label(axes, "; ".join(map(_strength_text, strengths)), "mean stress σm, MPa", "stress amplitude σa, MPa")
    return figure


def _boundary(axes: Axes, strength: FatigueStrength) -> None:
    """Where the Haigh factor is 1, found along rays from the origin by the function that judges the parts."""
    angles = np.linspace(0, np.pi, 721)
    rays = np.array([np.cos(angles), np.sin(angles)])
    reach = np.minimum(haigh_factor(rays[0], rays[1], strength), 3 * max(filter(np.isfinite, strength)))
    axes.fill(*rays * reach * MPA, color="#eef4ef", zorder=0)
    axes.plot(*rays * reach * MPA, color=INK, linewidth=1.3)


def _strength_text(strength: FatigueStrength) -> str:
    pairs = zip(("yield", "ultimate", "endurance limit"), strength, strict=True)
    return ", ".join(f"{word} {number(value, 'MPa')} MPa" for word, value in pairs if np.isfinite(value))


def pressure_volume(result: Result, state: str | None = None) -> Figure:
    """The gas's isotherm and the structure's curve, which cross at the solution; of one state, or by default of all.

    The structure's curve needs `run(case, curves=True)`. Its dots are solved points; past them is its tangent.
    """
    fields = fields_of(result)
    return pressure_volume_panels(result, list(fields.states) if state is None else [chosen_state(result, state)])


def pressure_volume_panels(result: Result, states: list[str]) -> Figure:
    shown = [(name, i, x) for name in states for i, x in enumerate(result.states[name].cavities) if x.temperature]
    if not shown:
        raise InputError("This result has no pressure-volume curves: it has no sealed cavity.")
    figure, grid = panels(len(shown), height=3.2)
    for axes, (name, index, cavity) in zip(grid, shown, strict=True):
        curves = result.fields.states[name].curves
        curve = curves[index] if curves else None
        volumes = [cavity.volume, result.fields.states[name].path[0, index, 1]]
        if curve is None:
            why = "unloaded, or unstable without its gas" if curves else "not traced in this run"
            axes.plot([], [], " ", label=f"structure: {why}")
        else:
            _structure(axes, curve)
            volumes = [cavity.volume, *curve[:, 1]]
        _gas(axes, cavity, volumes)
        solution = f"solution: {number(cavity.gauge_pressure)} Pa, {number(cavity.volume, 'L')} L"
        axes.plot(cavity.volume * LITRES, cavity.gauge_pressure, "o", color=INK, label=solution, zorder=3)
        axes.axhline(0, color="0.7", linewidth=0.6, zorder=0)
        axes.legend(fontsize=8, loc="upper left" if cavity.gauge_pressure > 0 else "lower right")
        label(axes, f"{literal(cavity.name)}, {literal(name)}", "volume, L", "gauge pressure, Pa")
    return figure


def _structure(axes: Axes, curve: Array) -> None:
    from scipy.interpolate import CubicSpline, PchipInterpolator

    pressure, volume = curve[np.argsort(curve[:, 1])].T
    if (np.diff(volume) > 0).all():
        # A sheet's pressure is close to a cubic in its volume. Where contact puts a kink in it, a spline would swing.
        between, line = np.linspace(volume[0], volume[-1], 200), CubicSpline(volume, pressure)
        if (line(between, 1) < 0).any():
            line = PchipInterpolator(volume, pressure)
        axes.plot(between * LITRES, line(between), color="C0")
        end, onwards = (volume[-1], 1) if pressure.sum() > 0 else (volume[0], -1)
        beyond = np.array([0, onwards * MARGIN * np.ptp(volume)])
        axes.plot((end + beyond) * LITRES, line(end) + line(end, 1) * beyond, ":", color="C0")
    axes.plot(volume * LITRES, pressure, ".", color="C0", label="structure")


def _gas(axes: Axes, cavity: CavityResult, volumes: list[float]) -> None:
    """p V = constant."""
    reach = max(abs(cavity.gauge_pressure), 1e-6 * cavity.absolute_pressure, 1e-3) * (
        -1 if cavity.gauge_pressure < 0 else 1
    )
    gauge = np.linspace(-0.08 * reach, 1.6 * reach, 200)
    absolute = cavity.absolute_pressure + gauge - cavity.gauge_pressure
    volume = cavity.absolute_pressure * cavity.volume / np.where(absolute > 0, absolute, np.nan)
    axes.plot(volume * LITRES, gauge, color=FAIL, label=f"gas at {number(cavity.temperature, 'degC')} °C")
    margin = max(MARGIN * np.ptp(volumes), 1e-5 * cavity.volume)
    axes.set_xlim((min(volumes) - margin) * LITRES, (max(volumes) + margin) * LITRES)
    axes.set_ylim(gauge.min(), gauge.max())


def formed(result: Result) -> Figure:
    """A formed sheet's section and thickness in each state, and its depth and thinning on the way there."""
    found = {name: state.forming for name, state in result.states.items() if state.forming}
    if not found:
        raise InputError('This result has no formed sheet: its design is not of the kind "forming".')
    figure, (shape, thickness, depth, thinning) = panels(4, height=2.7)
    for name, forming in found.items():
        x = np.array(forming.profile.x) * MM
        shape.plot(x, np.array(forming.profile.z) * MM, label=literal(name))
        thickness.plot(x, np.array(forming.profile.thickness) * MM)
    steps = max(found.values(), key=lambda forming: forming.pressure).history
    pressures = [step.pressure * MPA for step in steps]
    depth.plot(pressures, [step.depth * MM for step in steps], color=INK)
    thinning.plot(pressures, [100 * step.thickness_reduction for step in steps], color=INK)
    shape.legend(fontsize=8)
    label(shape, "Mid-surface", "x, mm", "z, mm")
    label(thickness, "Thickness", "x, mm", "mm")
    label(depth, "Depth", "pressure, MPa", "mm")
    label(thinning, "Greatest thinning", "pressure, MPa", "%")
    return figure
