"""What a command does when its standard streams are closed, full or no longer read."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any


class LossyStream:
    """Standard error: a message that cannot be written must change neither the results nor the exit status."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()


def run_with_streams(main: Callable[[], int], prefix: str = "") -> int:
    """Runs a command in UTF-8 and LF, whatever the locale. An `OSError` from it is taken for standard output's.

    File names that are not text reach standard output as the bytes they were.
    """
    for name, errors in (("stdout", "surrogateescape"), ("stderr", "backslashreplace")):
        if getattr(sys, name) is None:
            # The shell closed it, so nobody wants what goes there.
            setattr(sys, name, io.TextIOWrapper(io.FileIO(os.devnull, "w")))
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors, newline="\n")
    if not isinstance(sys.stderr, LossyStream):
        sys.stderr = LossyStream(sys.stderr)
    try:
        try:
            return main()
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        discard_output()
        if isinstance(error, BrokenPipeError):
            return 0
        print(f"{prefix}standard output: {error.strerror}", file=sys.stderr)
        return 2


def discard_output() -> None:
    """After a failed write: Python flushes standard output once more as it exits, and would complain."""
    with suppress(io.UnsupportedOperation), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
