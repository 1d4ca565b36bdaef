"""A parametric study: one case at many points."""

import os
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from platefem.errors import InputError
from platefem.inputs.dotted import find
from platefem.runner.load import CaseLike, Source
from platefem.runner.progress import bar, status_line
from platefem.study.columns import Columns, write_csv
from platefem.study.points import SweepPlan, plan
from platefem.study.pool.runner import Runner
from platefem.study.variables import Variable

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    case: CaseLike,
    vary: Mapping[str, Any] | None = None,
    *,
    points: Any = None,
    samples: int | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: Any = None,
    time_limit: float | str | None = None,
    progress: bool = True,
) -> "pd.DataFrame":
    """Solve a case at many points, and return a row a point: its inputs, its `status` and its results, in SI.

    vary: by path, a list of values or "LOW..HIGH:COUNT". Every combination is a point.
    points: a list of dicts by path, a DataFrame or a CSV file. Each is combined with all of `vary`.
    samples: draw this many points from `vary` as a Latin hypercube, in which a range is "LOW..HIGH" or (low, high).
    out: a folder for results.csv and plots. Each point is stored there as it ends, and is not solved again.
    jobs: the number of worker processes; by default, one a core.
    scheduler: the address of a Dask scheduler, or a distributed.Client.
    time_limit: for each point, in seconds or as "10 min".

    The table's `attrs` hold "varied", the customary unit of each varied path, and "reused", the number of points
    that came from the store.
    """
    source = Source.of(case)
    planned = plan(source, vary, points, samples, seed)
    _check_base(source, planned)
    columns, failed, start = Columns(len(planned)), 0, time.monotonic()
    with Runner(source, out, jobs, scheduler, time_limit) as runner, status_line(progress) as status:
        for done, (row, outcome) in enumerate(runner.outcomes(planned), start=1):
            columns.add(row, outcome)
            failed += outcome.ending != "ok"
            solved = done - runner.reused
            status(bar(done, len(planned), failed, (time.monotonic() - start) / solved if solved else None))
    table = columns.frame({variable.path: _inputs(variable, planned, source) for variable in planned.variables})
    table.attrs = {"varied": {variable.path: variable.unit for variable in planned.variables}, "reused": runner.reused}
    if out is not None:
        save_sweep(table, source, Path(out))
    return table


def save_sweep(table: "pd.DataFrame", source: Source, folder: Path) -> None:
    from platefem.report.study_pages import write_sweep_report
    from platefem.report.sweep_plots import save_plots

    write_csv(table, folder / "results.csv")
    save_plots(table, folder / "plots.png")
    base = None
    with suppress(InputError):
        base = source.case({}).model_dump(mode="json")
    write_sweep_report(table, base, folder)


def _check_base(source: Source, planned: SweepPlan) -> None:
    """Refuse a case with a fault of its own, unless the points mend it."""
    try:
        source.case({})
    except InputError:
        for point in planned:
            with suppress(InputError):
                source.case(point)
                return
        raise


def _inputs(variable: Variable, planned: SweepPlan, source: Source) -> list[Any]:
    """A column of inputs. A listed point that leaves this one out has the value that its case has."""

    def value(point: Mapping[str, Any]) -> Any:
        if variable.path in point:
            return point[variable.path]
        with suppress(InputError):
            own = next(iter(find(source.case(point).model_dump(), variable.path).values()))
            return own.get("base") or own if isinstance(own, dict) else own
        return None

    return [variable.cell(value(point)) for point in planned]
