"""Searching from a literal inside a pattern, and only near it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from beryl_runtime.engines.backtracking import each_match
from beryl_runtime.prefilter.finder import Finder

_WIDEST_WINDOW = 4_096
_MATCHES_IN_A_CROWD = 8
_CROWDED_GAP = 60


class ReverseInnerFinder(Finder):
    """`inner` finds the literal, and `before`, a reversed regex, backs up from it to the earliest start.

    `literal` is its text, if it has only one. No try looks further than `after` gets from its start, plus `margin`.
    `here` is the pattern for an engine that starts faster, to try just one place.
    """

    def __init__(
        self, pattern: Any, literal: str, inner: Any, before: Any, after: Any = None, margin: int = 0, here: Any = None
    ) -> None:
        super().__init__(pattern)
        self.literal, self.inner, self.before, self.after, self.margin = literal, inner, before, after, margin
        self.here = here or pattern
        # `str.find` is far faster than any engine for one character, and no faster for several.
        self.character = literal if len(literal) == 1 else ""

    def over(self, text: str) -> Callable[[int], Any]:
        return partial(self._search_from, text)

    def _search_from(self, text: str, position: int) -> Any:
        width = 0
        while True:
            at = text.find(self.character, position) if self.character else position
            if at < 0 or (inner := self.inner.search(text, at)) is None:
                return None
            at = inner.start()
            # False: `regex` keeps the GIL, which costs less than handing it back.
            start = self.before.match(text, position, at, False).start()
            if found := self.here.match(text, start):
                return found
            width = min(2 * width + 16, _WIDEST_WINDOW) if at - position < _CROWDED_GAP else 0
            last, end = self._window(text, at, width)
            if (found := self.pattern.search(text, start, end)) and found.start() <= last:
                return found
            position = last + 1

    def _window(self, text: str, start: int, width: int) -> tuple[int, int]:
        """A last start, at most `width` further on, and an end that no try up to there can see."""
        last = max(start, text.rfind(self.literal, start, start + width))
        reach = self.after.match(text, last, last + _WIDEST_WINDOW).end() if self.after else len(text)
        return (last, reach + self.margin) if reach < min(last + _WIDEST_WINDOW, len(text)) else (len(text), len(text))

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        """Where matches crowd, the engine is left to find them, for longer each time."""
        since, count, width = position, 0, 0
        while found := self._search_from(text, position):
            yield found
            position, count = found.end(), count + 1
            if count == _MATCHES_IN_A_CROWD:
                is_crowded = position - since < _MATCHES_IN_A_CROWD * _CROWDED_GAP
                if width := min(4 * width + _CROWDED_GAP, _WIDEST_WINDOW) if is_crowded else 0:
                    last, end = self._window(text, position, width)
                    for found in each_match(self.pattern, text, position, end):
                        if found.start() > last:
                            break
                        yield found
                        position = found.end()
                    position = max(position, last + 1)
                since, count = position, 0
