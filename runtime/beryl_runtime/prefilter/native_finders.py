"""Finders that let a native engine pass over a long text. Where it cannot, the `plain` finder does it all."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.engines.alphabet import Alphabet
from beryl_runtime.engines.hyperscan_set import HyperscanSet
from beryl_runtime.engines.pcre2_jit import Pcre2Jit, Pcre2Pattern
from beryl_runtime.prefilter.finder import Finder

# A shorter text does not repay encoding it and the call.
SHORTEST_NATIVE_TEXT = 1_000
_FIRST_BLOCK = 1 << 13
_LARGEST_BLOCK = 1 << 18
# Where Hyperscan reports more often than this, it saves nothing.
_CROWDED_GAP = 100


class Pcre2Finder(Finder):
    """`source` is `pattern` for PCRE2, and `inner` the plain finder's inner literal, if it searches from one.

    `confirming` is `pattern` as it is best tried at one place. With `is_quick`, the plain finder is too fast for
    anything but a copy of the text to be worth making.
    """

    def __init__(
        self, pattern: Any, plain: Finder, confirming: Any, alphabet: Sequence[Any], source: str, worthwhile_gap: int,
        inner: str = "", *, is_quick: bool = False,
    ) -> None:  # fmt: skip
        super().__init__(pattern)
        self.plain, self.confirming, self.worthwhile_gap = plain, confirming, worthwhile_gap
        self.encode = Alphabet(*alphabet).copied if is_quick else Alphabet(*alphabet).encoded
        self.jit, self.inner_jit = Pcre2Jit(source), Pcre2Jit(inner) if inner else None

    def on(self, text: str) -> Finder:
        if len(text) < SHORTEST_NATIVE_TEXT or not self.jit.compiled or (data := self.encode(text)) is None:
            return self.plain
        pattern = Pcre2Pattern(self.pattern, self.confirming, self.jit, data, self.worthwhile_gap)
        if self.inner_jit is None:
            return Finder(pattern)
        plain: Any = self.plain
        inner = plain.inner
        if self.inner_jit.compiled:
            inner = Pcre2Pattern(inner, inner, self.inner_jit, data, self.worthwhile_gap)
        finder: Finder = type(plain)(pattern, plain.literal, inner, plain.before, plain.after, plain.margin)
        return finder

    def over(self, text: str) -> Callable[[int], Any]:
        return self.on(text).over(text)

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        return self.on(text).scan(text, position)


class HyperscanFinder(Finder):
    """Every match holds one of `expressions`, which ends at most `reach` characters after the match starts."""

    def __init__(
        self, pattern: Any, plain: Finder, alphabet: Sequence[Any], expressions: Sequence[str], reach: int
    ) -> None:
        super().__init__(pattern)
        self.plain, self.reach = plain, reach
        self.factors = HyperscanSet([expressions], Alphabet(*alphabet))

    def search(self, text: str) -> Any:
        return self.plain.search(text) if len(text) < SHORTEST_NATIVE_TEXT else self.over(text)(0)

    def within(self, budget: Budget, text: str) -> Callable[[int], Any]:
        """Compiling for Hyperscan cannot be stopped."""
        return self.plain.within(budget, text)

    def over(self, text: str) -> Callable[[int], Any]:
        if len(text) < SHORTEST_NATIVE_TEXT:
            return self.plain.over(text)
        candidates, plain_search = _Candidates(self, text), None

        def search(position: int) -> Any:
            nonlocal plain_search
            if (position := candidates.next_start(position)) > len(text):
                return None
            plain_search = plain_search or self.plain.over(text)
            return plain_search(position)

        return search

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        return self.plain.scan(text, position) if len(text) < SHORTEST_NATIVE_TEXT else self._scan(text, position)

    def _scan(self, text: str, position: int) -> Iterator[Any]:
        candidates, search = _Candidates(self, text), None
        while (position := candidates.next_start(position)) <= len(text):
            if candidates.has_given_up:
                yield from self.plain.scan(text, position)
                return
            search = search or self.plain.over(text)
            if (found := search(position)) is None:
                return
            yield found
            position = found.end()


class _Candidates:
    """Scans ever larger blocks as they are asked for, so that an early match is found early."""

    def __init__(self, finder: HyperscanFinder, text: str) -> None:
        self.factors, self.reach, self.text = finder.factors, finder.reach, text
        self.start = self.stop = 0
        self.size, self.has_given_up = _FIRST_BLOCK, False
        # Counted from `start`, the ends of the expressions in the matches that begin before `stop`.
        self.ends: list[int] = []

    def next_start(self, position: int) -> int:
        """No match starts between the position and this."""
        while not self.has_given_up and position <= len(self.text):
            if not self.start <= position < self.stop:
                self._scan_from(position)
            elif (index := bisect_right(self.ends, position - self.start)) < len(self.ends):
                return max(position, min(self.stop, self.start + self.ends[index] - self.reach))
            else:
                position = self.stop
        return position

    def _scan_from(self, start: int) -> None:
        # Only a scan that goes forward is sure to be linear.
        ends = None if start < self.start else self.factors.ends(self.text[start : start + self.size + self.reach])
        self.has_given_up = ends is None or len(ends) * _CROWDED_GAP > self.size
        self.start, self.stop, self.ends = start, start + self.size, ends or []
        self.size = min(4 * self.size, _LARGEST_BLOCK)
