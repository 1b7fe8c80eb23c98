"""Writes a result to a file, whole or not at all."""

from __future__ import annotations

import ast
import codecs
import errno
import io
import os
import re
import secrets
import signal
import stat
import sys
import threading
import tokenize
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO

from beryl_runtime.text.reading import EncodingError, decode_text, read_text, source_encoding

_DRAFT_PREFIX = ".beryl-"
_STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1")
# The codecs that write a mark write it in this machine's byte order, which may not be the file's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


def write_result(path: str | None, text: str) -> None:
    """None and "-" are standard output. An OSError names `path`, and leaves an existing file as it was."""
    if path is None or path in _STANDARD_OUTPUT:
        sys.stdout.write(text)
        sys.stdout.flush()
        return
    _replace(path, text.encode("utf-8", "surrogateescape"))


def rewrite(path: str, old: str, new: str, encoding: str | None) -> None:
    """Put `new` in the place of the text `old`, in the file's own encoding, byte-order mark and usual line end."""
    try:
        data = Path(path).read_bytes()
        if not (os.access(path, os.W_OK) and os.stat(path).st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)):
            raise OSError(errno.EACCES, "it is read-only, so it is left as it is")
        if decode_text(data, path, encoding).removeprefix("\ufeff") != old:
            raise OSError(errno.EBUSY, "it was changed meanwhile, so it is left as it is")
        mark = next(filter(data.startswith, _MARKS), b"")
        codec = _MARKS.get(mark) or source_encoding(data, path, encoding)
        line_ends = Counter(re.findall("\r\n|\r|\n", data.decode(codec)) or ["\n"])
        _replace(path, mark + new.replace("\n", line_ends.most_common()[0][0]).encode(codec))
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


@contextmanager
def _on_termination(cleanup: Callable[[], None] | None = None) -> Iterator[None]:
    """A signal that would end the process with no `finally` does so after `cleanup`, or without one after the block."""
    received: list[int] = []
    known = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGQUIT") if hasattr(signal, name)]
    can_handle = threading.current_thread() is threading.main_thread()
    fatal = [number for number in known if can_handle and signal.getsignal(number) == signal.SIG_DFL]

    def pass_on() -> None:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])

    def handle(number: int, frame: object) -> None:
        received.append(number)
        if cleanup:
            cleanup()
            pass_on()

    for number in fatal:
        signal.signal(number, handle)
    try:
        yield
    finally:
        pass_on()


@contextmanager
def whole_file(path: str) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` if the block ends well. An OSError that names no other file names that."""
    try:
        if path.endswith(os.sep) or (os.path.exists(path) and not os.path.isfile(path)):
            # A device or a pipe has no old content to keep, and must not be replaced by a file.
            with open(path, "wb") as device:
                yield device
        else:
            with _draft_of(Path(os.path.realpath(path))) as file:
                yield file
    except OSError as error:
        is_own = error.filename is None or _DRAFT_PREFIX in str(error.filename)
        raise OSError(error.errno, error.strerror, path if is_own else error.filename) from None


@contextmanager
def _draft_of(target: Path) -> Iterator[IO[bytes]]:
    draft = target.parent / f"{_DRAFT_PREFIX}{secrets.token_hex(8)}.tmp"
    with _on_termination(lambda: draft.unlink(missing_ok=True)):
        try:
            with open(draft, "xb") as file:
                with suppress(FileNotFoundError):
                    _copy_rights(target.stat(), draft)
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)


def _replace(path: str, data: bytes) -> None:
    """A file is written to its end even if a signal comes; but a pipe could wait for good."""
    is_device = os.path.exists(path) and not os.path.isfile(path)
    with nullcontext() if is_device else _on_termination(), whole_file(path) as file:
        file.write(data)


def _copy_rights(old: os.stat_result, draft: Path) -> None:
    if hasattr(os, "chown"):
        # Anyone may keep a group that they are in; only root may keep another's ownership.
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    os.chmod(draft, stat.S_IMODE(old.st_mode))


def is_same_file(one: str | Path, other: str | Path) -> bool:
    return os.path.isfile(one) and os.path.isfile(other) and os.path.samefile(one, other)


def staleness(path: str, text: str) -> str | None:
    """Why the file does not hold `text`. Line ends and layout do not count: a checkout or a formatter changes them."""
    try:
        stored = read_text(path)
        return None if stored == text or _without_layout(stored) == _without_layout(text) else "out of date"
    except FileNotFoundError:
        return "missing"
    except (EncodingError, SyntaxError, ValueError, RecursionError, MemoryError, tokenize.TokenError):
        return "out of date"


def _without_layout(code: str) -> tuple[str, list[str]]:
    """The syntax tree and the comments. A formatter may indent a docstring anew, and move a comment past another."""
    tree = ast.parse(code)
    for node in ast.walk(tree):
        match node:
            case ast.Expr(ast.Constant(str(docstring)) as constant):
                constant.value = " ".join(docstring.split())
    tokens = tokenize.generate_tokens(io.StringIO(code).readline)
    comments = [token.string for token in tokens if token.type == tokenize.COMMENT]
    return ast.dump(tree), sorted(part.strip() for comment in comments for part in comment.split("#"))
