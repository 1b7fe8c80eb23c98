"""Lines in bytes of any encoding, without a step of Python for each line. A line ends in LF, CRLF or CR."""

from __future__ import annotations

import codecs
import re
from functools import cache

from beryl_runtime.text.reading import choose_encoding, with_line_feeds

_MARKS = {
    "utf-8-sig": ("utf-8",),
    "utf-16": ("utf-16-le", "utf-16-be"),
    "utf-32": ("utf-32-le", "utf-32-be"),
}
# This encoding names its second character set once in a file, and every line relies on that.
_PREAMBLES = {"iso2022_kr": b"\x1b$)C"}
# What colours a log or steers a terminal: a control sequence, a title or a link, and the choice of a character set.
_ESCAPE_SEQUENCE = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\a\x1b\n]*(?:\a|\x1b\\)|[()][0-9A-B])")


class Codec:
    """An encoding with a fixed byte order and no mark, so that any run of lines can be decoded alone."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lf, self.cr = "\n".encode(name), "\r".encode(name)
        self.unit = len(self.lf)
        self.ends_lines_as_ascii = (self.lf, self.cr) == (b"\n", b"\r")

    def decode(self, data: bytes, errors: str = "replace") -> str:
        return codecs.decode(_PREAMBLES.get(self.name, b"") + data, self.name, errors)

    def text_of(self, data: bytes, errors: str = "replace") -> str:
        return with_line_feeds(self.decode(data, errors))

    def split(self, data: bytes) -> list[bytes]:
        """The lines, with their ends."""
        return data.splitlines(keepends=True) if self.ends_lines_as_ascii else _line_pattern(self.name).findall(data)

    def line_end(self, line: bytes) -> bytes:
        ends = () if len(line) % self.unit else (self.cr + self.lf, self.lf, self.cr)
        return next((end for end in ends if line.endswith(end)), b"")

    def line_text(self, line: bytes, errors: str = "replace") -> str:
        text = self.decode(line.removesuffix(self.line_end(line)), errors)
        return text.replace("\n", "\ufffd")  # UTF-7 can hide one inside a line

    def last_line_end(self, data: bytearray, start: int) -> int:
        """The offset after the last line end from `start` on, or 0."""
        last = 0
        for end in (self.lf, self.cr):
            at = data.rfind(end, start)
            while at > 0 and at % self.unit:
                at = data.rfind(end, start, at + self.unit - 1)
            last = max(last, at + self.unit if at >= 0 else 0)
        return last


@cache
def _line_pattern(name: str) -> re.Pattern[bytes]:
    codec = Codec(name)
    lf, cr = re.escape(codec.lf), re.escape(codec.cr)
    return re.compile(rb"(?s)(?!\Z)(?:.{%d})*?(?:%b%b|%b|%b|.{0,%d}\Z)" % (codec.unit, cr, lf, lf, cr, codec.unit - 1))


def codec_and_mark(head: bytes, name: str, encoding: str | None) -> tuple[Codec, bytes]:
    """For a file that starts so. Raises `EncodingError`."""
    chosen = choose_encoding(head, name, encoding)
    for each in _MARKS.get(chosen, ()):
        if head.startswith(mark := "\ufeff".encode(each)):
            return Codec(each), mark
    return Codec(chosen.removesuffix("-sig")), b""


def without_colour(text: str) -> str:
    return _ESCAPE_SEQUENCE.sub("", text) if "\x1b" in text else text


def count_lines(data: bytes) -> int:
    """Of UTF-8."""
    if b"\r" in data:
        return len(data.splitlines())
    return data.count(b"\n") + (data[-1:] not in b"\n")
