"""The time that one call may take."""

from __future__ import annotations

import time

from beryl_runtime.errors import LimitError

BASE_SECONDS = 2.0
SECONDS_PER_CHARACTER = 50e-6


class Budget:
    """Time spent matching. The clock starts at the first `check`, so a short match never reads it.

    A `timeout` is wall-clock time. The default is this thread's processor time, which a busy machine does not use up.
    """

    __slots__ = ("clock", "is_default", "left", "seconds", "since")

    def __init__(self, length: int, timeout: float | None) -> None:
        self.is_default = timeout is None
        self.seconds = self.left = BASE_SECONDS + length * SECONDS_PER_CHARACTER if timeout is None else timeout
        self.clock = time.thread_time if timeout is None else time.monotonic
        self.since: float | None = None

    def check(self, line: int | None = None) -> None:
        now = self.clock()
        if self.since is not None:
            self.left -= now - self.since
        self.since = now
        if self.left < 0:
            limit = "default time limit" if self.is_default else "timeout"
            raise LimitError(f"the {limit} of {self.seconds:.3g} s ran out; pass a larger timeout= to go on", line)

    def pause(self) -> None:
        """Stop the clock while the caller works on a match."""
        if self.since is not None:
            self.left -= self.clock() - self.since
            self.since = None
