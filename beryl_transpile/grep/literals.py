"""What can be told of a line without running the program."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from beryl_runtime.engines.hyperscan_set import HyperscanSet

_SAMPLE = 1 << 13


class Literals(NamedTuple):
    """Texts without a line end, one of which every matching line holds."""

    texts: tuple[str, ...]

    def are_in(self, data: bytes) -> bool:
        """In UTF-8. Looking for one byte is many times faster than looking for several in a row."""
        encoded = (text.encode() for text in self.texts)
        return any(all(byte in data for byte in set(each)) and each in data for each in encoded)

    def are_common_in(self, text: str) -> bool:
        """If so, going from one occurrence to the next is slower than trying every line."""
        return 2 * sum(text.count(each, 0, _SAMPLE) for each in self.texts) > (text.count("\n", 0, _SAMPLE) or 1)

    def lines_in(self, text: str) -> Iterator[tuple[int, str]]:
        """The lines that hold one, with their numbers. `text` ends in a line end."""
        return _numbered(sorted({span for each in self.texts for span in _lines_holding(each, text)}), text)


class Factors(NamedTuple):
    """Expressions for Hyperscan, one of which every matching line holds."""

    expressions: HyperscanSet

    def lines_in(self, text: str) -> Iterator[tuple[int, str]] | None:
        """As `Literals.lines_in`. None if Hyperscan cannot tell, or finds more than one to a line at the start."""
        ends = self.expressions.ends(sample := text[:_SAMPLE])
        if ends is not None and len(sample) < len(text):
            ends = self.expressions.ends(text) if len(ends) <= sample.count("\n") else None
        return None if ends is None else _numbered(_lines_reaching(ends, text), text)


def _numbered(spans: Iterable[tuple[int, int]], text: str) -> Iterator[tuple[int, str]]:
    number, counted = 1, 0
    for start, end in spans:
        number += text.count("\n", counted, start)
        counted = start
        yield number, text[start:end]


def _lines_reaching(ends: Iterable[int], text: str) -> Iterator[tuple[int, int]]:
    line_end = -1
    for end in ends:
        if line_end < end < len(text):
            yield text.rfind("\n", 0, end) + 1, (line_end := text.find("\n", end))


def _lines_holding(literal: str, text: str) -> Iterator[tuple[int, int]]:
    end = 0
    while (at := text.find(literal, end)) >= 0:
        yield text.rfind("\n", 0, at) + 1, (end := text.find("\n", at))
