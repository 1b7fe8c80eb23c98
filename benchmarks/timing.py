"""The one way the benchmarks read a clock."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TypeVar

Answer = TypeVar("Answer")


def best_seconds(job: Callable[[], Answer]) -> tuple[float, Answer]:
    """The best of up to nine runs, stopping after a second; and what the job returned."""
    times: list[float] = []
    while len(times) < 9 and sum(times) < 1:
        began = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - began)
    return min(times), answer
