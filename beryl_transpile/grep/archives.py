"""Unpacks gzip, bzip2, xz and zstd as they arrive. The modules for them are imported on demand."""

from __future__ import annotations

import errno
import io
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from beryl_runtime.text.reading import ARCHIVES

PIECE_BYTES = 1 << 16
# The module, its decompressor, and its error if that is no OSError.
_DECOMPRESSORS = {
    "bzip2": ("bz2", "BZ2Decompressor", ""),
    "xz": ("lzma", "LZMADecompressor", "LZMAError"),
    "zstd": ("compression.zstd", "ZstdDecompressor", "ZstdError"),
}


def archive_kind(head: bytes) -> str | None:
    found = re.match(ARCHIVES, head)
    return found.lastgroup if found else None


def can_unpack(kind: str) -> bool:
    try:
        return kind == "gzip" or bool(import_module(_DECOMPRESSORS[kind][0]))
    except (KeyError, ImportError):
        return False


def unpacked(kind: str, pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Raises `OSError`, after all that could be read."""
    try:
        yield from _from_gzip(pieces) if kind == "gzip" else _from_streams(kind, pieces)
    except EOFError:
        raise OSError(errno.EIO, f"the {kind} data is cut short") from None


def _from_gzip(pieces: Iterator[bytes]) -> Iterator[bytes]:
    import gzip
    import zlib

    file = gzip.GzipFile(fileobj=io.BufferedReader(_Readable(pieces)))
    try:
        while piece := file.read1(PIECE_BYTES):
            yield piece
    except (gzip.BadGzipFile, zlib.error) as error:
        raise OSError(errno.EIO, f"the gzip data is damaged: {error}") from None


def _from_streams(kind: str, pieces: Iterator[bytes]) -> Iterator[bytes]:
    """`BZ2File` and `LZMAFile` would take a damaged second stream, or padding before one, for the end of the file."""
    module_name, decompressor_name, error_name = _DECOMPRESSORS[kind]
    module = import_module(module_name)
    for data in pieces:
        while data := data.lstrip(b"\0"):
            decompressor = getattr(module, decompressor_name)()
            while not decompressor.eof:
                if not data and decompressor.needs_input and not (data := next(pieces, b"")):
                    raise EOFError
                try:
                    piece, data = decompressor.decompress(data, PIECE_BYTES), b""
                except getattr(module, error_name, OSError) as error:
                    raise OSError(errno.EIO, f"the {kind} data is damaged: {error}") from None
                if piece:
                    yield piece
            data = decompressor.unused_data


class _Readable(io.RawIOBase):
    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces, self._piece = pieces, io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if size := self._piece.readinto(buffer):
            return size
        self._piece = io.BytesIO(next(self._pieces, b""))
        return self._piece.readinto(buffer)
