"""What can be told of a line from its bytes, without running the program."""

from __future__ import annotations

import re
from typing import NamedTuple

from beryl_transpile.ir import plan, rx
from beryl_transpile.ir.opening import required_in

_SAMPLE_BYTES = 1 << 13
# No line holds a line end, and U+FFFD also stands for bytes that are not its own.
_NOT_IN_THE_BYTES = re.compile("[\r\n\ufffd\ud800-\udfff]")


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
        tails = re.findall(opening + rb"[^\r]*", data)
        return len(re.findall(opening + rb"[^\r\n]*()", data) if b"\n" in b"".join(tails) else tails)

    def _has_its_bytes(self, data: bytes) -> bool:
        """Looking for one byte is many times faster than looking for several in a row."""
        return all(byte in data for byte in set(self.text.encode()))


def literal_of(main: plan.Node | None) -> Literal | None:
    usable = [text for text in required_in(main) if not _NOT_IN_THE_BYTES.search(text)] if main else []
    if not main or not usable:
        return None
    text = max(usable, key=len)
    return Literal(text, _is_search_for(text, main))


def _is_search_for(text: str, main: plan.Node) -> bool:
    match main:
        case plan.Search(plan.Instruction(plan.Leaf(pattern), _, source)):
            return pattern == rx.Text(text) and not (source and source.script)
    return False


def count_lines(data: bytes) -> int:
    if b"\r" in data:
        return len(data.splitlines())
    return data.count(b"\n") + (data[-1:] not in b"\n")
