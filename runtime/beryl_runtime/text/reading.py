"""Bytes to text, for programs, table files and subjects. Every line end becomes LF."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO

from beryl_runtime.text.controls import spell_controls

_MARKED_ENCODINGS = {
    "utf-8-sig": (codecs.BOM_UTF8,),
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
# lzma has no signature, only a likely header: its options, the dictionary's size, the data's size or none, and a NUL.
ARCHIVES = rb"""(?sx) (?P<gzip>\x1f\x8b) | (?P<bzip2>BZh\d(?:1AY&SY|\x17rE8P)) | (?P<xz>\xfd7zXZ)
    | (?P<lzma>(?:]\0...|[\1-\xe0]\0\0(?:[\x01\x02\x04\x08\x10\x20@\x80]\0|\0[\x01\x02\x04\x08])(?!\0{5}|.{9}\0\0))
        (?:\xff{8}|.{5}\0{3})\0)
    | (?P<zstd>\(\xb5/\xfd|[P-_]\*M\x18) | (?P<zip>PK\x03\x04)
    | (?P<compressed>\x1f\x9d|\x04"M\x18|7z\xbc\xaf|Rar!\x1a|LZIP\x01|\x89LZO)"""
BAD_BYTES = "{}: bytes that are not {} are read as U+FFFD; name the right encoding with --encoding"
_UNLIKE_TEXT = "[\1-\b\x0e-\x1a\x1c-\x1f\ue000-\uf8ff\ufffd]"


class EncodingError(ValueError):
    """A file is not text in the encoding tried, or there is no such encoding."""


def sniff_encoding(head: bytes) -> str:
    """The codec for a file that starts so: by its byte-order mark, or else by which reading looks like text."""
    for encoding, marks in _MARKED_ENCODINGS.items():
        if head.startswith(marks):
            return encoding
    head, likely = head[:4096], [(-1, 0, "utf-8")]
    flaws = len(re.findall(_UNLIKE_TEXT, head.decode(errors="replace")))
    for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be") if 0 in head else ():
        text = head.decode(encoding, "replace").replace("\0", "")
        # Two characters of ASCII text read as one above U+2000, or in the block of a tab or a line end.
        letters, has_lines = len(re.findall("[\t-\u08ff\u0e00-\u1fff]", text)), "\n" in text or "\r" in text
        fits = letters > len(text) * (0.5 if has_lines or flaws else 0.9) or (has_lines and flaws > len(head) / 16)
        if fits and len(re.findall(_UNLIKE_TEXT, text)) <= has_lines + len(text) / 32:
            likely.append((len(re.findall("[ \r\n]", text)), letters, encoding))
    return max(likely)[2]


def choose_encoding(head: bytes, name: str, encoding: str | None, option: str = "--encoding") -> str:
    """A byte-order mark wins over `encoding`, so that one option serves a mix of files; but Latin-1 reads any byte."""
    sniffed = sniff_encoding(head)
    if encoding is None:
        return sniffed
    try:
        bytes(4).decode(encoding).encode(encoding, "replace")
    except (LookupError, ValueError):
        raise EncodingError(f"{name}: unknown encoding {encoding!r}; {option} takes a name such as cp1252") from None
    encoding = codecs.lookup(encoding).name
    if sniffed in _MARKED_ENCODINGS and encoding != "iso8859-1":
        return sniffed
    return f"{encoding}-{'be' if sniffed.endswith('be') else 'le'}" if encoding in ("utf-16", "utf-32") else encoding


def read_lines(
    stream: IO[bytes] | io.BufferedIOBase, name: str, encoding: str | None = None,
    warn: Callable[[str], object] = lambda message: print(f"warning: {spell_controls(message)}", file=sys.stderr),
) -> Iterator[str]:  # fmt: skip
    """A subject's lines as they arrive, without their ends. Bad bytes become U+FFFD, with one warning."""
    read = getattr(stream, "read1", stream.read)
    for text in read_texts(iter(lambda: read(1 << 16), b""), name, encoding, warn):
        yield from text.split("\n")[:-1]


def pieces_with_head(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of the start to tell an archive or an encoding by, and all the pieces again."""
    head = b""
    while len(head) < 16 and b"\n" not in head and b"\r" not in head and (more := next(pieces, b"")):
        head += more
    return head, chain([head], pieces)


def read_texts(
    pieces: Iterator[bytes], name: str, encoding: str | None, warn: Callable[[str], object], option: str = "--encoding"
) -> Iterator[str]:
    """Texts of whole lines, each of which ends in LF. `option` is how the user names an encoding."""
    head, pieces = pieces_with_head(pieces)
    if archive := re.match(ARCHIVES, head):
        raise EncodingError(f"{name}: this is {archive.lastgroup} data; unpack it first")
    encoding = choose_encoding(head, name, encoding, option)
    decoder, after_return = codecs.getincrementaldecoder(encoding)(), False
    unfinished: list[str] = []
    for data in chain(filter(None, pieces), [b""]):
        state = decoder.getstate()
        try:
            text = decoder.decode(data, not data)
        except UnicodeError:
            warn(BAD_BYTES.replace("--encoding", option).format(name, encoding.removesuffix("-sig").upper()))
            decoder = codecs.getincrementaldecoder(encoding)("replace")
            decoder.setstate(state)
            text = decoder.decode(data, not data)
        lines, end, rest = with_line_feeds(text.removeprefix("\n") if after_return else text).rpartition("\n")
        after_return = text.endswith("\r") if text else after_return
        if end:
            yield "".join([*unfinished, lines, end])
            unfinished = []
        unfinished.append(rest)
    if last := "".join(unfinished):
        yield last + "\n"


def with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    # Dropping one character is several times as fast as replacing two.
    return text.replace("\r\n", "\n").replace("\r", "\n") if re.search("\r(?!\n)", text) else text.replace("\r", "")


def source_encoding(data: bytes, name: str, encoding: str | None) -> str:
    """`encoding` may be meant for the subjects alone, so it counts only for what is not Unicode text as it stands."""
    named, sniffed = choose_encoding(data, name, encoding), sniff_encoding(data)
    if sniffed in _MARKED_ENCODINGS:
        return sniffed
    try:
        text = data.decode(sniffed)
    except UnicodeDecodeError:
        return named
    # UTF-16 and ISO 2022 can pass for ASCII with control characters.
    return named if "\0" in text or (data.isascii() and re.search("[\1-\b\x0e-\x1f]", text)) else sniffed


def decode_text(data: bytes, name: str, encoding: str | None = None) -> str:
    """A program or a table file. Its meaning hangs on every character, so nothing is replaced or guessed."""
    chosen = source_encoding(data, name, encoding)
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
