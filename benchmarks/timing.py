"""The one way the benchmarks read a clock."""

from __future__ import annotations

import gc
import math
import statistics
import time
from collections.abc import Callable, Iterable
from typing import Any

# The job, the peer, the peer's seconds, and ours.
Row = tuple[str, str, float, float]
# In a mean a ratio counts as this at most, so that one large win cannot hide the rest.
_LARGEST_RATIO = 20


def best_seconds(
    *jobs: Callable[[], Any], collect_first: bool = False, enough: float = 2
) -> tuple[list[float], list[Any]]:
    """Each job's best time, and what it returned.

    The jobs take turns, so that a busy spell slows all alike: 25 rounds, or at least 3 in `enough` seconds.
    """
    best, answers, first_began = [math.inf] * len(jobs), [None] * len(jobs), time.perf_counter()
    for rounds in range(1, 26):
        for index, job in enumerate(jobs):
            if collect_first:
                gc.collect()
            began = time.perf_counter()
            answers[index] = job()
            best[index] = min(best[index], time.perf_counter() - began)
        if rounds >= 3 and time.perf_counter() - first_began > enough:
            break
    return best, answers


def compared(job: str, peer: str, theirs: Callable[[], object], ours: Callable[[], object]) -> Row:
    # Otherwise the full collection that both have brought on can fall to the same one in every round.
    (their_seconds, our_seconds), (expected, answer) = best_seconds(theirs, ours, collect_first=True)
    if answer != expected or not answer:
        raise SystemExit(f"{job}: the results differ, or are empty")
    return job, peer, their_seconds, our_seconds


def each_line(search: Callable[[str], Any], lines: Iterable[str], captures: Iterable[str] = ()) -> int:
    """Match each line and read its captures; how many matched."""
    found = 0
    for line in lines:
        if match := search(line):
            found += 1
            for name in captures:
                match[name]
    return found


def capped_mean(ratios: Iterable[float]) -> float:
    return statistics.geometric_mean(min(ratio, _LARGEST_RATIO) for ratio in ratios)
