"""The cores go to batches of elements, not to BLAS: its matrices here are small, and its idle threads spin."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Answer = TypeVar("Answer")

MOST_THREADS = 4  # beyond that the one thread that sums their matrices is the limit
FEWEST_ITEMS = 16


def in_threads(function: Callable[[Item], Answer], items: Sequence[Item]) -> Iterator[Answer]:
    """`map`, on as many threads as there are cores, or as OMP_NUM_THREADS allows."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    threads = min(int(allowed) if allowed.isdigit() else os.cpu_count() or 1, MOST_THREADS)
    if threads < 2 or len(items) < FEWEST_ITEMS:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(threads) as pool:
        # A few at a time, so that the matrices that wait to be summed stay few.
        for start in range(0, len(items), 16 * threads):
            yield from pool.map(function, items[start : start + 16 * threads])


def one_blas_thread() -> AbstractContextManager[Any]:
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
