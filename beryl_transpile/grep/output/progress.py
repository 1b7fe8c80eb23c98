"""One line on a terminal that says how far long work has come."""

from __future__ import annotations

import os
from contextlib import suppress
from time import monotonic
from typing import TextIO

DELAY_SECONDS = 1.0
_INTERVAL_SECONDS = 0.2
_ERASE_LINE = "\r\x1b[K"


class Progress:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._is_wanted = stream.isatty() and os.environ.get("TERM") != "dumb"
        self._due = monotonic() + DELAY_SECONDS
        self._bytes = self.files = 0
        self.is_shown = False

    def advance(self, name: str, size: int) -> None:
        self._bytes += size
        if self._is_wanted and (now := monotonic()) >= self._due:
            self._due = now + _INTERVAL_SECONDS
            printable = "".join(char if char.isprintable() else "?" for char in name)
            line = f"beryl-grep: {self._bytes / 1e6:,.1f} MB searched, now in file {self.files + 1:,}: {printable}"
            self._show(line[: self._columns() - 1])

    def clear(self) -> None:
        if self.is_shown:
            self._show("")

    def _show(self, line: str) -> None:
        self.is_shown = bool(line)
        self._stream.write(_ERASE_LINE + line)
        self._stream.flush()

    def _columns(self) -> int:
        with suppress(OSError):
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        return 80
