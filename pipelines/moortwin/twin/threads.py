"""Doing a job for each line of a floater, side by side."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Result = TypeVar("Result")
WhenFree = Callable[[], None] | None
"""May be called, on any thread, once a thread has no line left."""


def each_line(lines: int, threads: int, job: Callable[[int], Result], when_free: WhenFree = None) -> list[Result]:
    """The job's result for the number of each line."""
    if threads == 1:
        return list(map(job, range(lines)))
    pool = _pool(threads, os.getpid())
    results = pool.map(job, range(lines))
    if when_free:
        pool.submit(when_free)
    return list(results)


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """One pool for all twins of a process. A forked child has no threads, and so needs its own."""
    return ThreadPoolExecutor(threads, thread_name_prefix="moortwin-line")
