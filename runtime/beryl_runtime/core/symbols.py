"""The core's alphabet. A set of symbols is an `int`, with a bit for each.

A character up to 255 is its own symbol, and the two ends of a text are `EDGE`. Other characters share a symbol wherever
the regex cannot tell them apart.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache

import regex

EDGE = 1 << 256
_CODE_POINTS = 0x110000
_MOST_SYMBOLS = 2_000
_CHARACTER = r"\\x..|\\u.{4}|\\U.{8}|\\[^0-9A-Za-z]|\\[fnrt]|[^\\]"
_CLASS_ENTRY = re.compile(rf"(?s)({_CHARACTER})(?:-({_CHARACTER}))?|.")
_BITS_AS_BYTES = bytes.maketrans(b"01", b"\0\1")
# A guess at how much of prose, code and logs each of these characters is.
_SHARES = {
    " ": 0.15, "etao": 0.07, "insrh": 0.05, "ldcum\n": 0.025, "fpgwyb0123456789": 0.013, "vk.,:-/_=\"'()": 0.008,
    "jqxzABCDEFGHIJKLMNOPQRSTUVWXYZ\t\r!#$%&*+;<>?@[\\]^`{|}~": 0.002,
}  # fmt: skip

# From the first code point of each, up to the first after it.
CodeRanges = list[tuple[int, int]]


class UnsupportedRegex(Exception):
    """The core has no program for this regex, and so the pure path runs it."""


def _code_point(written: str) -> int:
    if len(written) > 2:
        return int(written.lstrip("\\xuU"), 16)
    return ord({r"\f": "\f", r"\n": "\n", r"\r": "\r", r"\t": "\t"}.get(written, written[-1]))


@cache
def _all_characters() -> str:
    """Put together byte by byte, which is ten times as fast as calling `chr`."""
    units = bytearray(4 * _CODE_POINTS)
    units[0::4] = bytes(range(256)) * (_CODE_POINTS >> 8)
    units[1::4] = b"".join(bytes([byte]) * 256 for byte in range(256)) * 17
    units[2::4] = b"".join(bytes([plane]) * 65_536 for plane in range(17))
    return units.decode("utf-32-le", "surrogatepass")


@lru_cache(maxsize=1_024)
def atom_ranges(atom: str) -> CodeRanges:
    """What one character of a printed regex can be. A property is looked up in the tables of `regex`."""
    if re.search(r"\\[pP]\{", atom):
        return [found.span() for found in regex.finditer(f"{atom}+", _all_characters(), regex.V0)]
    if atom == ".":
        return [(0, _CODE_POINTS)]
    atom = "[0-9A-Z_a-z]" if atom == r"\w" else atom
    is_negated = atom.startswith("[^")
    entries = _CLASS_ENTRY.findall(atom[1 + is_negated : -1] if atom[0] == "[" else atom)
    if not all(low for low, _ in entries):
        raise UnsupportedRegex(atom)
    ranges = sorted((_code_point(low), _code_point(high or low) + 1) for low, high in entries)
    if not is_negated:
        return ranges
    gaps, done = [], 0
    for low, high in [*ranges, (_CODE_POINTS, _CODE_POINTS)]:
        gaps += [(done, low)] if done < low else []
        done = max(done, high)
    return gaps


class Symbols:
    """The characters from each of `bounds` up to the next have the symbol at that place in `wide`."""

    def __init__(self, atoms: Iterable[str]) -> None:
        ranges = {atom: atom_ranges(atom) for atom in atoms}
        edges = {edge for each in ranges.values() for pair in each for edge in pair if 256 < edge < _CODE_POINTS}
        self.bounds = sorted(edges | {256})
        holders: list[list[str]] = [[] for _ in self.bounds]
        self.sets = dict.fromkeys(ranges, 0)
        for atom, each in ranges.items():
            for low, high in each:
                self.sets[atom] |= (1 << min(high, 256)) - (1 << min(low, 256))
                for index in range(bisect_left(self.bounds, low), bisect_left(self.bounds, high)):
                    holders[index].append(atom)
        numbers = {held: number for number, held in enumerate(dict.fromkeys(map(tuple, holders)), 257)}
        self.wide, self.count = [numbers[tuple(held)] for held in holders], 257 + len(numbers)
        if self.count > _MOST_SYMBOLS:
            raise UnsupportedRegex("too many different characters")
        for held, number in numbers.items():
            for atom in held:
                self.sets[atom] |= 1 << number
        self.all = (1 << self.count) - 1

    def table(self, members: int) -> bytes:
        """A byte for each symbol."""
        return f"{members:0{self.count}b}"[::-1].encode().translate(_BITS_AS_BYTES)

    def ranges(self, members: int) -> CodeRanges:
        narrow = [found.span() for found in re.finditer(b"\1+", self.table(members)[:256])]
        return narrow + [pair for number, pair in self._wide_ranges if members >> number & 1]

    def share(self, members: int) -> float:
        """A guess at how much of a text these symbols are."""
        return min(1.0, sum(share * (members & alike).bit_count() for alike, share in self._shares))

    @cached_property
    def _wide_ranges(self) -> list[tuple[int, tuple[int, int]]]:
        return list(zip(self.wide, zip(self.bounds, [*self.bounds[1:], _CODE_POINTS], strict=True), strict=True))

    @cached_property
    def _shares(self) -> list[tuple[int, float]]:
        shares = [(sum(1 << ord(char) for char in chars), share) for chars, share in _SHARES.items()]
        # A regex that names some other alphabet's letters is likely to meet them.
        sizes = dict.fromkeys(self.wide, 0)
        for number, (low, high) in self._wide_ranges:
            sizes[number] += high - low
        shares.append((sum(1 << number for number, size in sizes.items() if size < 10), 0.02))
        shares.append((sum(1 << number for number, size in sizes.items() if 10 <= size < 100), 0.3))
        return [*shares, (self.all, 0.0001)]
