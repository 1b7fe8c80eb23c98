"""FUZZY: text within a number of edits of a word."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import regex

from beryl_runtime.text.edit_distance import EditTable, restricted_distances
from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.words.edges import is_word_character, is_word_edge
from beryl_runtime.words.fuzzy_pieces import FuzzyPrefilter, PieceOccurrences

_FUZZY_STEPS_PER_TICK = 2048
_MARKS_AT_A_TIME = 1024


class FuzzyWord:
    """Edits count the equivalence's units. One word can serve many threads.

    With `words`, only whole words match. `only` is a regex for the units of the subject that an edit may bring in.
    """

    def __init__(
        self, word: str, edits: int, transpose: bool, equivalence: Equivalence, *, words: bool = False, only: str = ""
    ) -> None:
        self.words, self.only = words, regex.compile(only, regex.V0) if only else None
        self.word, self.edits, self.transpose, self.equivalence = word, edits, transpose, equivalence
        self._keys = equivalence.keys(word)
        self._table = EditTable(self._keys, transpose)
        self._is_one_to_one = equivalence.is_one_to_one
        self._stray_marks = ""

    def next_start(self, text: str, start: int, limit: int) -> int:
        """The first position from `start` on at which a search stops, or -1. For repeated calls use `searcher`.

        A search passes over a start whose best match holds a later start that needs fewer edits.
        """
        return self.searcher(text, limit)(start)

    def searcher(
        self, text: str, limit: int, tick: Callable[[], None] | None = None, selective: bool = True
    ) -> Callable[[int], int]:
        """`next_start` for one subject, in linear time overall. It calls `tick` every few thousand steps.

        Unless it is `selective`, it passes over no start that has a match.
        """
        return _FuzzySearch(self, text, min(limit, len(text)), tick, selective).next_start

    def matches_at(self, text: str, start: int, limit: int, cache: dict[Any, Any]) -> list[tuple[int, int]]:
        """`ranked_matches` for one start after another. `cache` belongs to the subject."""
        if (last := self.last_alike(text, start, limit, cache)) == start:
            return self.ranked_matches(text, start, limit)
        if cache.get((self, "matches"), [None])[0] != (last, limit):
            cache[self, "matches"] = (last, limit), self.ranked_matches(text, last, limit)
        return list(cache[self, "matches"][1])

    def last_alike(self, text: str, start: int, limit: int, cache: dict[Any, Any]) -> int:
        """In a pile of combining marks all starts have the same matches, and the last is the cheapest to try."""
        if not self.equivalence.attaches_marks or start >= limit or text[start].isascii():
            return start
        if self.only or (self.words and is_word_edge(text, start)):
            return start
        low, high = cache.get((self, "pile"), (0, 0))
        if not low <= start < high:
            if not self._is_stray_mark(text[start]):
                return start
            low, high = self._pile_edge(text, start, -1) + 1, self._pile_edge(text, start, 1)
            cache[self, "pile"] = low, high
        return int(min(high, limit)) - 1

    def _pile_edge(self, text: str, at: int, step: int) -> int:
        """The first position in this direction that holds no stray mark."""
        while 0 <= at < len(text) and self._is_stray_mark(text[at]):
            near = text[at : at + _MARKS_AT_A_TIME] if step > 0 else text[max(at + 1 - _MARKS_AT_A_TIME, 0) : at + 1]
            at += step * (len(near) - len(near[::step].lstrip(self._stray_marks + text[at])))
        return at

    def _is_stray_mark(self, char: str) -> bool:
        """It attaches to another such mark, and as the base of a unit it is no letter of the word."""
        if char not in self._stray_marks:
            equivalence, base = self.equivalence, self.equivalence.spell(char)[0]
            is_plain = base not in equivalence.rules and all(key[0] != base for key in self._keys)
            is_plain = is_plain and (not self.words or is_word_character(char))
            if not is_plain or equivalence.added_by(char, equivalence.default_rule) is None:
                return False
            self._stray_marks += char
        return True

    @cached_property
    def prefilter(self) -> FuzzyPrefilter:
        return FuzzyPrefilter(self._keys, self.edits, self.transpose, self.equivalence)

    def ranked_matches(self, text: str, start: int, limit: int) -> list[tuple[int, int]]:
        """The edits and the negated end of each match at `start`, so that the least pair is the best match."""
        ranked = self._ranked_by_characters if self._is_one_to_one and not self.only else self._ranked_by_units
        if not self.words:
            return ranked(text, start, limit)
        if start >= limit or not _is_like_edge(text, start, text[start], self.word[0]):
            return []
        last = self.word[-1]
        return [each for each in ranked(text, start, limit) if _is_like_edge(text, -each[1], text[-each[1] - 1], last)]

    def _ranked_by_characters(self, text: str, start: int, limit: int) -> list[tuple[int, int]]:
        length, edits = len(self._keys), self.edits
        ahead = text[start : min(start + length + edits, limit)]
        sizes = range(max(length - edits, 1), len(ahead) + 1)
        if ahead.startswith(self.word):
            return [(abs(size - length), -start - size) for size in sizes]
        keys = map(self.equivalence.spell, ahead) if self.equivalence.case else ahead
        distances = self._table.distances(keys, anchored=True)
        return [(distances[size], -start - size) for size in sizes if distances[size] <= edits]

    def _ranked_by_units(self, text: str, start: int, limit: int) -> list[tuple[int, int]]:
        length, edits = len(self._keys), self.edits
        # The key, start and end of the units that count, and of those that have been skipped since.
        counted: list[tuple[str, int, int]] = []
        skipped: list[tuple[str, int, int]] = []
        found: list[tuple[int, int]] = []
        for key, end, separates in self.equivalence.units(text, start, limit):
            if len(counted) == length + edits:
                break
            (skipped if separates else counted).append((key, start, end))
            start = end
            if not separates:
                skipped.clear()
            elif abs(len(counted) + len(skipped) - length) <= edits:
                # What is skipped between two units counts in a match that ends before the second.
                found.append((self._distances(counted + skipped, text)[-1], -end))
        found += zip(self._distances(counted, text)[1:], [-end for _, _, end in counted], strict=True)
        return [match for match in found if match[0] <= edits]

    def _distances(self, units: list[tuple[str, int, int]], text: str) -> list[int]:
        keys = [key for key, _, _ in units]
        if self.only is None:
            return self._table.distances(keys, anchored=True)
        may_add = [self.only.match(text, start) is not None for _, start, _ in units]
        distances = restricted_distances(self._keys, keys, may_add, self.transpose)
        return [distance if distance < len(keys) + len(self._keys) + 1 else self.edits + 1 for distance in distances]


def _is_like_edge(text: str, position: int, inside: str, wanted: str) -> bool:
    """A whole word starts or ends here, and with a word character `inside` it just if the pattern has one."""
    return is_word_character(inside) == is_word_character(wanted) and is_word_edge(text, position)


class _FuzzySearch:
    """One subject: finds the word's pieces, filters the starts near them, and verifies what is left."""

    def __init__(self, word: FuzzyWord, text: str, limit: int, tick: Callable[[], None] | None, selective: bool):
        self._word, self._prefilter, self._text, self._limit, self._tick = word, word.prefilter, text, limit, tick
        self._first, self._selective = limit, selective
        self._piles: dict[object, object] = {}
        self._last_verdict = -1, False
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
            if (last := self._word.last_alike(text, start, limit, self._piles)) > start:
                if self._stops_at(last, 1):
                    return start
                start = last + 1
                continue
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
        if self._selective and self._word.equivalence.is_one_to_one and not (self._word.words or self._word.only):
            # Any match that starts so shortly before an exact one holds its start, and is passed over.
            exact = window.find(prefilter.skeleton)
            if 0 <= exact < len(prefilter.skeleton) - prefilter.edits:
                return low + exact
        for start, least in zip(range(low, high), prefilter.least_edits(window), strict=False):
            if least <= prefilter.edits and self._stops_at(self._last_alike(start), len(window)):
                return start
        return -1

    def _last_alike(self, start: int) -> int:
        return self._word.last_alike(self._text, start, self._limit, self._piles)

    def _stops_at(self, start: int, steps: int) -> bool:
        if start != self._last_verdict[0]:
            best = self._best(start, steps)
            self._last_verdict = start, best is not None and not (self._selective and self._has_better(start, *best))
        return self._last_verdict[1]

    def _has_better(self, start: int, edits: int, end: int) -> bool:
        """Whether a later start inside this match needs fewer edits."""
        if edits == 0 or end == start + 1:
            return False
        window = self._prefilter.window(self._text, start + 1, end, self._limit)
        self._spend(len(window))
        least, later = self._prefilter.least_edits(window), start
        while later + 1 < min(end, start + 1 + len(least)):
            is_hopeful = least[later - start] < edits
            later = self._last_alike(later + 1)
            if is_hopeful and (best := self._best(later, len(window))) is not None and best[0] < edits:
                return True
        return False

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
