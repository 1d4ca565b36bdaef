"""Sweeps and sizing as matplotlib figures: lines for one variable, contours for two, and else a cloud of points."""

import math
import re
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from platefem.arrays import Array
from platefem.errors import InputError
from platefem.files import whole_file
from platefem.formatting import symbol
from platefem.plotting import Picture
from platefem.report.headline import headline
from platefem.results.measures import unit_of
from platefem.results.sizing import Sizing
from platefem.text import suggest
from platefem.units import from_si

PANELS = 6
MOST_LINES = 10
PASS, FAIL = "#1b7f5c", "#c2412d"


def plot_sweep(table: pd.DataFrame, paths: str | Sequence[str] | None = None) -> Figure:
    """A panel for each result in `paths`, or for the chief ones, against the inputs of a sweep's table."""
    units = table.attrs.get("varied") or dict.fromkeys(table.columns[: list(table).index("status")], "")
    paths = [paths] if isinstance(paths, str) else list(paths or _telling(table)[:PANELS])
    for path in paths:
        if path not in table:
            raise InputError(f'The table has no column "{path}". {suggest(path, table)}')
    solved = table[table["status"] == "ok"].infer_objects()
    if solved.empty or not paths:
        raise InputError("The table has no result to plot.")
    varied = [path for path in units if solved[path].nunique() > 1] or list(units)[:1]
    numbers = sorted((x for x in varied if _is_number(solved[x])), key=lambda path: -solved[path].nunique())
    others = [path for path in varied if path not in numbers[:1]] if numbers else varied[1:]
    is_map = len(varied) == len(numbers) == 2 and solved[numbers[1]].nunique() > 2 and _spans_area(solved[numbers])
    if not is_map and others and solved.groupby(others).ngroups > min(MOST_LINES, len(solved) / 2):
        return _cloud(solved, {path: units[path] for path in varied}, paths[:4])
    figure, panels = _panels(len(paths))
    for axes, path in zip(panels, paths, strict=False):
        if is_map:
            _contours(axes, table, {x: units[x] for x in varied}, path)
        else:
            _lines(axes, table, units, (numbers or varied)[0], others, path)
        _label(axes.set_title, path, unit_of(path))
    if others and not is_map:
        legend = figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
        legend.set_title(", ".join(others))
        for text in (*legend.get_texts(), legend.get_title()):
            text.set(parse_math=False)
    return figure


def sizing_figure(sizing: Sizing) -> Figure:
    """Each requirement along the first input, through the answer, with its limit and the feasible intervals."""
    (path, unit), *others = sizing.units.items()
    chosen = sizing.values or sizing.nearest_miss or {}
    line = [trial for trial in sizing.trials if all(trial.values[other] == chosen[other] for other, _ in others)]
    x = _shown([trial.values[path] for trial in line], unit)
    figure, panels = _panels(len(sizing.checks))
    for index, (axes, check) in enumerate(zip(panels, sizing.checks, strict=False)):
        own = unit_of(check.path)
        y = np.array([trial.checks[index].value if trial.checks else None for trial in line], dtype=float)
        y = _shown(np.abs(y) if check.requirement.startswith("abs(") else y, own)
        met = np.array([bool(trial.checks and trial.checks[index].met) for trial in line])
        axes.plot(x, y, color="0.5", linewidth=1)
        axes.plot(x[met], y[met], "o", color=PASS, markersize=4, label="met")
        axes.plot(x[~met], y[~met], "x", color=FAIL, markersize=5, label="not met")
        axes.axhline(_shown([check.limit], own)[0], color="black", linestyle="--", linewidth=1, label="limit")
        for order, span in enumerate(sizing.feasible):
            axes.axvspan(*_shown(span, unit), color=PASS, alpha=0.15, label=None if order else "all are met")
        axes.axvline(
            _shown([chosen[path]], unit)[0],
            color="black",
            linewidth=1,
            label="answer" if sizing.met else "nearest miss",
        )
        if (y > 0).any() and not (y <= 0).any() and np.nanmax(y) > 30 * np.nanmin(y):
            axes.set_yscale("log")
        _label(axes.set_title, check.requirement, "")
        _label(axes.set_xlabel, path, unit)
        axes.set_ylabel(symbol(own))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, fontsize=8)
    return figure


def save_plots(table: pd.DataFrame, file: Path) -> None:
    if (table["status"] == "ok").any() and headline(table):
        save_figure(plot_sweep(table), file)
    else:
        file.unlink(missing_ok=True)  # That of an earlier sweep would pass for this one's.


def save_figure(figure: Figure, file: Path) -> None:
    with whole_file(file) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A state's name may be in any script.
        figure.savefig(scratch, dpi=110)


def _telling(table: pd.DataFrame) -> list[str]:
    """The chief results that vary, or all of them if none does."""
    chief = headline(table)
    return [path for path in chief if _varies(table[path].dropna().to_numpy(float))] or chief


def _varies(values: Array) -> bool:
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = Picture(figsize=(max(4.4 * columns, 6), 3.3 * rows + 0.5), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _lines(axes: Axes, table: pd.DataFrame, units: dict[str, str], x: str, others: list[str], path: str) -> None:
    """A point without a result breaks its line."""
    ok = table["status"] == "ok"
    is_number = _is_number(table[x][ok].infer_objects())
    for key, rows in table.groupby(others, sort=False) if others else [((), table)]:
        if not ok[rows.index].any():
            continue
        label = ", ".join(_name(value, units[other]) for other, value in zip(others, key, strict=True))
        across = _shown(rows[x], units[x]) if is_number else _ticks(rows[x])
        order = np.argsort(across) if is_number else slice(None)
        axes.plot(
            across[order],
            _shown(rows[path], unit_of(path))[order],
            "o-" if is_number else "o",
            markersize=4,
            label=f" {label}",
        )
    _label(axes.set_xlabel, x, units[x])
    axes.grid(alpha=0.3)


def _contours(axes: Axes, table: pd.DataFrame, units: dict[str, str], path: str) -> None:
    """Contours on a triangulation of the points, left blank round those that have no result."""
    from matplotlib.tri import Triangulation

    x, y, z = (_shown(table[name], unit) for name, unit in (*units.items(), (path, unit_of(path))))
    _, kept = np.unique(np.column_stack([x, y]), axis=0, return_index=True)
    kept = kept[np.isfinite(x[kept] + y[kept])]
    x, y, z = x[kept], y[kept], z[kept]
    known = np.isfinite(z)
    # The two inputs have nothing in common, so neighbours are found with both scaled to the same range.
    triangles = Triangulation((x - x.min()) / np.ptp(x), (y - y.min()) / np.ptp(y)).triangles
    triangles = triangles[known[triangles].all(axis=1)]
    if len(triangles) and _varies(z[known]):
        colours: Any = axes.tricontourf(Triangulation(x, y, triangles), np.where(known, z, np.nanmean(z)), levels=12)
        axes.plot(x[known], y[known], ".", color="black", markersize=2 if len(x) < 500 else 0, clip_on=False)
    else:
        colours = axes.scatter(x[known], y[known], c=z[known])
    axes.plot(x[~known], y[~known], "x", color=FAIL, clip_on=False, in_layout=False)
    axes.figure.colorbar(colours, ax=axes)
    across, up = units.items()
    _label(axes.set_xlabel, *across)
    _label(axes.set_ylabel, *up)


def _cloud(solved: pd.DataFrame, units: dict[str, str], paths: list[str]) -> Figure:
    figure = Picture(figsize=(3.2 * len(units) + 1, 2.6 * len(paths)), layout="constrained")
    grid = figure.subplots(len(paths), len(units), sharex="col", sharey="row", squeeze=False)
    for row, path in zip(grid, paths, strict=True):
        for axes, (x, unit) in zip(row, units.items(), strict=True):
            across = _shown(solved[x], unit) if _is_number(solved[x]) else _ticks(solved[x])
            axes.plot(across, _shown(solved[path], unit_of(path)), ".", markersize=4, alpha=0.7)
        _label(row[0].set_ylabel, path, unit_of(path), width=28)
    for axes, (x, unit) in zip(grid[-1], units.items(), strict=True):
        _label(axes.set_xlabel, x, unit)
    return figure


def _spans_area(points: pd.DataFrame) -> bool:
    return abs(points.corr().iloc[0, 1]) < 0.95


def _is_number(column: pd.Series) -> bool:
    return column.dtype.kind in "if"


def _shown(values: Any, unit: str) -> Array:
    numbers = np.asarray(pd.to_numeric(pd.Series(list(values)), errors="coerce"), dtype=float)
    return np.asarray(from_si(numbers, unit)) if unit else numbers  # type: ignore[arg-type]


def _name(value: Any, unit: str) -> str:
    if isinstance(value, float):
        return f"{_shown([value], unit)[0]:.4g} {symbol(unit)}".strip()
    return textwrap.shorten(str(value), 40)


def _ticks(names: pd.Series) -> Array:
    """Names along an axis, where a dollar sign would start a formula."""
    return np.array([_name(name, "").replace("$", r"\$") for name in names])


def _label(setter: Any, path: str, unit: str, width: int = 48) -> None:
    text = f"{path} [{symbol(unit)}]" if unit else path
    lines = re.findall(rf".{{1,{width}}}(?:[. ]|$)|.{{{width}}}", text)  # A path breaks after a dot.
    setter("\n".join(lines), fontsize=9, parse_math=False)
