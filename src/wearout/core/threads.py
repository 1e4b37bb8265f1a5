"""Independent work on large arrays, spread over the cores. NumPy and Polars release the GIL."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextvars import copy_context
from typing import Any, TypeVar

_Part = TypeVar("_Part")
_Done = TypeVar("_Done")
_Other = TypeVar("_Other")

# On fewer values than this, threads spend longer waiting for each other than they save.
_FEWEST_VALUES = 100_000
# Each thread holds its own working arrays, and all wait on the one memory.
_MOST_THREADS = 4


def each_in_threads(
    work: Callable[[_Part], _Done], parts: Iterable[_Part], size: int
) -> list[_Done]:
    """The results in order. `size` is about how many values the work goes through."""
    parts = list(parts)
    threads = min(len(parts), os.cpu_count() or 1, _MOST_THREADS)
    if threads < 2 or size < _FEWEST_VALUES:
        return [work(part) for part in parts]
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        # The context carries NumPy's error state, and the listener for progress.
        started = [pool.submit(copy_context().run, work, part) for part in parts]
        try:
            return [it.result() for it in started]
        finally:
            pool.shutdown(cancel_futures=True)


def side_by_side(
    first: Callable[[], _Done], second: Callable[[], _Other], size: int
) -> tuple[_Done, _Other]:
    jobs: list[Callable[[], Any]] = [first, second]
    one, other = each_in_threads(lambda job: job(), jobs, size)
    return one, other
