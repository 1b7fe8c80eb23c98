"""Unpacks gzip, bzip2, xz, lzma and zstd as they arrive. The modules for them are imported on demand.

A decompressor that meets damage drops whatever it has unpacked in that call. So a second one is brought to the same
place, and goes through the damaged piece a byte at a time.
"""

from __future__ import annotations

import errno
import re
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from copy import deepcopy
from importlib import import_module
from itertools import chain
from typing import Any, NamedTuple

from beryl_runtime.text.reading import ARCHIVES

PIECE_BYTES = 1 << 16


class _Library(NamedTuple):
    """`error` is the name of the module's exception, if that is no OSError."""

    module: str
    decompressor: Callable[[Any], Any]
    error: str = ""


def _zstd_with_any_window(zstd: Any) -> Any:
    window = zstd.DecompressionParameter.window_log_max
    return zstd.ZstdDecompressor(options={window: window.bounds()[1]})


_LIBRARIES = {
    "gzip": _Library("zlib", lambda zlib: zlib.decompressobj(zlib.MAX_WBITS | 16), "error"),
    "bzip2": _Library("bz2", lambda bz2: bz2.BZ2Decompressor()),
    "xz": _Library("lzma", lambda lzma: lzma.LZMADecompressor(), "LZMAError"),
    "lzma": _Library("lzma", lambda lzma: lzma.LZMADecompressor(lzma.FORMAT_ALONE), "LZMAError"),
    "zstd": _Library("compression.zstd", _zstd_with_any_window, "ZstdError"),
}


def archive_kind(head: bytes) -> str | None:
    found = re.match(ARCHIVES, head)
    return found.lastgroup if found else None


def can_unpack(kind: str) -> bool:
    try:
        return bool(import_module(_LIBRARIES[kind].module))
    except (KeyError, ImportError):
        return False


def unpacked(kind: str, pieces: Iterable[bytes], reread: Callable[[int], Iterable[bytes]] | None) -> Iterator[bytes]:
    """Raises `OSError`, after all that could be read. `reread` gives so many bytes from the start; a pipe has none."""
    first, second, size = _Unpacker(kind), _Unpacker(kind), 0
    for data in pieces:
        if not data:  # says that the stream has paused
            yield data
            continue
        if kind == "gzip":  # only zlib can copy its state
            second = deepcopy(first)
        try:
            yield from first.feed(data)
        except OSError:
            second.skip(reread(size) if reread and kind != "gzip" else ())
            if rest := second.salvage(data, first.given):
                yield rest
            raise
        size += len(data)
        if not reread and kind != "gzip":
            second.skip([data])
    first.require_end()


def unpacked_whole(kind: str, pieces: Iterable[bytes], name: str, size: int) -> Iterator[bytes]:
    """In pieces of about that size, for a reader that has no use for what a damaged archive still holds."""
    if not can_unpack(kind):
        raise OSError(errno.EINVAL, f"this {kind} data cannot be unpacked here; unpack it first", name)
    unpacker, gathered = _Unpacker(kind), bytearray()
    try:
        for piece in chain.from_iterable(map(unpacker.feed, pieces)):
            gathered += piece
            if len(gathered) >= size:
                yield bytes(gathered)
                gathered.clear()
        unpacker.require_end()
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), name) from None
    yield bytes(gathered)


class _Unpacker:
    """For streams in a row. `BZ2File` and `LZMAFile` take a damaged second one, or padding, for the end of the file."""

    def __init__(self, kind: str) -> None:
        self.kind, self.given = kind, 0
        self.decompressor: Any = None

    def feed(self, data: bytes, bytewise_from: int = sys.maxsize) -> Iterator[bytes]:
        library = _LIBRARIES[self.kind]
        module = import_module(library.module)
        while self.decompressor or (data := data.lstrip(b"\0")):
            decompressor = self.decompressor = self.decompressor or library.decompressor(module)
            try:
                piece = decompressor.decompress(data, max(1, min(PIECE_BYTES, bytewise_from - self.given)))
            except getattr(module, library.error, OSError) as error:
                raise OSError(errno.EIO, f"the {self.kind} data is damaged: {error}") from None
            self.given += len(piece)
            data = getattr(decompressor, "unconsumed_tail", b"")
            if piece:
                yield piece
            if decompressor.eof:
                data, self.decompressor = decompressor.unused_data, None
            elif not piece:
                return

    def require_end(self) -> None:
        if self.decompressor:
            raise OSError(errno.EIO, f"the {self.kind} data is cut short")

    def skip(self, pieces: Iterable[bytes]) -> None:
        for data in pieces:
            deque(self.feed(data), 0)

    def salvage(self, data: bytes, start: int) -> bytes:
        """What the damaged `data` holds from that offset in the output on."""
        saved = bytearray()
        with suppress(OSError):
            for at in range(len(data)):
                for piece in self.feed(data[at : at + 1], start):
                    saved += piece if self.given > start else b""
        return bytes(saved)
