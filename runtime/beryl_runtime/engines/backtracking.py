"""Python's two backtracking engines, `re` and `regex`."""

from __future__ import annotations

import re
import sys
import time
from typing import Any

import regex

from beryl_runtime.budget import Budget

# `re` is the faster, and repeats in constant memory; before 3.11.5 it lacks possessive parts or gets them wrong.
possessive_re: Any = re if sys.version_info >= (3, 11, 5) else regex


def compiled_by(engine: str, source: str) -> Any:
    if engine == "re" or (engine == "possessive_re" and possessive_re is re):
        return re.compile(source)
    return regex.compile(source, regex.V0)


class StoppableRegex:
    """Raises `LimitError` when the budget's timeout runs out."""

    def __init__(self, source: str, budget: Budget) -> None:
        self.pattern, self.budget = regex.compile(source, regex.V0), budget

    def search(self, *arguments: Any) -> Any:
        return self._timed(self.pattern.search, arguments)

    def match(self, *arguments: Any) -> Any:
        return self._timed(self.pattern.match, arguments)

    def _timed(self, method: Any, arguments: tuple[Any, ...]) -> Any:
        while True:
            try:
                return method(*arguments, timeout=min(max(self.budget.deadline - time.monotonic(), 0.001), 1e9))
            except TimeoutError:
                self.budget.spend(0)  # `regex` counts the time of other threads too, so some may be left
