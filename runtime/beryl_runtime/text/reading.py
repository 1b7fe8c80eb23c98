"""Bytes to text, for programs, table files and subjects. Every line end becomes LF."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterator
from typing import IO

_MARKED_ENCODINGS = {
    "utf-8-sig": (codecs.BOM_UTF8,),
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
BAD_BYTES = "{}: bytes that are not {} are read as U+FFFD; name the right encoding with --encoding"


class EncodingError(ValueError):
    """A file is not text in the encoding tried, or there is no such encoding."""


def sniff_encoding(head: bytes) -> str:
    """The codec for a file that starts so: by its byte-order mark, UTF-16 by its NULs, or else "utf-8"."""
    for encoding, marks in _MARKED_ENCODINGS.items():
        if head.startswith(marks):
            return encoding
    head = head[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    encoding = "utf-16-le" if odd > even else "utf-16-be"
    lopsided = max(even, odd) > max(4 * min(even, odd), len(head) / 64, len(head) > 3)
    return encoding if lopsided and (b"\n" not in head or "\n".encode(encoding) in head) else "utf-8"


def choose_encoding(head: bytes, name: str, encoding: str | None) -> str:
    """A byte-order mark wins over `encoding`, so that one option serves a mix of files."""
    sniffed = sniff_encoding(head)
    if encoding is None:
        return sniffed
    try:
        b"\n".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise EncodingError(f"{name}: unknown encoding {encoding!r}; --encoding takes a name such as cp1252") from None
    if sniffed in _MARKED_ENCODINGS:
        return sniffed
    encoding = codecs.lookup(encoding).name
    return f"{encoding}-{'be' if sniffed == 'utf-16-be' else 'le'}" if encoding in ("utf-16", "utf-32") else encoding


def with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _warn_on_stderr(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def read_chunks(
    stream: IO[bytes] | io.BufferedIOBase,
    name: str,
    encoding: str | None = None,
    warn: Callable[[str], object] = _warn_on_stderr,
) -> Iterator[str]:
    """A subject's text as it arrives, in pieces of any length. Bad bytes become U+FFFD, with one warning."""
    read = getattr(stream, "read1", stream.read)
    data = b""
    while len(data) < 4 and b"\n" not in data and b"\r" not in data and (more := read(1 << 16)):
        data += more
    encoding = choose_encoding(data, name, encoding)
    decoder, after_return = codecs.getincrementaldecoder(encoding)(), False
    while True:
        state = decoder.getstate()
        try:
            text = decoder.decode(data, not data)
        except UnicodeError:
            warn(BAD_BYTES.format(name, encoding.removesuffix("-sig").upper()))
            decoder = codecs.getincrementaldecoder(encoding)("replace")
            decoder.setstate(state)
            text = decoder.decode(data, not data)
        if text:
            yield with_line_feeds(text.removeprefix("\n") if after_return else text)
            after_return = text.endswith("\r")
        if not data:
            return
        data = read(1 << 16)


def read_lines(
    stream: IO[bytes] | io.BufferedIOBase,
    name: str,
    encoding: str | None = None,
    warn: Callable[[str], object] = _warn_on_stderr,
) -> Iterator[str]:
    """A subject's lines, without their ends."""
    unfinished: list[str] = []
    for chunk in read_chunks(stream, name, encoding, warn):
        lines = chunk.split("\n")
        if len(lines) > 1:
            lines[0], unfinished = "".join([*unfinished, lines[0]]), []
        unfinished.append(lines.pop())
        yield from lines
    if last := "".join(unfinished):
        yield last


def decode_text(data: bytes, name: str, encoding: str | None = None) -> str:
    """A program or a table file. Its meaning hangs on every character, so nothing is replaced or guessed."""
    chosen = choose_encoding(data, name, encoding)
    try:
        text = with_line_feeds(data.decode(chosen))
    except UnicodeDecodeError as error:
        before = with_line_feeds(error.object[: error.start].decode(chosen, "replace"))
        problem = f"byte 0x{error.object[error.start]:02X} is not valid {chosen.removesuffix('-sig').upper()}"
    else:
        if encoding is not None or "\0" not in text:
            return text
        before, problem = text.partition("\0")[0], "a NUL character shows that this is not UTF-8 or UTF-16 text"
    lines = before.split("\n")
    advice = "save the file as UTF-8, or name its encoding with --encoding"
    raise EncodingError(f"{name}:{len(lines)}:{len(lines[-1]) + 1}: {problem}; {advice}")


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    with open(path, "rb") as file:
        return decode_text(file.read(), os.fspath(path), encoding)
