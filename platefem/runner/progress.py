"""How far a long job is, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_SECONDS = 3.0  # A shorter job shows no progress.
LOG_SECONDS = 10.0  # Between lines of progress, where they go to a file.
REDRAW_SECONDS = 0.1
WIDTH = 79


@contextmanager
def status_line(wanted: bool = True) -> Iterator[Callable[[str], None]]:
    """Yield a function that shows a text: on one line of a terminal or notebook, or now and then in a log."""
    live = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    due, drawn = time.monotonic() + QUIET_SECONDS, False

    def update(text: str) -> None:
        nonlocal due, drawn
        if wanted and time.monotonic() >= due:
            due, drawn = time.monotonic() + (REDRAW_SECONDS if live else LOG_SECONDS), live
            print(f"\r{text[:WIDTH]:{WIDTH}}" if live else f"{text}\n", end="", file=sys.stderr, flush=True)

    try:
        yield update
    finally:
        if drawn:
            print(f"\r{'':{WIDTH}}\r", end="", file=sys.stderr, flush=True)


def bar(done: int, total: int, failed: int, seconds_each: float | None) -> str:
    """ "[######--------------] 60 of 200 points, 2 failed, 41 s left"."""
    parts = [f"[{'#' * (20 * done // total):-<20}] {done:,} of {total:,} points"]
    if failed:
        parts.append(f"{failed:,} failed")
    if seconds_each:
        left = seconds_each * (total - done)
        parts.append(f"{left:.0f} s left" if left < 120 else f"{left / 60:.0f} min left")
    return ", ".join(parts)
