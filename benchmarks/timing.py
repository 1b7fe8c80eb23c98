"""The one way the benchmarks read a clock."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

Answer = TypeVar("Answer")


def best_seconds(job: Callable[[], Answer]) -> tuple[float, Answer]:
    """The best of up to nine runs, stopping after a second; and what the job returned."""
    times: list[float] = []
    while len(times) < 9 and sum(times) < 1:
        began = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - began)
    return min(times), answer


def each_line(search: Callable[[str], Any], lines: Iterable[str], captures: Iterable[str] = ()) -> int:
    """Match each line and read its captures; how many matched."""
    found = 0
    for line in lines:
        if match := search(line):
            found += 1
            for name in captures:
                match[name]
    return found
