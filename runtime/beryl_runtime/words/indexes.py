"""Indexes that say which entries of a dictionary are worth comparing at a place. They err towards more.

Both hold *skeletons*: the bases of an entry's characters, without all that a comparison may pass over. Equal texts
have equal skeletons, and taking skeletons never adds an edit.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import repeat
from operator import add

from beryl_runtime.budget import Budget
from beryl_runtime.loading import compiled_core
from beryl_runtime.text.edit_distance import EditTable
from beryl_runtime.words.fuzzy_pieces import split_in_pieces

_MOST_CHARACTERS_KEPT = 1 << 16
_BITS_IN_A_MASK = 240
_LOOKS_IN_A_STEP = 8
_COMPARED_AT_A_TIME = 1_024


class CharacterTable(dict[int, str]):
    """A table for `str.translate` that fills itself."""

    def __init__(self, meaning: Callable[[str], str]) -> None:
        self.meaning = meaning

    def __missing__(self, code: int) -> str:
        meant = self.meaning(chr(code))
        return self.setdefault(code, meant) if len(self) < _MOST_CHARACTERS_KEPT else meant


class PrefixIndex:
    """The skeletons in sorted order, which is a trie that takes no room of its own."""

    def __init__(self, skeletons: Sequence[str]) -> None:
        self.ranks = array("I", sorted(range(len(skeletons)), key=skeletons.__getitem__))
        self.skeletons = [skeletons[rank] for rank in self.ranks]
        self.shortest = min(map(len, skeletons))

    def could_go_on(self, ahead: str) -> bool:
        """Whether a longer skeleton starts with this text."""
        after = bisect_right(self.skeletons, ahead)
        return after < len(self.skeletons) and self.skeletons[after].startswith(ahead)

    def ranks_at(self, ahead: str) -> list[int]:
        """Of the skeletons that the text starts with. Each is a prefix of the last one that sorts before the text."""
        skeletons, high = self.skeletons, len(self.skeletons)
        found: list[int] = []
        while len(ahead) >= self.shortest and (high := bisect_right(skeletons, ahead, 0, high)):
            before, shared = skeletons[high - 1], 0
            if ahead.startswith(before):
                low = bisect_left(skeletons, before, 0, high)
                found += self.ranks[low:high]
                ahead, high = before, low
                continue
            while before[shared] == ahead[shared]:
                shared += 1
            ahead = ahead[:shared]
        return found


class PieceIndex:
    """A skeleton that allows k edits is cut into k + 1 pieces, and a match holds one of them whole.

    Some piece that is whole has no more edits before it than pieces, so it is shifted by no more than that. This is the
    partition of Li, Deng, Wang and Feng's Pass-Join.
    """

    def __init__(self, skeletons: Sequence[str], edits: bytes, transpose: bool) -> None:
        self.skeletons, self.edits, self.transpose = tuple(skeletons), edits, transpose
        # The pieces with one offset, length and greatest shift share a table. Each has a rank, or a list of several.
        tables: dict[tuple[int, int, int], dict[str, int | list[int]]] = {}
        cuts: dict[tuple[int, int], list[tuple[dict[str, int | list[int]], slice]]] = {}
        for rank, skeleton in enumerate(skeletons):
            if (shape := (len(skeleton), edits[rank])) not in cuts:
                pieces = _piece_places(*shape, transpose)
                cuts[shape] = [(tables.setdefault(each, {}), slice(each[0], each[0] + each[1])) for each in pieces]
            for table, place in cuts[shape]:
                if isinstance(known := table.setdefault(skeleton[place], rank), list):
                    known.append(rank)
                elif known != rank:
                    table[skeleton[place]] = [known, rank]
        by_place: dict[tuple[int, int], list[dict[str, int | list[int]]]] = {}
        for (offset, length, shift), table in tables.items():
            for start in range(max(offset - shift, 0), offset + shift + 1):
                by_place.setdefault((start, start + length), []).append(table)
        self.probes = [(slice(*place), sharing) for place, sharing in by_place.items()]
        self.probe_count, self.reach = sum(map(len, by_place.values())), max(map(sum, cuts))
        self.core = compiled_core()
        self.pairs = _PairFilter(() if self.core else skeletons)

    def ranks_at(self, ahead: str, budget: Budget) -> set[int]:
        """Of the entries that are within their edits of a prefix of the text. The core may let a long one through."""
        ranks: list[int] = []
        for place, sharing in self.probes:
            piece = ahead[place]
            for table in sharing:
                if piece in table:
                    ranks += held if isinstance(held := table[piece], list) else [held]
        budget.spend((self.probe_count + len(ranks)) // _LOOKS_IN_A_STEP)
        found: set[int] = set()
        for low in range(0, len(ranks), _COMPARED_AT_A_TIME):
            some = tuple(ranks[low : low + _COMPARED_AT_A_TIME])
            if self.core:
                found.update(self.core.near(some, self.skeletons, self.edits, ahead, self.transpose))
            else:
                found.update(self._near(some, ahead[: self.reach]))
            budget.spend(0)
        return found

    def _near(self, ranks: Sequence[int], ahead: str) -> Iterator[int]:
        for rank in self.pairs.passing(ranks, self.edits, ahead, 2 + self.transpose):
            skeleton, edits = self.skeletons[rank], self.edits[rank]
            reached = ahead[: len(skeleton) + edits]
            # Each letter that the text lacks costs an edit, and is quicker to count.
            has_letters = len(set(skeleton).difference(reached)) <= edits
            if has_letters and min(EditTable(skeleton, self.transpose).distances(reached, anchored=True)) <= edits:
                yield rank


class _PairFilter:
    """Many names share a piece, and Python is slow to count edits. So each has a bit mask of its pairs of letters."""

    def __init__(self, skeletons: Sequence[str]) -> None:
        bits: defaultdict[str, int] = defaultdict(lambda: 1 << len(bits) % _BITS_IN_A_MASK)
        self.masks = [sum(set(map(bits.__getitem__, map(add, each, each[1:])))) for each in skeletons]
        self.bits = dict(bits)

    def passing(self, ranks: Sequence[int], edits: bytes, ahead: str, spoilt: int) -> set[int]:
        """One edit can spoil so many pairs."""
        masks, absent = self.masks, ~sum(set(map(self.bits.get, map(add, ahead, ahead[1:]), repeat(0))))
        return {rank for rank in ranks if (masks[rank] & absent).bit_count() <= edits[rank] * spoilt}


def _piece_places(length: int, edits: int, transpose: bool) -> list[tuple[int, int, int]]:
    """The offset, length and greatest shift of each piece. A skeleton that is too short to cut has one empty piece."""
    pieces = split_in_pieces("." * length, edits, transpose) or [(0, "")]
    may_be_swapped = transpose and length <= 2 * edits
    return [(offset, len(piece), edits if may_be_swapped else index) for index, (offset, piece) in enumerate(pieces)]
