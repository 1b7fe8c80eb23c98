"""Rules out the places where a fuzzy word cannot start, mostly without a Python step per character.

It compares skeletons: only the bases of the characters, without those that the IGNORE commands may pass over. That
never adds an edit, so the prefilter lets too much through, never too little.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Iterable
from math import comb

import regex

from beryl_runtime.text.edit_distance import EditTable
from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.text.spelling import has_property, variants_by_base

# Shorter pieces abound in prose. If the word can lose its letters in few enough ways, those are searched for instead.
_SHORTEST_TELLING_PIECE = 3
_MOST_SURVIVOR_SETS = 200


def _class_members(chars: Iterable[str]) -> str:
    return "".join(rf"\U{ord(char):08X}" for char in chars)


def _passable_members(equivalence: Equivalence) -> str:
    """The inside of a regex class of all that may be a mark in a unit, invisible, or part of a separator."""
    bases = {key[0] for keys in equivalence.separator_keys for key in keys}
    invisible = r"\p{DI}" * bool(equivalence.lookalikes)
    if not equivalence.attaches_marks:
        return invisible + _class_members("".join(map(equivalence.spellings, bases)))
    marks = equivalence.mark_property
    bases |= {
        base for base in variants_by_base(equivalence.adornments, equivalence.accents) if has_property(base, marks)
    }
    if equivalence.accents:
        bases.update(map(chr, range(0x1161, 0x11C3)))  # Hangul's vowels and finals attach as marks do.
    return rf"{invisible}\p{{{marks}}}" + _class_members("".join(map(equivalence.spellings, bases)))


def split_in_pieces(skeleton: str, edits: int, transpose: bool) -> list[tuple[int, str]]:
    """Pieces with their offsets, so many that one of them outlives the edits. None if the word is too short."""
    count = edits + 1
    if len(skeleton) < count:
        return []
    if transpose and len(skeleton) < count + edits:
        return list(enumerate(skeleton[:count]))  # A swap only moves a single character.
    gap = int(transpose)  # Keeps one swap from spoiling two pieces.
    cuts = [index * (len(skeleton) + gap) // count for index in range(count + 1)]
    return [(cuts[index], skeleton[cuts[index] : cuts[index + 1] - gap]) for index in range(count)]


def _surviving_letters(letters: str, edits: int) -> str:
    """A regex for the first letter and then the others in order, of which `edits` may be lost or kept apart."""
    first, rest = _class_members(letters[0]), letters[1:]
    if len(rest) <= edits:
        return first
    options = "|".join(_surviving_letters(rest[lost:], edits - lost) for lost in range(edits + 1))
    return f"{first}.{{0,{edits}}}(?:{options})" if edits else first + options


class FuzzyPiece:
    """A part of the skeleton, found by `pattern` or else as `text`. The edits may shift it from its `offset`."""

    __slots__ = ("back", "least", "most", "pattern", "text")

    def __init__(self, offset: int, edits: int, text: str, pattern: str = "", passable: str = "") -> None:
        self.text = text
        self.least, self.most = max(offset - edits, 0), offset + edits
        self.pattern = regex.compile(pattern) if pattern else None
        back = f"(?r)[{passable}]*+(?:[^{passable}][{passable}]*+){{0,{self.most}}}"
        self.back = regex.compile(back) if passable else None


def _choose_pieces(
    skeleton: str, edits: int, transpose: bool, equivalence: Equivalence, passable: str
) -> list[FuzzyPiece]:
    """Every match holds one of them."""
    parts = split_in_pieces(skeleton, edits, transpose)
    if passable:
        classes = {base: f"[{_class_members(equivalence.spellings(base))}]" for base in set(skeleton)}
        gap = f"[{passable}]*+"
        return [FuzzyPiece(at, edits, part, gap.join(classes[base] for base in part), passable) for at, part in parts]
    flags = "(?V0si)" if equivalence.case else "(?V0s)"
    if (
        any(len(part) < _SHORTEST_TELLING_PIECE for _, part in parts)
        and comb(len(skeleton), edits) <= _MOST_SURVIVOR_SETS
    ):
        tails = enumerate(skeleton[lost:] for lost in range(edits + 1))
        return [FuzzyPiece(lost, edits, tail, flags + _surviving_letters(tail, edits - lost)) for lost, tail in tails]
    return [FuzzyPiece(at, edits, part, flags + _class_members(part) if equivalence.case else "") for at, part in parts]


class PieceOccurrences:
    """Where one piece stands in one subject. It remembers them, so starts may come in any order at no extra cost."""

    __slots__ = ("_earliest", "_first", "_latest", "_limit", "_piece", "_text")

    def __init__(self, piece: FuzzyPiece, text: str, first: int, limit: int) -> None:
        self._piece, self._text, self._first, self._limit = piece, text, first, limit
        # For each occurrence, the starts of the matches that it may be part of.
        self._earliest, self._latest = array("q"), array("q", [first - 1])

    def earliest_start(self, start: int) -> int:
        """The lowest start that the first occurrence in reach of `start` allows; the limit if there is none."""
        latest = self._latest
        while latest[-1] < start:
            self._find_next()
        return self._earliest[bisect_left(latest, start) - 1]

    def _find_next(self) -> None:
        piece, text, limit = self._piece, self._text, self._limit
        since = self._latest[-1] + 1 + piece.least
        if piece.pattern is None:
            at = text.find(piece.text, since, limit)
        else:
            at = found.start() if (found := piece.pattern.search(text, since, limit)) else -1
        if at < 0:
            earliest = latest = limit
        else:
            before = piece.back and piece.back.match(text, self._first, at)
            earliest, latest = before.start() if before else at - piece.most, at - piece.least
        self._earliest.append(earliest)
        self._latest.append(latest)


class FuzzyPrefilter:
    """All that is worked out once for a word."""

    def __init__(self, keys: list[str], edits: int, transpose: bool, equivalence: Equivalence) -> None:
        passable = _passable_members(equivalence)
        self._passable = regex.compile(f"[{passable}]++") if passable else None
        self.skeleton = self._without_passable("".join(key[0] for key in keys))
        self.edits = edits
        self.pieces = _choose_pieces(self.skeleton, edits, transpose, equivalence, passable)
        self._letters = frozenset(self.skeleton)
        self._bases = {
            ord(char): base for base in self._letters for char in equivalence.spellings(base) if char != base
        }
        self._backwards = EditTable(self.skeleton[::-1], transpose)
        self._longest = len(self.skeleton) + edits
        self._ahead = regex.compile(f"(?:[{passable}]*+[^{passable}]){{0,{self._longest}}}") if passable else None

    def window(self, text: str, low: int, high: int, limit: int) -> str:
        """The text that matches starting in `[low, high)` can reach, with the word's letters reduced to their bases."""
        ahead = self._ahead and self._ahead.match(text, high - 1, limit)
        window = text[low : max(ahead.end(), high) if ahead else min(max(high - 1 + self._longest, high), limit)]
        return window.translate(self._bases) if self._bases else window

    def lacks_letters(self, window: str) -> bool:
        """Each letter of the word that the window lacks costs an edit."""
        return len(self._letters.difference(window)) > self.edits

    def least_edits(self, window: str) -> list[int]:
        """For each place in the window, a number of edits that no match starting there undercuts."""
        skeleton = self._without_passable(window)
        distances = self._backwards.distances(reversed(skeleton), anchored=False)
        if self._passable is None or len(skeleton) == len(window):
            return distances[:0:-1]
        least: list[int] = []
        for found in self._passable.finditer(window):
            least += [distances.pop() for _ in range(found.start() - len(least))]
            least += distances[-1:] * (found.end() - found.start())
        return least + distances[:0:-1]

    def _without_passable(self, text: str) -> str:
        return self._passable.sub("", text) if self._passable else text
