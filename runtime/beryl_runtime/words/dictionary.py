"""Dictionaries and long lists. An index proposes entries, and each is then compared as an EQ's text would be."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from functools import cached_property, lru_cache

import regex

from beryl_runtime.budget import Budget
from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.words.edges import WORD_CHARACTER, is_word_edge
from beryl_runtime.words.fuzzy_search import FuzzyWord
from beryl_runtime.words.indexes import CharacterTable, PieceIndex, PrefixIndex
from beryl_runtime.words.rows import WHITE_SPACE_RUN, cells_of_row, with_single_spaces
from beryl_runtime.words.sieve import EntrySieve
from beryl_runtime.words.spacing import SingleSpaced

# The end, the edits and the entry's rank.
EntryMatch = tuple[int, int, int]
_FIRST_READ = 32
_CHARACTERS_READ_IN_A_STEP = 16
_STEPS_TO_COMPARE = 8
_STARTS_BETWEEN_CHECKS = 256


class Prose:
    """One subject, and what all dictionaries share of it."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def spaced(self) -> SingleSpaced:
        return SingleSpaced(self.text)


class Dictionary:
    """`table` is as `rows.py` says. With `words`, only whole words match. One dictionary can serve many threads.

    At one start the longest entry comes first. In a list `as_written`, white space is text like any other, and the
    entries come in their order.
    """

    def __init__(
        self, table: str, equivalence: Equivalence | None = None, *, words: bool = False, as_written: bool = False
    ) -> None:
        header, *self.rows = table.split("\n")
        self.columns = cells_of_row(header)[1:]
        self.equivalence, self.words, self.as_written = equivalence or Equivalence(), words, as_written
        self.bases, self.spelt = CharacterTable(self._base_of), CharacterTable(self.equivalence.spell)
        entries = [cells_of_row(row)[0] for row in self.rows] if "\t" in table or "\\" in table else self.rows
        # Where an entry is its own skeleton, one string serves as both.
        self._index(entries, [each if (bases := each.translate(self.bases)) == each else bases for each in entries])

    def _base_of(self, char: str) -> str:
        base = self.equivalence.base_of(char)
        return "" if not self.as_written and WHITE_SPACE_RUN.match(base) else base

    def _index(self, entries: list[str], skeletons: list[str]) -> None:
        self.prefixes = PrefixIndex(skeletons)
        self.openers = {self.equivalence.spell(char)[0] for char in {entry[0] for entry in entries}}
        self.sieve = EntrySieve(skeletons, self.bases, self.spelt, self.openers, self.words)

    def entry(self, rank: int) -> str:
        """As it is compared."""
        listed = cells_of_row(self.rows[rank])[0]
        return listed if self.as_written else with_single_spaces(listed)

    def search(
        self, prose: Prose, position: int, limit: int, budget: Budget, selective: bool
    ) -> tuple[int, list[EntryMatch]]:
        """The first start from this position on that has matches, or -1; and those matches."""
        for count, start in enumerate(self.candidates(prose.text, position, limit, budget), 1):
            if found := self.matches_at(prose, start, limit, budget, selective):
                return start, found
            if not count % _STARTS_BETWEEN_CHECKS:
                budget.check()
        return -1, []

    def candidates(self, text: str, position: int, limit: int, budget: Budget) -> Iterator[int]:
        return self.sieve.starts(text, position, limit, budget)

    def matches_at(self, prose: Prose, start: int, limit: int, budget: Budget, selective: bool) -> list[EntryMatch]:
        """In order of preference. If `selective`, as a search sees them: without those that it passes over."""
        text, index, size = prose.text, self.prefixes, _FIRST_READ
        if start >= limit or self.spelt[ord(text[start])][0] not in self.openers:
            return []
        ahead = text[start : min(start + size, limit)].translate(self.bases)
        while start + size < limit and index.could_go_on(ahead):
            budget.spend((size := size * 4) // _CHARACTERS_READ_IN_A_STEP)
            ahead = text[start : min(start + size, limit)].translate(self.bases)
        if not (ranks := index.ranks_at(ahead)) or (self.words and not is_word_edge(text, start)):
            return []
        budget.spend(len(ranks) * _STEPS_TO_COMPARE)
        ends = ((self._end_of(self.entry(rank), prose, start, limit), 0, rank) for rank in sorted(ranks))
        found = [each for each in ends if each[0] >= 0 and (not self.words or is_word_edge(text, each[0]))]
        return found if self.as_written else sorted(found, key=lambda each: -each[0])

    def _end_of(self, entry: str, prose: Prose, start: int, limit: int) -> int:
        text, equivalence, end = prose.text, self.equivalence, start + len(entry)
        # Most entries stand in the text letter for letter, with no mark after them.
        is_plain = equivalence.is_one_to_one or (entry.isascii() and text[start : end + 1].isascii())
        if is_plain and end <= limit and text[start:end].translate(self.spelt) == entry.translate(self.spelt):
            return end
        if self.as_written:
            return equivalence.end_of(entry, text, start, limit)
        spaced = prose.spaced
        end = equivalence.end_of(entry, spaced.text, spaced.place_of(start), spaced.place_of(limit))
        return end if end < 0 else spaced.as_written(end)


class FuzzyDictionary(Dictionary):
    """Whole words within `edits` of an entry, or with `percent` within that share of its length."""

    def __init__(
        self, table: str, equivalence: Equivalence | None = None, *, edits: int, percent: int = 0,
        transpose: bool = False, only: str = "",
    ) -> None:  # fmt: skip
        self.edits, self.percent, self.transpose, self.only = edits, percent, transpose, only
        self._word_or_sign = regex.compile(rf"{WORD_CHARACTER}++|\S", regex.V1)
        self.fuzzy_word = lru_cache(maxsize=1 << 10)(self._fuzzy_word)
        super().__init__(table, equivalence, words=True)

    def _index(self, entries: list[str], skeletons: list[str]) -> None:
        self.lengths = array("I", map(self.equivalence.length_of, map(with_single_spaces, entries)))
        allowed = bytes(map(self._allowed, self.lengths))
        self.pieces = PieceIndex(skeletons, allowed, self.transpose)

    def _allowed(self, length: int) -> int:
        return length * self.percent // 100 if self.percent else self.edits * (length > self.edits)

    def _fuzzy_word(self, rank: int) -> FuzzyWord:
        edits = self.pieces.edits[rank]
        return FuzzyWord(self.entry(rank), edits, self.transpose, self.equivalence, words=True, only=self.only)

    def candidates(self, text: str, position: int, limit: int, budget: Budget) -> Iterator[int]:
        return (word.start() for word in self._word_or_sign.finditer(text, position, limit))

    def matches_at(self, prose: Prose, start: int, limit: int, budget: Budget, selective: bool) -> list[EntryMatch]:
        if start >= limit or not is_word_edge(prose.text, start) or WHITE_SPACE_RUN.match(prose.text, start, start + 1):
            return []
        index, size = self.pieces, 2 * self.pieces.reach
        while len(ahead := prose.text[start : min(start + size, limit)].translate(self.bases)) < index.reach:
            if start + size >= limit:
                break
            size *= 4
        budget.spent += size // _CHARACTERS_READ_IN_A_STEP
        found = []
        for rank in index.ranks_at(ahead, budget):
            spaced, word = prose.spaced, self.fuzzy_word(rank)
            text, low, high = spaced.text, spaced.place_of(start), spaced.place_of(limit)
            edits, end = _best_match(word, text, low, high, budget)
            later = range(low + 1, end) if selective and edits else ()
            if end >= 0 and not any(_best_match(word, text, each, high, budget)[0] < edits for each in later):
                found.append((spaced.as_written(end), edits, rank))
        return sorted(found, key=lambda each: (2 * each[1] - self.lengths[each[2]], *each[1:]))


def _best_match(word: FuzzyWord, text: str, start: int, limit: int, budget: Budget) -> tuple[int, int]:
    """Its edits and its end, in a text with single spaces. Without one, too many edits and -1."""
    if text[start] == " " or not is_word_edge(text, start):
        return word.edits + 1, -1
    budget.spend(_STEPS_TO_COMPARE + 2 * len(word.word))
    matches = (each for each in word.ranked_matches(text, start, limit) if text[-each[1] - 1] != " ")
    edits, negated_end = min(matches, default=(word.edits + 1, 1))
    return edits, -negated_end
