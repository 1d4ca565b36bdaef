"""What all figures of a result share."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from platefem.errors import InputError
from platefem.plotting import WIDTH, Picture
from platefem.results.fields import Fields
from platefem.results.result import Result
from platefem.text import suggest

MM, MPA, LITRES = 1e3, 1e-6, 1e3  # times SI
STRESS_COLOURS, GAP_COLOURS = "viridis", "cividis"


def panels(count: int, columns: int = 2, height: float = 3.4) -> tuple[Figure, list[Axes]]:
    columns = min(count, columns)
    rows = math.ceil(count / columns)
    figure = Picture(figsize=(WIDTH, height * rows), layout="constrained")
    found = [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
    for axes in found:
        axes.tick_params(labelsize=8)
    return figure, found


def label(axes: Axes, title: str, x: str, y: str) -> None:
    axes.set_title(title, fontsize=9, y=1)  # A given height saves measuring every tick again.
    axes.set_xlabel(x, fontsize=8)
    axes.set_ylabel(y, fontsize=8)


def colour_bar(axes: Axes, colours: Any, text: str, **options: Any) -> None:
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes((1.04, 0.0, 0.045, 1.0)), **options)
    bar.ax.tick_params(labelsize=8)
    bar.set_label(text, fontsize=8)


def fields_of(result: Result) -> Fields:
    if not isinstance(result, Result):
        raise InputError(f"A figure needs a Result, not {type(result).__name__}. Make one with platefem.run.")
    if result.fields is None:
        raise InputError(
            "This figure needs values at every point. The result's design has no shell mesh, or its JSON file was "
            "opened without the fields.npz that was saved beside it."
        )
    return result.fields


def chosen_state(result: Result, state: str | None) -> str:
    """The given state; by default, that of the verdict in which the stress is highest."""
    if state is None:
        names = [name for name in result.safety.states if name in result.states] or result.states
        return max(names, key=lambda x: max((p.max_von_mises for p in result.states[x].parts.values()), default=0))
    if state not in result.states:
        raise InputError(f'"{state}" is not a state of this result. {suggest(str(state), result.states)}')
    return state
