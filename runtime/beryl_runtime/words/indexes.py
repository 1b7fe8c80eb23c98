"""Indexes that say which entries of a dictionary are worth comparing at a place. They err towards more.

Both hold *skeletons*: the bases of an entry's characters, without all that a comparison may pass over. Equal texts
have equal skeletons, and taking skeletons never adds an edit.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence

from beryl_runtime.words.fuzzy_pieces import split_in_pieces

_MOST_CHARACTERS_KEPT = 1 << 16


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

    def __init__(self, skeletons: Sequence[str], edits: Sequence[int], transpose: bool) -> None:
        self.skeletons, self.edits = skeletons, edits
        # The pieces with one offset, length and greatest shift share a table, which gives the last slot for each.
        # A slot has the rank of an entry, and the slot before it that has the same piece.
        tables: dict[tuple[int, int, int], dict[str, int]] = {}
        cuts: dict[tuple[int, int], list[tuple[dict[str, int], int, int]]] = {}
        self.ranks, self.earlier = array("I", [0]), array("I", [0])
        for rank, skeleton in enumerate(skeletons):
            if (shape := (len(skeleton), edits[rank])) not in cuts:
                pieces = _piece_places(*shape, transpose)
                cuts[shape] = [(tables.setdefault(each, {}), each[0], each[0] + each[1]) for each in pieces]
            for table, low, high in cuts[shape]:
                self.earlier.append(table.get(piece := skeleton[low:high], 0))
                table[piece] = len(self.ranks)
                self.ranks.append(rank)
        self.probes = [
            (table, slice(start, start + length))
            for (offset, length, shift), table in tables.items()
            for start in range(max(offset - shift, 0), offset + shift + 1)
        ]
        self.reach = max(map(sum, cuts))

    def ranks_at(self, ahead: str) -> set[int]:
        """Of the entries that have a piece in its place in the text."""
        found = set()
        for slot in [table[piece] for table, place in self.probes if (piece := ahead[place]) in table]:
            while slot:
                found.add(self.ranks[slot])
                slot = self.earlier[slot]
        return found

    def has_its_letters(self, rank: int, ahead: str) -> bool:
        """Each letter that the text lacks costs an edit."""
        skeleton, edits = self.skeletons[rank], self.edits[rank]
        return len(set(skeleton).difference(ahead[: len(skeleton) + edits])) <= edits


def _piece_places(length: int, edits: int, transpose: bool) -> list[tuple[int, int, int]]:
    """The offset, length and greatest shift of each piece. A skeleton that is too short to cut has one empty piece."""
    pieces = split_in_pieces("." * length, edits, transpose) or [(0, "")]
    may_be_swapped = transpose and length <= 2 * edits
    return [(offset, len(piece), edits if may_be_swapped else index) for index, (offset, piece) in enumerate(pieces)]
