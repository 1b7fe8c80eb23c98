"""What can be told of a line from its bytes, without running the program."""

from __future__ import annotations

import re
from typing import NamedTuple

_SAMPLE_BYTES = 1 << 13
# The matches in so much text fit in memory that the allocator already has.
_WINDOW_BYTES = 1 << 15


class Literal(NamedTuple):
    """Text that every matching line holds. If it `suffices`, every line that holds it matches."""

    text: str
    suffices: bool

    def is_in(self, data: bytes) -> bool:
        return self._has_its_bytes(data) and self.text.encode() in data

    def is_common_in(self, text: str) -> bool:
        """If so, going from one occurrence to the next is slower than trying every line."""
        return 2 * text.count(self.text, 0, _SAMPLE_BYTES) > text.count("\n", 0, _SAMPLE_BYTES)

    def count_lines_in(self, data: bytes) -> int:
        if not self._has_its_bytes(data):
            return 0
        opening = re.escape(self.text.encode())
        if b"\r" not in data:
            return len(re.findall(opening + rb".*()", data))
        # `re` runs to one given byte much faster than to either of two, and most files with a CR have one in each line.
        to_return, to_either = (re.compile(opening + tail).findall for tail in (rb"[^\r]*", rb"[^\r\n]*()"))
        lines = start = 0
        while start < len(data):
            end = data.find(b"\n", start + _WINDOW_BYTES) + 1 or len(data)
            tails = to_return(data, start, end)
            lines += len(to_either(data, start, end) if b"\n" in b"".join(tails) else tails)
            start = end
        return lines

    def _has_its_bytes(self, data: bytes) -> bool:
        """Looking for one byte is many times faster than looking for several in a row."""
        return all(byte in data for byte in set(self.text.encode()))


def count_lines(data: bytes) -> int:
    if b"\r" in data:
        return len(data.splitlines())
    return data.count(b"\n") + (data[-1:] not in b"\n")
