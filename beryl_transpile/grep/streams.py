"""The bytes of a stream as they arrive, unpacked if it is an archive."""

from __future__ import annotations

import errno
import io
import os
import select
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain

from beryl_transpile.grep.archives import PIECE_BYTES, archive_kind, can_unpack, unpacked

HEAD_BYTES = 1 << 12
_LONGEST_SIGNATURE = 16
_PAUSE_SECONDS = 0.05


def would_wait(stream: io.BufferedReader) -> bool:
    with suppress(OSError, ValueError):  # not every stream can be asked
        return not select.select([stream], [], [], _PAUSE_SECONDS)[0]
    return False


def pieces_of(stream: io.BufferedReader, on_archive: Callable[[str], None]) -> Iterator[bytes]:
    """The first piece, which may be empty, tells the encoding. `on_archive` is told of one that stays packed."""
    pieces = iter(lambda: _read_some(stream), b"")
    head = _head(pieces)
    if (kind := archive_kind(head)) and can_unpack(kind):
        pieces = unpacked(kind, chain([head], pieces))
        head = _head(pieces)
        if inner := archive_kind(head):
            on_archive(f"{inner} data inside {kind} data cannot be unpacked")
    elif kind:
        on_archive("zstd data needs Python 3.14" if kind == "zstd" else f"this {kind} data cannot be unpacked")
    yield from chain([head], pieces)


def refuse_archive(reason: str) -> None:
    raise OSError(errno.EINVAL, f"{reason}; unpack it first, or search its bytes with -a")


def _head(pieces: Iterator[bytes]) -> bytes:
    """A whole line is not kept waiting."""
    head = b""
    for piece in pieces:
        head += piece
        if len(head) >= _LONGEST_SIGNATURE or b"\n" in head or b"\r" in head:
            break
    return head


def _read_some(stream: io.BufferedReader) -> bytes:
    """Waits in short spells: a read that blocks would miss a Ctrl-C that came just before it.

    `read1` leaves nothing in the stream's buffer, where `select` could not see it.
    """
    while would_wait(stream):
        os.read(stream.fileno(), 0)  # fails on the writing end of a pipe, which never becomes readable
    return stream.read1(PIECE_BYTES)
