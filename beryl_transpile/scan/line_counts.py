"""Counts lines in bytes, without a step of Python for each line. A line ends in LF, CRLF or CR."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from functools import lru_cache
from typing import AnyStr

_SAMPLE_BYTES = 1 << 13
# Copies of so much text fit in memory that the allocator already has.
_WINDOW_BYTES = 1 << 18
# A batch repeats a group, which spells out several lines because each repetition has a cost too.
_LINES_IN_A_GROUP, _GROUPS_IN_A_BATCH = 8, 8
# Giving back never leads to a match here, so a possessive run is only faster.
_RUN = b"*+" if sys.version_info >= (3, 11) else b"*"
_LF, _CR = b"\n\r"


def count_lines(data: bytes) -> int:
    if b"\r" in data:
        return len(data.splitlines())
    return data.count(b"\n") + (data[-1:] not in b"\n")


def occurrences_per_line(literal: AnyStr, text: AnyStr, line_feed: AnyStr) -> float:
    """An estimate, from the start of the text."""
    return text.count(literal, 0, _SAMPLE_BYTES) / (text.count(line_feed, 0, _SAMPLE_BYTES) or 1)


def count_lines_holding(literal: bytes, data: bytes) -> int:
    """`literal` is not empty, and has no line end."""
    are_gaps_faster = occurrences_per_line(literal, data, b"\n") < 0.75
    # The gaps can take many times the memory of the text, so a very long line is not split.
    longest_to_split = 2 * _WINDOW_BYTES if are_gaps_faster else 0
    return sum(
        (_count_by_gaps if len(window) <= longest_to_split else _count_by_lines)(literal, window)
        for window in _windows(data)
    )


def _windows(data: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _WINDOW_BYTES) + 1 or len(data)
        yield data[start:end]
        start = end


def _count_by_gaps(literal: bytes, data: bytes) -> int:
    gaps = data.split(literal)
    within_a_line = [gap for gap in gaps[1:-1] if _LF not in gap and _CR not in gap]
    return len(gaps) - 1 - len(within_a_line)


def _count_by_lines(literal: bytes, data: bytes) -> int:
    """Starting a match costs more than reading a line, so lines are taken in batches until a batch fails."""
    batch, single = _patterns(literal)
    # `re` runs to an LF much faster than to either line end, and the empty lines that this adds hold no literal.
    data = data.replace(b"\r", b"\n")
    batches = start = 0
    while found := batch.match(data, start):
        batches += 1
        start = found.end()
    return batches * _GROUPS_IN_A_BATCH * _LINES_IN_A_GROUP + len(single.findall(data, start))


@lru_cache(maxsize=1)
def _patterns(literal: bytes) -> tuple[re.Pattern[bytes], re.Pattern[bytes]]:
    """For a batch of lines that hold the literal, and for one. A batch stops at a stray copy of its first byte."""
    to_line_end = re.escape(literal) + b"." + _RUN
    line = b"[^%b]%b%b\n" % (re.escape(literal[:1]), _RUN, to_line_end)
    return re.compile(b"(?:%b){%d}" % (line * _LINES_IN_A_GROUP, _GROUPS_IN_A_BATCH)), re.compile(to_line_end + b"()")
