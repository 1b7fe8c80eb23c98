"""The most that a program may ask of the compiler. Each limit is named in the diagnostic that enforces it."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

MAX_NESTING = 200
MAX_SOURCE_CHARACTERS = 2_000_000
MAX_TEXT_CHARACTERS = 100_000
MAX_INSTRUCTIONS = 50_000
MAX_AMOUNT = 1_000_000_000
MAX_REFERENCE = 10**18
MAX_EDITS = 100
MAX_ERRORS = 100
MAX_TABLE_STATES = 20_000

_RECURSION_LIMIT = 12_000
_lock = Lock()
_earlier_limits: list[int] = []


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Room for passes that recurse through `MAX_NESTING` levels. The last user to leave restores Python's limit."""
    with _lock:
        _earlier_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_earlier_limits[-1], _RECURSION_LIMIT))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier_limits.pop())
