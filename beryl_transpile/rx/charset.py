"""Sets of code points."""

from __future__ import annotations

import sys
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, reduce
from operator import or_

import regex

LAST_CODE_POINT = sys.maxunicode
_BEYOND_ASCII = 1 << 128


@dataclass(frozen=True)
class CharSet:
    """Sorted, inclusive ranges that neither overlap nor touch.

    `properties` names the Unicode properties that went into the set. They are only hints for spelling it briefly.
    """

    ranges: tuple[tuple[int, int], ...] = ()
    properties: frozenset[str] = field(default=frozenset(), compare=False)

    @staticmethod
    def of(chars: Iterable[str]) -> CharSet:
        return _listed("".join(chars))

    @staticmethod
    def between(first: str, last: str) -> CharSet:
        return CharSet(((ord(first), ord(last)),))

    @staticmethod
    def from_ranges(ranges: Iterable[tuple[int, int]], properties: frozenset[str] = frozenset()) -> CharSet:
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        return CharSet(tuple(merged), properties)

    @staticmethod
    def union(sets: Iterable[CharSet]) -> CharSet:
        parts = list(sets)
        if len(parts) < 3:
            return reduce(or_, parts) if parts else NO_CHAR
        return _joined(frozenset(parts), frozenset().union(*[part.properties for part in parts]))

    @cached_property
    def _hash(self) -> int:
        return hash(self.ranges)

    def __hash__(self) -> int:
        return self._hash

    def __or__(self, other: CharSet) -> CharSet:
        return _joined((self, other), self.properties | other.properties)

    def __invert__(self) -> CharSet:
        return self._complement

    @cached_property
    def _complement(self) -> CharSet:
        lows = (0, *(high + 1 for _, high in self.ranges))
        highs = (*(low - 1 for low, _ in self.ranges), LAST_CODE_POINT)
        return CharSet(tuple(gap for gap in zip(lows, highs, strict=True) if gap[0] <= gap[1]), self.properties)

    def __and__(self, other: CharSet) -> CharSet:
        return ~(~self | ~other)

    def __sub__(self, other: CharSet) -> CharSet:
        return ~(~self | other)

    def __le__(self, other: CharSet) -> bool:
        return not self.overlaps(~other)

    def overlaps(self, other: CharSet) -> bool:
        if (shared := self._sketch & other._sketch) != _BEYOND_ASCII:
            return shared != 0
        return _overlap(self, other) if len(self.ranges) < len(other.ranges) else _overlap(other, self)

    @cached_property
    def _sketch(self) -> int:
        """A bit for each ASCII member, and one for all others."""
        bits = sum((2 << min(high, 127)) - (1 << low) for low, high in self.ranges[:64] if low < 128)
        return bits | _BEYOND_ASCII * self._meets(128, LAST_CODE_POINT)

    def __contains__(self, char: str) -> bool:
        return self._meets(ord(char), ord(char))

    def __iter__(self) -> Iterator[str]:
        return (chr(code) for low, high in self.ranges for code in range(low, high + 1))

    def __len__(self) -> int:
        return self._size

    @cached_property
    def _size(self) -> int:
        return sum(high - low + 1 for low, high in self.ranges)

    def __bool__(self) -> bool:
        return bool(self.ranges)

    def _meets(self, low: int, high: int) -> bool:
        index = bisect_right(self.ranges, (high, LAST_CODE_POINT))
        return index > 0 and self.ranges[index - 1][1] >= low


@lru_cache(maxsize=4096)
def _listed(chars: str) -> CharSet:
    return CharSet.from_ranges((ord(char), ord(char)) for char in chars)


# Under IGNORE ACCENT each letter brings the same few sets, of hundreds of ranges, to every analysis.
@lru_cache(maxsize=4096)
def _joined(parts: Iterable[CharSet], properties: frozenset[str]) -> CharSet:
    return CharSet.from_ranges((span for part in parts for span in part.ranges), properties)


@lru_cache(maxsize=4096)
def _overlap(few: CharSet, many: CharSet) -> bool:
    return any(many._meets(low, high) for low, high in few.ranges)


NO_CHAR = CharSet()
ANY_CHAR = ~NO_CHAR
ASCII_WORD = CharSet.from_ranges([(48, 57), (65, 90), (95, 95), (97, 122)])
WHITE_SPACE = CharSet.from_ranges(
    [*CharSet.of("\t\n\v\f\r \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000").ranges, (0x2000, 0x200A)],
    frozenset({"White_Space"}),
)


@cache
def unicode_property(name: str) -> CharSet:
    r"""The characters of `\p{name}`, as the `regex` package knows them. Raises `regex.error` for an unknown name."""
    return CharSet(characters_in_class(rf"\p{{{name}}}").ranges, frozenset({name}))


@cache
def characters_in_class(written: str) -> CharSet:
    """Of a class in the syntax of `regex`'s version 1."""
    runs = regex.finditer(f"{written}+", _every_character(), regex.V1)
    return CharSet(tuple((run.start(), run.end() - 1) for run in runs))


@cache
def _every_character() -> str:
    return array("I", range(LAST_CODE_POINT + 1)).tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
