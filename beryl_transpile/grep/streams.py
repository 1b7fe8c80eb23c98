"""The bytes of a stream as they arrive, unpacked if it is an archive."""

from __future__ import annotations

import errno
import io
import os
import select
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

from beryl_runtime.text.archives import PIECE_BYTES, archive_kind, can_unpack, unpacked

HEAD_BYTES = 1 << 12
_LONGEST_SIGNATURE = 16
_PAUSE_SECONDS = 0.05


def _would_wait(stream: io.BufferedReader) -> bool:
    with suppress(OSError, ValueError):  # not every stream can be asked
        return not select.select([stream], [], [], _PAUSE_SECONDS)[0]
    return False


def pieces_of(stream: io.BufferedReader, on_archive: Callable[[str], None]) -> Iterator[bytes]:
    """The first piece tells the encoding. While a stream keeps its reader waiting, empty ones come every so often.

    `on_archive` is told of an archive that stays packed.
    """
    reread = partial(_reread, stream, stream.tell()) if stream.seekable() else None
    head, pieces = _head(_arriving(stream))
    if (kind := archive_kind(head)) and can_unpack(kind):
        head, pieces = _head(unpacked(kind, chain([head], pieces), reread))
        if inner := archive_kind(head):
            on_archive(f"{inner} data inside {kind} data cannot be unpacked")
    elif kind:
        on_archive("zstd data needs Python 3.14" if kind == "zstd" else f"this {kind} data cannot be unpacked")
    yield from chain([head], pieces)


def refuse_archive(reason: str) -> None:
    raise OSError(errno.EINVAL, f"{reason}; unpack it first, or search its bytes with -a")


def _head(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """With the pieces after it. A whole line is not kept waiting."""
    head = b""
    try:
        for piece in pieces:
            head += piece
            if len(head) >= _LONGEST_SIGNATURE or b"\n" in head or b"\r" in head:
                break
    except OSError as error:
        if not head:
            raise
        return head, _failing(error)
    return head, pieces


def _failing(error: OSError) -> Iterator[bytes]:
    yield from ()
    raise error


def _reread(stream: io.BufferedReader, start: int, size: int) -> Iterator[bytes]:
    stream.seek(start)
    return (stream.read(min(PIECE_BYTES, left)) for left in range(size, 0, -PIECE_BYTES))


def _arriving(stream: io.BufferedReader) -> Iterator[bytes]:
    """Waits in short spells: a read that blocks would miss a Ctrl-C that came just before it.

    `read1` leaves nothing in the stream's buffer, where `select` could not see it.
    """
    while True:
        if _would_wait(stream):
            os.read(stream.fileno(), 0)  # fails on the writing end of a pipe, which never becomes readable
            yield b""
        elif piece := stream.read1(PIECE_BYTES):
            yield piece
        else:
            return
