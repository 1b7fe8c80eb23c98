"""The text of a stream as it arrives, unpacked if it is gzip."""

from __future__ import annotations

import errno
import io
import os
import select
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from beryl_runtime.text.reading import read_chunks

GZIP_MAGIC = b"\x1f\x8b"
HEAD_BYTES = 1 << 12
_PAUSE_SECONDS = 0.05


def would_wait(stream: io.BufferedReader) -> bool:
    with suppress(OSError, ValueError):  # not every stream can be asked
        return not select.select([stream], [], [], _PAUSE_SECONDS)[0]
    return False


def text_of(stream: io.BufferedReader, name: str, encoding: str | None, warn: Callable[[str], object]) -> Iterator[str]:
    head = _read_some(stream, HEAD_BYTES)
    if head == GZIP_MAGIC[:1]:
        head += _read_some(stream, 1)
    again = io.BufferedReader(_Replayed(head, stream))
    if not head.startswith(GZIP_MAGIC):
        yield from read_chunks(again, name, encoding, warn) if head else ()
        return
    import gzip
    import zlib

    try:
        yield from read_chunks(gzip.GzipFile(fileobj=again), name, encoding, warn)
    except EOFError:
        raise OSError(errno.EIO, "the gzip data is cut short") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise OSError(errno.EIO, f"the gzip data is damaged: {error}") from None


def _read_some(stream: io.BufferedReader, size: int) -> bytes:
    """Waits in short spells: a read that blocks would miss a Ctrl-C that came just before it.

    `read1` leaves nothing in the stream's buffer, where `select` could not see it.
    """
    while would_wait(stream):
        os.read(stream.fileno(), 0)  # fails on the writing end of a pipe, which never becomes readable
    return stream.read1(size)


class _Replayed(io.RawIOBase):
    """A stream with what has been read from it put back."""

    def __init__(self, head: bytes, rest: io.BufferedReader) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._head.read(len(buffer)) or _read_some(self._rest, len(buffer))
        buffer[: len(data)] = data
        return len(data)
