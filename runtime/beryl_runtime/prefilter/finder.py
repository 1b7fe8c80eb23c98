"""Finding the matches of a regex in a long text."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import regex

from beryl_runtime.budget import Budget
from beryl_runtime.engines.backtracking import each_match

# What a pattern that is proved cheap gets through at the least.
CHARACTERS_PER_SECOND = 200_000


class Finder:
    """Lets the engine search or, if `pinned`, try one place. Subclasses first skip text that cannot hold a match."""

    def __init__(self, pattern: Any, pinned: bool = False) -> None:
        self.pattern, self.pinned = pattern, pinned

    def on(self, text: str) -> Finder:
        """For many scans of one text: a finder that has done once whatever they all need."""
        return self

    def over(self, text: str) -> Callable[[int], Any]:
        """A function that gives the first match from a position on."""
        return partial(self.pattern.match if self.pinned else self.pattern.search, text)

    def search(self, text: str) -> Any:
        return self.over(text)(0)

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        """Each match of a pattern that is not pinned, and has no other solution where its first is empty."""
        return each_match(self.pattern, text, position)

    def within(self, budget: Budget, text: str) -> Callable[[int], Any]:
        """As `over`. Where the text is long enough to outlast the timeout, `regex` runs, which can be stopped."""
        if len(text) <= CHARACTERS_PER_SECOND * (budget.deadline - time.monotonic()):
            return self.over(text)
        stoppable = regex.compile(self.pattern.pattern, regex.V0)
        attempt = stoppable.match if self.pinned else stoppable.search

        def search(position: int) -> Any:
            while True:
                try:
                    return attempt(text, position, timeout=max(budget.deadline - time.monotonic(), 0.001))
                except TimeoutError:
                    budget.spend(0)  # `regex` counts the time of other threads too, so some may be left

        return search


def each_found(search: Callable[[int], Any], length: int, origin: int = 0, offset: int = 0) -> Iterator[Any]:
    """Each search starts `offset` characters after the end of the last match, or one later if that was empty."""
    while origin + offset <= length and (found := search(origin + offset)):
        yield found
        start, origin = found.span()
        origin += start == origin
