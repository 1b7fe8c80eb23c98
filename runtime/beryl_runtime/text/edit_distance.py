"""Edit distance by Myers's bit-parallel method, with Hyyrö's term for swaps."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


class EditTable:
    """Measures texts against one word: Levenshtein distance, or with `transpose` optimal string alignment."""

    __slots__ = ("_length", "_places", "_transpose")

    def __init__(self, word: Sequence[str], transpose: bool) -> None:
        self._length = len(word)
        self._transpose = transpose
        self._places: dict[str, int] = {}
        for index, key in enumerate(word):
            self._places[key] = self._places.get(key, 0) | 1 << index

    def distances(self, text: Iterable[str], anchored: bool) -> list[int]:
        """For each prefix of the text, the empty one first: its distance or, if not `anchored`, its best suffix's."""
        places, transpose, distance = self._places.get, self._transpose, self._length
        top = 1 << distance
        rises = every = top - 1
        falls = level = previous = 0
        found = [distance]
        for key in text:
            equal = places(key, 0)
            swapped = (~level & equal) << 1 & previous if transpose else 0
            level = (((equal & rises) + rises) ^ rises | equal | falls | swapped) & every
            grows = (falls | every ^ (level | rises)) << 1 | anchored
            shrinks = (level & rises) << 1
            if grows & top:
                distance += 1
            elif shrinks & top:
                distance -= 1
            rises = (shrinks | ~(level | grows)) & every
            falls = level & grows
            previous = equal
            found.append(distance)
        return found


def restricted_distances(
    word: Sequence[str], text: Sequence[str], may_add: Sequence[bool], transpose: bool
) -> list[int]:
    """As anchored `EditTable.distances`, where an edit can insert or substitute only the keys that `may_add` marks."""
    impossible = 2 * (len(word) + len(text) + 1)
    older = column = list(range(len(word) + 1))
    found = [len(word)]
    for at, key in enumerate(text):
        cost = 1 if may_add[at] else impossible
        following = [column[0] + cost]
        for index, wanted in enumerate(word):
            best = min(following[index] + 1, column[index + 1] + cost, column[index] + cost * (key != wanted))
            if transpose and at and index and key == word[index - 1] and text[at - 1] == wanted:
                best = min(best, older[index - 1] + 1)
            following.append(best)
        older, column = column, following
        found.append(column[-1])
    return found
