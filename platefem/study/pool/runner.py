"""Solving many variants of one case, each stored as it ends."""

import numbers
import os
import queue
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import Any, Self

from platefem.designs.case import Case
from platefem.errors import InputError, InstallationError
from platefem.runner.folders import check_writable
from platefem.runner.load import Source
from platefem.study.pool.cluster import Cluster
from platefem.study.pool.inputs import identity
from platefem.study.pool.local import Local
from platefem.study.pool.outcome import Outcome
from platefem.study.pool.store import Store
from platefem.units import parse_quantity


class Runner:
    """Holds the workers and the store for the length of a study. `reused` counts the points found in the store."""

    def __init__(
        self,
        source: Source,
        out: str | os.PathLike[str] | None = None,
        jobs: int | None = None,
        scheduler: Any = None,
        time_limit: float | str | None = None,
    ) -> None:
        if jobs is not None and not (isinstance(jobs, numbers.Integral) and jobs >= 1):
            raise InputError(f"jobs is {jobs!r}. Give a whole number, 1 or more.")
        if jobs and scheduler is not None:
            raise InputError("Give jobs or a scheduler, not both: on a cluster, its workers set the number of jobs.")
        seconds = _seconds(time_limit)
        if out is not None:
            check_writable(out)
        self.source, self.reused = source, 0
        self._store = None if out is None else Store(Path(out))
        self._pool = Local(jobs, seconds) if scheduler is None else Cluster(scheduler, seconds)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.close()

    def outcomes(self, points: Iterable[Mapping[str, Any]]) -> Iterator[tuple[int, Outcome]]:
        """The number and outcome of each point, as they end. Only a few are in memory at a time."""
        running: dict[Future[Outcome], tuple[int, Case, str]] = {}
        ended: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()

        def collect(leave: int) -> Iterator[tuple[int, Outcome]]:
            while len(running) > leave or not ended.empty():
                try:
                    future = ended.get(timeout=0.5)  # On Windows, an endless wait is deaf to Ctrl-C.
                except queue.Empty:
                    continue
                index, case, key = running.pop(future)
                yield index, self._keep(case, key, future.result())

        for index, settings in enumerate(points):
            try:
                case = self.source.case(settings)
                key = identity(case) if self._store else ""
            except InputError as error:
                yield index, Outcome("invalid", str(error).replace(f"{self.source.file}: ", ""))
                continue
            if self._store and (stored := self._store.get(key)):
                self.reused += 1
                yield index, stored
            else:
                future = self._pool.submit(case)
                running[future] = index, case, key
                future.add_done_callback(ended.put)
            yield from collect(leave=self._pool.capacity() - 1)
        yield from collect(leave=0)

    def _keep(self, case: Case, key: str, outcome: Outcome) -> Outcome:
        if outcome.ending == "not installed":
            raise InstallationError(outcome.reason)
        # A file that was edited during the run may have been read in either form.
        if self._store and outcome.repeatable and identity(case) == key:
            self._store.put(key, case, outcome)
        return outcome


def _seconds(time_limit: float | str | None) -> float | None:
    try:
        seconds = parse_quantity(time_limit, "duration") if isinstance(time_limit, str) else time_limit
    except InputError as error:
        raise InputError(f"time limit: {error}") from None
    if seconds is not None and not (isinstance(seconds, numbers.Real) and 0 < float(seconds) < 4e6):
        raise InputError(
            f'time limit: must be a time above zero and below 46 days, such as "10 min", not {time_limit}.'
        )
    return seconds
