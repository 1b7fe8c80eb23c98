"""One line on a terminal that says how far long work has come."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from time import monotonic
from typing import TextIO

DELAY_SECONDS = 1.0
_INTERVAL_SECONDS = 0.2
_ERASE_LINE = "\r\x1b[K"


class Progress:
    """`measure` gives the size of all the input, if that is known. Files count as they are stored."""

    def __init__(self, stream: TextIO, measure: Callable[[], int | None]) -> None:
        self._stream, self._measure = stream, cache(measure)
        self._is_wanted = stream.isatty() and os.environ.get("TERM") != "dumb"
        self._start = monotonic()
        self._due = self._start + DELAY_SECONDS
        self._bytes_before = self._bytes = self._files = 0
        self.is_shown = False

    def advance(self, name: str, position: int) -> None:
        """To so many bytes into the current file."""
        self._bytes = self._bytes_before + position
        if self._is_wanted and (now := monotonic()) >= self._due:
            self._due = now + _INTERVAL_SECONDS
            printable = "".join(char if char.isprintable() else "?" for char in name)
            line = f"beryl-grep: {self._amount(now - self._start)}, now in file {self._files + 1:,}: {printable}"
            self._show(line[: self._columns() - 1])

    def end_file(self, size: int) -> None:
        self._files += 1
        self._bytes_before = self._bytes = max(self._bytes, self._bytes_before + size)

    def _amount(self, seconds: float) -> str:
        done, total = self._bytes, self._measure()
        if total is None or not 0 < done <= total:
            return f"{done / 1e6:,.1f} MB searched"
        minutes, left = divmod(round(seconds * (total - done) / done), 60)
        return f"{done / 1e6:,.1f} of {total / 1e6:,.1f} MB, {minutes}:{left:02} left"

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
