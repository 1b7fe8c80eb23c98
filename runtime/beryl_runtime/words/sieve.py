"""Passes over the places at which no entry of a dictionary starts, in the compiled core if that is there.

It compares skeletons, as `indexes.py` does, and errs towards more.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from beryl_runtime.budget import Budget
from beryl_runtime.loading import compiled_core
from beryl_runtime.words.edges import is_word_character, is_word_edge
from beryl_runtime.words.indexes import CharacterTable

# Stretches of text double in length, so that an early match is found early. The timeout is checked after each.
_FIRST_SIFTED = 32
_MOST_SIFTED_AT_A_TIME = 1 << 14
_LONGEST_HEAD = 12


class EntrySieve:
    """`bases` makes a skeleton of a text. An entry starts with a character that is `spelt` as one of `openers`."""

    def __init__(
        self, skeletons: Sequence[str], bases: CharacterTable, spelt: CharacterTable, openers: Collection[str],
        words: bool,
    ) -> None:  # fmt: skip
        self.bases, self.spelt, self.openers, self.words = bases, spelt, openers, words
        self.in_core = (core := compiled_core()) and core.Sieve(tuple(skeletons), self._described, words)
        self.head_length = min(_LONGEST_HEAD, min(map(len, skeletons)))
        self.heads = set() if self.in_core else {skeleton[: self.head_length] for skeleton in skeletons}

    def _described(self, char: str) -> int:
        """As `core/src/searching/sieve.c` takes it."""
        base, opens = self.bases[ord(char)], self.spelt[ord(char)][0] in self.openers
        return ord(base or "\0") << 4 | is_word_character(char) << 2 | opens << 1 | bool(base)

    def starts(self, text: str, position: int, limit: int, budget: Budget) -> Iterator[int]:
        size = _MOST_SIFTED_AT_A_TIME if self.in_core else _FIRST_SIFTED
        while position < limit:
            stop = min(position + size, limit)
            if not self.in_core:
                yield from self._by_heads(text, position, stop)
            while self.in_core and (position := self.in_core.next_start(text, position, stop, limit)) < stop:
                yield position
                position += 1
            budget.spend(0)
            position, size = stop, min(2 * size, _MOST_SIFTED_AT_A_TIME)

    def _by_heads(self, text: str, low: int, high: int) -> list[int]:
        """In Python only the first few bases are compared, and not where they run past the stretch."""
        bases, heads, length, stretch = self.bases, self.heads, self.head_length, text[low:high]
        skeleton = text[low : high + 2 * length].translate(bases)
        baseless = {char for char in set(stretch) if not bases[ord(char)]}
        places = [at for at, char in enumerate(stretch, low) if char not in baseless] if baseless else range(low, high)
        unsure = len(skeleton) - length
        found = [at for index, at in enumerate(places) if skeleton[index : index + length] in heads or index > unsure]
        if opening := {char for char in baseless if self.spelt[ord(char)][0] in self.openers}:
            found = sorted([*found, *(at for at, char in enumerate(stretch, low) if char in opening)])
        return [at for at in found if is_word_edge(text, at)] if self.words else found
