"""Replaces matches in a chunk's own bytes, so that all else stays as it was: line ends, encoding and bad bytes."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Sequence
from itertools import accumulate

from beryl_transpile.grep.lines import Codec

# The start and the end in a subject, and what is to stand there.
Edit = tuple[int, int, str]
# A line and a column, both from 0.
_Place = tuple[int, int]

# Reads n bad bytes as the surrogate `_BAD + n`, where "replace" gives one U+FFFD. No decoded text holds a surrogate.
_MEASURE, _BAD = "beryl-measure", 0xD800


def _measured(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return chr(_BAD + min(error.end - error.start, 0x7FF)), error.end


codecs.register_error(_MEASURE, _measured)


class Rewriter:
    """`text` is what the program is to see. Subjects must be edited in order."""

    def __init__(self, data: bytes, codec: Codec) -> None:
        self._codec, self._lines = codec, codec.split(data)
        if codec.name == "utf-8":
            self.text = codec.text_of(data)
        else:
            # Line by line, or a bad byte could swallow the line end after it.
            self.text = "".join(codec.line_text(line) + "\n" * bool(codec.line_end(line)) for line in self._lines)
        self._lines.append(b"")
        self._written: list[bytes] = []
        self._done: _Place = (0, 0)
        self._last_measured: tuple[int, Sequence[int]] = (-1, ())

    def edit(self, first_line: int, subject: str, edits: Iterable[Edit]) -> str | None:
        """Returns a character that the encoding lacks, if there is one. It is written as `?`."""
        lacking, place, reached = None, (first_line - 1, 0), 0
        for start, end, new in edits:
            opening = _moved(place, subject[reached:start])
            place, reached = _moved(opening, old := subject[start:end]), end
            # What `$0` brings back keeps its bytes too.
            parts = new.split(old) if old else [new]
            lacking = lacking or self._lacking("".join(parts))
            kept = self._between(self._done, opening)
            self._written += [kept, self._between(opening, place).join(self._encoded(p, opening[0]) for p in parts)]
            self._done = place
        return lacking

    def finish(self) -> bytes:
        return b"".join([*self._written, self._between(self._done, (len(self._lines) - 1, 0))])

    def _lacking(self, text: str) -> str | None:
        try:
            text.encode(self._codec.name)
        except UnicodeEncodeError as error:
            return text[error.start]
        return None

    def _encoded(self, text: str, line: int) -> bytes:
        """A line end in it is written as this line's, or the one before's."""
        codec = self._codec
        if "\n" not in text:
            return text.encode(codec.name, "replace")
        end = codec.line_end(self._lines[line]) or codec.line_end(self._lines[line - 1]) or codec.lf
        return end.join(part.encode(codec.name, "replace") for part in text.split("\n"))

    def _between(self, start: _Place, end: _Place) -> bytes:
        first, last = self._offset(start), self._offset(end)
        if start[0] >= end[0]:
            return self._lines[end[0]][first:last] if start[0] == end[0] else b""
        whole = self._lines[start[0] + 1 : end[0]]
        return b"".join([self._lines[start[0]][first:], *whole, self._lines[end[0]][:last]])

    def _offset(self, place: _Place) -> int:
        line, column = place
        if column and self._last_measured[0] != line:
            self._last_measured = line, self._offsets_in(line)
        return self._last_measured[1][column] if column else 0

    def _offsets_in(self, index: int) -> Sequence[int]:
        """Where each character of the line starts, and where the last ends."""
        codec, line = self._codec, self._lines[index]
        text, end = codec.line_text(line, _MEASURE), codec.line_end(line)
        if codec.unit == 1 and len(text) + len(end) == len(line):
            return range(len(text) + 1)
        offsets = list(accumulate(map(self._width, text), initial=0))
        if offsets[-1] + len(end) != len(line):
            # An encoding with shift states cannot be cut anywhere, until each character has its own shifts.
            spelt = [char.encode(codec.name, "replace") for char in text]
            self._lines[index] = b"".join([*spelt, end])
            return list(accumulate(map(len, spelt), initial=0))
        return offsets

    def _width(self, char: str) -> int:
        return ord(char) - _BAD if "\ud800" <= char <= "\udfff" else len(char.encode(self._codec.name, "replace"))


def _moved(place: _Place, over: str) -> _Place:
    lines = over.count("\n")
    return (place[0] + lines, len(over) - over.rfind("\n") - 1) if lines else (place[0], place[1] + len(over))
