"""FUZZY: text within a number of edits of a word."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from beryl_runtime.prefilter.fuzzy_pieces import FuzzyPrefilter, PieceOccurrences
from beryl_runtime.text.edit_distance import EditTable
from beryl_runtime.text.equivalence import Equivalence

_FUZZY_STEPS_PER_TICK = 2048


class FuzzyWord:
    """Edits count the equivalence's units. One word can serve many threads."""

    def __init__(self, word: str, edits: int, transpose: bool, equivalence: Equivalence) -> None:
        self.word, self.edits, self.transpose, self.equivalence = word, edits, transpose, equivalence
        self._keys = equivalence.keys(word)
        self._table = EditTable(self._keys, transpose)
        self._is_one_to_one = equivalence.is_one_to_one

    def next_start(self, text: str, start: int, limit: int) -> int:
        """The first position from `start` on at which a search stops, or -1. For repeated calls use `searcher`.

        A search passes over a start whose best match holds a later start that needs fewer edits.
        """
        return self.searcher(text, limit)(start)

    def searcher(self, text: str, limit: int, tick: Callable[[], None] | None = None) -> Callable[[int], int]:
        """`next_start` for one subject, in linear time overall. It calls `tick` every few thousand steps."""
        return _FuzzySearch(self, text, min(limit, len(text)), tick).next_start

    @cached_property
    def prefilter(self) -> FuzzyPrefilter:
        return FuzzyPrefilter(self._keys, self.edits, self.transpose, self.equivalence)

    def ranked_matches(self, text: str, start: int, limit: int) -> list[tuple[int, int]]:
        """The edits and the negated end of each match at `start`, so that the least pair is the best match."""
        length, edits = len(self._keys), self.edits
        if not self._is_one_to_one:
            return self._ranked_by_units(text, start, limit)
        ahead = text[start : min(start + length + edits, limit)]
        sizes = range(max(length - edits, 1), len(ahead) + 1)
        if ahead.startswith(self.word):
            return [(abs(size - length), -start - size) for size in sizes]
        keys = map(self.equivalence.spell, ahead) if self.equivalence.case else ahead
        distances = self._table.distances(keys, anchored=True)
        return [(distances[size], -start - size) for size in sizes if distances[size] <= edits]

    def _ranked_by_units(self, text: str, start: int, limit: int) -> list[tuple[int, int]]:
        length, edits = len(self._keys), self.edits
        keys: list[str] = []
        separator: list[str] = []
        ends: list[int] = []
        found: list[tuple[int, int]] = []
        for key, end, separates in self.equivalence.units(text, start, limit):
            if len(keys) == length + edits:
                break
            if not separates:
                separator.clear()
                keys.append(key)
                ends.append(-end)
                continue
            # A match that ends before the second digit does not have the separator between digits, so it counts.
            separator.append(key)
            if len(keys) + len(separator) >= length - edits:
                found.append((self._table.distances(keys + separator, anchored=True)[-1], -end))
        found += zip(self._table.distances(keys, anchored=True)[1:], ends, strict=True)
        return [match for match in found if match[0] <= edits]


class _FuzzySearch:
    """One subject: finds the word's pieces, filters the starts near them, and verifies what is left."""

    __slots__ = ("_first", "_limit", "_occurrences", "_prefilter", "_steps", "_text", "_tick", "_word")

    def __init__(self, word: FuzzyWord, text: str, limit: int, tick: Callable[[], None] | None) -> None:
        self._word, self._prefilter, self._text, self._limit, self._tick = word, word.prefilter, text, limit, tick
        self._first = limit
        self._occurrences: list[PieceOccurrences] = []
        self._steps = 0

    def next_start(self, start: int) -> int:
        prefilter, text, limit = self._prefilter, self._text, self._limit
        if start < self._first:
            # At least doubling the stretch covered keeps falling starts linear.
            self._first = max(min(start, 2 * self._first - limit), 0)
            self._occurrences = [PieceOccurrences(piece, text, self._first, limit) for piece in prefilter.pieces]
        size = narrowest = 2 * prefilter.edits + 1
        while start < limit:
            low = min([piece.earliest_start(start) for piece in self._occurrences]) if prefilter.pieces else start
            if low >= limit:
                break
            if low > start:
                start, size = low, narrowest
            high = min(start + size, limit)
            window = prefilter.window(text, start, high, limit)
            self._spend(len(window))
            if not prefilter.lacks_letters(window) and (found := self._first_stop(window, start, high)) >= 0:
                return found
            # Where candidates crowd, wider blocks keep the windows' overlap from being scanned again and again.
            start, size = high, size * 2 if size < _FUZZY_STEPS_PER_TICK else size
        return -1

    def _first_stop(self, window: str, low: int, high: int) -> int:
        prefilter = self._prefilter
        if self._word.equivalence.is_one_to_one:
            # Any match that starts so shortly before an exact one holds its start, and is passed over.
            exact = window.find(prefilter.skeleton)
            if 0 <= exact < len(prefilter.skeleton) - prefilter.edits:
                return low + exact
        for start, least in zip(range(low, high), prefilter.least_edits(window), strict=False):
            if (
                least <= prefilter.edits
                and (best := self._best(start, len(window)))
                and not self._has_better(start, *best)
            ):
                return start
        return -1

    def _has_better(self, start: int, edits: int, end: int) -> bool:
        """Whether a later start inside this match needs fewer edits."""
        if edits == 0 or end == start + 1:
            return False
        window = self._prefilter.window(self._text, start + 1, end, self._limit)
        self._spend(len(window))
        return any(
            least < edits and (best := self._best(later, len(window))) is not None and best[0] < edits
            for later, least in zip(range(start + 1, end), self._prefilter.least_edits(window), strict=False)
        )

    def _best(self, start: int, steps: int) -> tuple[int, int] | None:
        """The edits and the end of the best match."""
        self._spend(steps)
        best = min(self._word.ranked_matches(self._text, start, self._limit), default=None)
        return None if best is None else (best[0], -best[1])

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _FUZZY_STEPS_PER_TICK and self._tick is not None:
            self._steps = 0
            self._tick()
