"""Doing a job for each line of a floater, side by side."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Result = TypeVar("Result")


def each_line(
    job: Callable[[int], Result], lines: int, threads: int, when_free: Callable[[], None] | None = None
) -> list[Result]:
    """The job's result for the number of each line. `when_free` may be called once a thread has no line left."""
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
