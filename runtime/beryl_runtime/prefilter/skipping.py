"""Finders that pass over hopeless text faster than a regex engine does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.prefilter.finder import Finder, each_found

_MATCHES_BEFORE_JUDGING = 32
_TRANSLATED_AT_A_TIME = 1 << 15


class SkippingFinder(Finder):
    """Skipping costs something for each match, so where they are closer than `worthwhile_gap` the engine takes over."""

    worthwhile_gap = 0

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        search, count = self.over(text), 0
        while (found := search(position)) is not None:
            yield found
            position = found.end()
            count += 1
            if count > _MATCHES_BEFORE_JUDGING and position < count * self.worthwhile_gap:
                yield from super().scan(text, position)
                return


class WordFinder(SkippingFinder):
    """For a pattern that opens with one of a few `words`: each one's next place is found apart, and kept."""

    worthwhile_gap = 400

    def __init__(self, pattern: Any, *words: Any) -> None:
        super().__init__(pattern)
        self.word_searches = [word.search for word in words]

    def over(self, text: str) -> Callable[[int], Any]:
        nowhere, search_from, word_searches = len(text) + 1, self.pattern.search, self.word_searches
        places, asked = [-1] * len(word_searches), 0

        def search(position: int) -> Any:
            nonlocal asked
            if position < asked:
                places[:] = [-1] * len(places)
            asked = position
            while (nearest := min(places)) < position:
                index = places.index(nearest)
                found = word_searches[index](text, position)
                places[index] = found.start() if found else nowhere
            return None if nearest == nowhere else search_from(text, nearest)

        return search


class RunFinder(SkippingFinder):
    """For a pattern whose match is `length` or more of some `characters`: finds such runs in a translated copy.

    Every character beyond Latin-1 counts as "?".
    """

    worthwhile_gap = 40

    def __init__(self, pattern: Any, characters: str, length: int) -> None:
        super().__init__(pattern)
        self.table = bytes(chr(code) in characters for code in range(256))
        self.run = b"\1" * length

    def over(self, text: str) -> Callable[[int], Any]:
        block, base = b"", 0

        def search(position: int) -> Any:
            nonlocal block, base
            while position + len(self.run) <= len(text):
                if not base <= position <= base + len(block) - len(self.run):
                    base = position
                    block = (
                        text[base : base + _TRANSLATED_AT_A_TIME + len(self.run)]
                        .encode("latin-1", "replace")
                        .translate(self.table)
                    )
                start = block.find(self.run, position - base)
                if start < 0:
                    position = base + len(block) - len(self.run) + 1
                elif (end := block.find(0, start)) >= 0:
                    if found := self.pattern.search(text, base + start, base + end):
                        return found
                    position = base + end
                elif start > 0:
                    position, block = base + start, b""
                else:
                    return self.pattern.search(text, base)
            return None

        return search


class ResumingFinder(Finder):
    """For a pattern that starts where the search does, `here`, or else at a line's start, as `later` finds it."""

    def __init__(self, here: Finder, later: Finder) -> None:
        self.here, self.later = here, later

    def search(self, text: str) -> Any:
        return self.later.search(text)

    def over(self, text: str) -> Callable[[int], Any]:
        return _here_or_later(text, self.here.over(text), self.later.over(text))

    def within(self, budget: Budget, text: str) -> Callable[[int], Any]:
        return _here_or_later(text, self.here.within(budget, text), self.later.within(budget, text))

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        return each_found(self.over(text), len(text), position)


class RunStartFinder(Finder):
    """For a pattern that opens with a run, and never ends inside one. `later` finds its matches where a run starts."""

    def __init__(self, pattern: Any, later: Finder) -> None:
        super().__init__(pattern)
        self.later = later

    def search(self, text: str) -> Any:
        return self.later.search(text)

    def over(self, text: str) -> Callable[[int], Any]:
        return _here_or_later(text, partial(self.pattern.match, text), self.later.over(text))

    def within(self, budget: Budget, text: str) -> Callable[[int], Any]:
        return _here_or_later(text, Finder(self.pattern, True).within(budget, text), self.later.within(budget, text))

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        first = position and self.pattern.match(text, position)
        return chain([first], self.later.scan(text, first.end())) if first else self.later.scan(text, position)


def _here_or_later(text: str, here: Callable[[int], Any], later: Callable[[int], Any]) -> Callable[[int], Any]:
    return lambda position: here(position) or (later(position + 1) if position < len(text) else None)
