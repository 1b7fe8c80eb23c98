"""What one call may spend: steps of work or, with a `timeout`, seconds on the wall clock."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from typing import TypeVar

from beryl_runtime.errors import LimitError

BASE_STEPS = 10_000_000
STEPS_PER_CHARACTER = 250
Paced = TypeVar("Paced")


class Budget:
    """Without a `timeout` no clock is read, so a call has the same outcome on any machine."""

    __slots__ = ("allowed", "deadline", "spent", "timeout")

    def __init__(self, length: int, timeout: float | None) -> None:
        self.timeout, self.spent = timeout, 0
        self.allowed = BASE_STEPS + length * STEPS_PER_CHARACTER if timeout is None else math.inf
        self.deadline = math.inf if timeout is None else time.monotonic() + timeout

    def spend(self, steps: int, line: int | None = None) -> None:
        self.spent += steps
        if self.spent > self.allowed:
            raise LimitError(f"the default limit of {self.allowed:,} steps ran out; pass timeout= to go on", line)
        if self.timeout is not None and time.monotonic() > self.deadline:
            raise LimitError(f"the timeout of {self.timeout:.3g} s ran out; pass a larger timeout= to go on", line)

    def check(self, line: int | None = None) -> None:
        """For a caller that comes by every few hundred steps."""
        self.spend(256, line)

    def checking(self, items: Iterator[Paced]) -> Iterator[Paced]:
        """One timeout covers them all, and what is done with each."""
        for item in items:
            self.spend(0)
            yield item

    def paced(self, matches: Iterator[Paced]) -> Iterator[Paced]:
        """One timeout covers them all, but not the time that the caller spends on each."""
        for found in matches:
            left = self.deadline - time.monotonic()
            yield found
            self.deadline = time.monotonic() + left
            self.spend(0)
