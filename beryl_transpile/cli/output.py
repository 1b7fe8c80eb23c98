"""Writes a result to a file, whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from beryl_runtime.text.reading import EncodingError, read_text

_STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1")


def write_result(path: str | None, text: str) -> None:
    """None and "-" are standard output. An OSError names `path`, and leaves an existing file as it was."""
    if path is None or path in _STANDARD_OUTPUT:
        sys.stdout.write(text)
        sys.stdout.flush()
        return
    data = text.encode("utf-8", "surrogateescape")
    try:
        if path.endswith(os.sep) or (os.path.exists(path) and not os.path.isfile(path)):
            # A device or a pipe has no old content to keep, and must not be replaced by a file.
            with open(path, "wb") as device:
                device.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.parent / f".beryl-{secrets.token_hex(8)}.tmp"
    try:
        with open(draft, "xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def is_same_file(one: str | Path, other: str | Path) -> bool:
    return os.path.isfile(one) and os.path.isfile(other) and os.path.samefile(one, other)


def staleness(path: str, text: str) -> str | None:
    """Why the file does not hold `text`. Line ends do not count: a checkout may have changed them."""
    try:
        return None if read_text(path) == text else "out of date"
    except FileNotFoundError:
        return "missing"
    except EncodingError:
        return "out of date"
