"""What can be told of a line from its bytes, without running the program."""

from __future__ import annotations

from typing import NamedTuple

_SAMPLE = 1 << 13


class Literal(NamedTuple):
    """Text, without a line end, that every matching line holds. If it `suffices`, every line that holds it matches."""

    text: str
    suffices: bool

    def is_in(self, data: bytes) -> bool:
        return self._has_its_bytes(data) and self.text.encode() in data

    def is_common_in(self, text: str) -> bool:
        """If so, going from one occurrence to the next is slower than trying every line."""
        return 2 * text.count(self.text, 0, _SAMPLE) > (text.count("\n", 0, _SAMPLE) or 1)

    def _has_its_bytes(self, data: bytes) -> bool:
        """Looking for one byte is many times faster than looking for several in a row."""
        return all(byte in data for byte in set(self.text.encode()))
