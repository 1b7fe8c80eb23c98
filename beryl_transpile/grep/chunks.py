"""Cuts a file into chunks of whole lines, which can be searched in any order and anywhere."""

from __future__ import annotations

import io
import os
import re
import stat
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from beryl_runtime.text.archives import archive_kind
from beryl_transpile.grep.lines import Codec, codec_and_mark
from beryl_transpile.grep.streams import HEAD_BYTES, pieces_of, refuse_archive

_LARGEST_CHUNK = 1 << 20
SMALLEST_CHUNK = 1 << 16
_LINE_END = re.compile(rb"\r\n?|\n")


class FileRange(NamedTuple):
    """Bytes left for whoever searches them to read. `path` is absolute."""

    path: str
    start: int
    end: int


class Chunk(NamedTuple):
    """Where a file cannot be read from the middle (an archive, UTF-16, a pipe), `content` is the bytes themselves.

    `lead` comes before them and is part of no line: a byte-order mark, or the LF of a CRLF that arrived late.
    `continues`: the first lines belong to an entry that an earlier chunk found too long.
    `modified` is when its file last was, in seconds since 1970.
    """

    content: FileRange | bytes
    codec: Codec
    lead: bytes = b""
    continues: bool = False
    modified: float | None = None

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.end - self.content.start

    def read(self) -> bytes:
        if isinstance(self.content, bytes):
            return self.content
        with open(self.content.path, "rb") as file:
            file.seek(self.content.start)
            return file.read(self.size)


# None says that a stream has nothing more for now.
Chunks = Iterator[Chunk | None]
Warn = Callable[[str], None]


class Cutter(NamedTuple):
    """With `whole`, a file is one chunk. Otherwise a file that is large enough gives at least `parts` chunks.

    With `binary`, an archive that cannot be unpacked is searched as it is.
    """

    encoding: str | None
    whole: bool
    parts: int
    binary: bool = False

    def file_chunks(self, file: io.BufferedReader, name: str, warn: Warn) -> Chunks:
        status = os.fstat(file.fileno())
        # Files such as those in /proc claim to be empty, and /dev/stdin is another file in another process.
        if stat.S_ISREG(status.st_mode) and status.st_size and os.path.isfile(path := os.path.realpath(name)):
            head = file.read(HEAD_BYTES)
            codec, mark = codec_and_mark(head, name, self.encoding)
            if codec.ends_lines_as_ascii and not archive_kind(head):
                ranges = self._ranges(file, FileRange(path, len(mark), status.st_size))
                return (Chunk(each, codec, b"" if index else mark) for index, each in enumerate(ranges))
            file.seek(0)
        return self.stream_chunks(file, name, warn)

    def _ranges(self, file: io.BufferedReader, everything: FileRange) -> Iterator[FileRange]:
        path, start, size = everything
        while True:
            # The last quarter comes in ever smaller chunks, so that the workers finish together.
            share = min(size, 4 * (size - start)) // self.parts
            step = size if self.whole else min(_LARGEST_CHUNK, max(SMALLEST_CHUNK, share))
            end = _next_line_start(file, start + step) if start + step < size else size
            yield FileRange(path, start, end)
            if end >= size:
                return
            start = end

    def stream_chunks(self, stream: io.BufferedReader, name: str, warn: Warn) -> Chunks:
        def warn_of_archive(reason: str) -> None:
            warn(f"{name}: {reason}, so its bytes are searched as they are")

        pieces = pieces_of(stream, warn_of_archive if self.binary else refuse_archive)
        head = next(pieces)
        codec, mark = codec_and_mark(head, name, self.encoding)
        pieces = chain([head[len(mark) :]], pieces)
        yield from _as_one(pieces, codec, mark) if self.whole else _at_line_ends(pieces, codec, mark)


def _as_one(pieces: Iterator[bytes], codec: Codec, lead: bytes) -> Chunks:
    content, failure = io.BytesIO(), None
    try:
        content.writelines(pieces)
    except OSError as error:
        failure = error
    yield Chunk(content.getvalue(), codec, lead)
    if failure:
        raise failure


def _at_line_ends(pieces: Iterator[bytes], codec: Codec, lead: bytes) -> Chunks:
    pending, after_return, failure = bytearray(), False, None
    try:
        for piece in pieces:
            searched = len(pending) - len(pending) % codec.unit
            pending += piece
            if after_return and not lead and pending.startswith(codec.lf):
                lead, pending = codec.lf, pending[codec.unit :]
            if end := codec.last_line_end(pending, searched):
                yield Chunk(content := bytes(pending[:end]), codec, lead)
                lead, pending, after_return = b"", pending[end:], content.endswith(codec.cr)
            if not piece:
                yield None
    except OSError as error:
        failure = error
    if pending or lead:
        yield Chunk(bytes(pending), codec, lead)
    if failure:
        raise failure


def _next_line_start(file: io.BufferedReader, offset: int) -> int:
    file.seek(offset)
    while data := file.read(HEAD_BYTES):
        if found := _LINE_END.search(data + file.peek(1)[:1] if data.endswith(b"\r") else data):
            return offset + found.end()
        offset += len(data)
    return offset
