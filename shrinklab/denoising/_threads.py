"""Runs the parts of a large picture on several cores."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")


def in_order(work: Callable[[Job], Result], jobs: Sequence[Job], most: int) -> Iterator[Result]:
    """On at most so many threads. The results keep the jobs' order, so that any sum is the same."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if (threads := min(cores or 1, most, 4)) < 2 or sys.platform == "emscripten":
        yield from map(work, jobs)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        for start in range(0, len(jobs), 32):  # so that results cannot pile up
            yield from pool.map(work, jobs[start : start + 32])
