"""Cuts a file into chunks of whole lines in UTF-8, which can be searched in any order and anywhere."""

from __future__ import annotations

import codecs
import io
import os
import re
import stat
from collections.abc import Callable, Iterator
from typing import NamedTuple

from beryl_runtime.text.reading import choose_encoding
from beryl_transpile.grep.streams import GZIP_MAGIC, HEAD_BYTES, text_of, would_wait

_LARGEST_CHUNK = 1 << 20
SMALLEST_CHUNK = 1 << 16
_LINE_END = re.compile(rb"\r\n?|\n")


class FileRange(NamedTuple):
    """Bytes of a UTF-8 file, left for whoever searches them to read. `path` is absolute."""

    path: str
    start: int
    end: int


# Where a file cannot be read from the middle (gzip, UTF-16, a pipe), a chunk is the bytes themselves.
Chunk = FileRange | bytes


def bytes_of(chunk: Chunk) -> bytes:
    if isinstance(chunk, bytes):
        return chunk
    with open(chunk.path, "rb") as file:
        file.seek(chunk.start)
        return file.read(chunk.end - chunk.start)


def size_of(chunk: Chunk) -> int:
    return len(chunk) if isinstance(chunk, bytes) else chunk.end - chunk.start


class Cutter(NamedTuple):
    """With `whole`, a file is one chunk. Otherwise a file that is large enough gives at least `parts` chunks."""

    encoding: str | None
    whole: bool
    parts: int

    def file_chunks(self, file: io.BufferedReader, name: str, warn: Callable[[str], object]) -> Iterator[Chunk]:
        status = os.fstat(file.fileno())
        # Files such as those in /proc claim to be empty, and /dev/stdin is another file in another process.
        if stat.S_ISREG(status.st_mode) and status.st_size and os.path.isfile(path := os.path.realpath(name)):
            head = file.read(HEAD_BYTES)
            if not head.startswith(GZIP_MAGIC) and choose_encoding(head, name, self.encoding).startswith("utf-8"):
                start = len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0
                return self._stretches(file, FileRange(path, start, status.st_size))
            file.seek(0)
        return self.stream_chunks(file, name, warn)

    def _stretches(self, file: io.BufferedReader, everything: FileRange) -> Iterator[FileRange]:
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

    def stream_chunks(self, stream: io.BufferedReader, name: str, warn: Callable[[str], object]) -> Iterator[bytes]:
        """Unless it is the whole file, an empty chunk says that the stream has nothing more for now."""
        chunks = text_of(stream, name, self.encoding, warn)
        if self.whole:
            yield _encoded(list(chunks))
            return
        unfinished: list[str] = []
        failure = None
        try:
            for chunk in chunks:
                if end := chunk.rfind("\n") + 1:
                    yield _encoded([*unfinished, chunk[:end]])
                    unfinished = []
                unfinished.append(chunk[end:])
                if would_wait(stream):
                    yield b""
        except OSError as error:
            failure = error
        if last := _encoded(unfinished):
            yield last
        if failure:
            raise failure


def _next_line_start(file: io.BufferedReader, offset: int) -> int:
    file.seek(offset)
    while data := file.read(HEAD_BYTES):
        if found := _LINE_END.search(data + file.peek(1)[:1] if data.endswith(b"\r") else data):
            return offset + found.end()
        offset += len(data)
    return offset


def _encoded(parts: list[str]) -> bytes:
    return "".join(parts).encode(errors="replace")
