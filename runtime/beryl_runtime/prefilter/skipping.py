"""Finders that pass over hopeless text faster than a regex engine does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from beryl_runtime.prefilter.finder import Finder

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

    def over(self, text: str) -> Callable[..., Any]:
        nowhere, search_from, word_searches = len(text) + 1, self.pattern.search, self.word_searches
        places, asked = [-1] * len(word_searches), 0

        def search(position: int, **limits: float) -> Any:
            nonlocal asked
            if position < asked:
                places[:] = [-1] * len(places)
            asked = position
            while (nearest := min(places)) < position:
                index = places.index(nearest)
                found = word_searches[index](text, position)
                places[index] = found.start() if found else nowhere
            return None if nearest == nowhere else search_from(text, nearest, **limits)

        return search


class ReverseInnerFinder(SkippingFinder):
    """For a pattern with a literal inside: finds that `inner`, and backs up over what `before` matches in reverse."""

    worthwhile_gap = 40

    def __init__(self, pattern: Any, literal: str, inner: Any, before: Any) -> None:
        super().__init__(pattern)
        self.literal, self.inner, self.before = literal, inner, before

    def over(self, text: str) -> Callable[..., Any]:
        next_inner, back_up, search_from = self.inner.search, self.before.match, self.pattern.search
        # `str.find` is far faster than any engine for one character, and no faster for several.
        character = self.literal if len(self.literal) == 1 else None

        def search(position: int, **limits: float) -> Any:
            at = position if character is None else text.find(character, position)
            if at < 0 or (inner := next_inner(text, at)) is None:
                return None
            return search_from(text, back_up(text, position, inner.start()).start(), **limits)

        return search


class RunFinder(SkippingFinder):
    """For a pattern whose match is `length` or more of some `characters`: finds such runs in a translated copy.

    Every character beyond Latin-1 counts as "?".
    """

    worthwhile_gap = 100

    def __init__(self, pattern: Any, characters: str, length: int) -> None:
        super().__init__(pattern)
        self.table = bytes(chr(code) in characters for code in range(256))
        self.run = b"\1" * length

    def over(self, text: str) -> Callable[..., Any]:
        block, base = b"", 0

        def search(position: int, **limits: float) -> Any:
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
                    if found := self.pattern.search(text, base + start, base + end, **limits):
                        return found
                    position = base + end
                elif start > 0:
                    position, block = base + start, b""
                else:
                    return self.pattern.search(text, base, **limits)
            return None

        return search


class FirstHeadFinder(SkippingFinder):
    """For a `head` of fixed length followed by any text: if the match fails at the first head, it fails at all."""

    def __init__(self, pattern: Any, head: Any) -> None:
        super().__init__(pattern)
        self.head = head

    def over(self, text: str) -> Callable[..., Any]:
        def search(position: int, **limits: float) -> Any:
            head = self.head.search(text, position)
            return head and self.pattern.match(text, head.start(), **limits)

        return search
