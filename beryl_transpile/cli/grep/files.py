"""The files that `beryl-grep` writes, which it must never search, and the size of those that it does."""

from __future__ import annotations

import errno
import os
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import IO, Any

from beryl_transpile.grep.inputs import status_of, stored_size

_MOST_FILES_MEASURED = 100_000


def refuse_overwriting(options: Namespace, paths: Sequence[str | None]) -> None:
    written = {"--rejects": options.rejects, "--parquet": options.parquet}
    read = [path for path in (*paths, options.program, options.entry_start) if path]
    for option, output in written.items():
        if output is not None and len(list(apart_from([output], read))) < len(read):
            raise OSError(errno.EINVAL, f"{option} would overwrite this input", output)
    if None not in written.values() and len(set(map(os.path.realpath, written.values()))) == 1:
        raise OSError(errno.EINVAL, "--rejects and --parquet need a file each", options.rejects)


def apart_from(outputs: Iterable[str | IO[Any] | None], files: Iterable[str | OSError]) -> Iterator[str | OSError]:
    """A directory that is searched can hold them."""
    own = [status for output in outputs if output and (status := status_of(output))]
    for file in files:
        status = status_of(file) if own and isinstance(file, str) else None
        if not (status and any(os.path.samestat(status, each) for each in own)):
            yield file


@contextmanager
def rejects_file(path: str) -> Iterator[IO[str]]:
    file = open(path, "w", encoding="utf-8", errors="surrogateescape", newline="\n")  # noqa: SIM115
    try:
        yield file
    finally:
        with suppress(OSError):  # each write is flushed, and its error reported
            file.close()


def total_size(files: Iterable[str | OSError]) -> int | None:
    """None if one is a pipe, or if there are too many to look at."""
    sizes = [stored_size(file) for file in islice(files, _MOST_FILES_MEASURED) if isinstance(file, str)]
    return None if None in sizes or len(sizes) == _MOST_FILES_MEASURED else sum(filter(None, sizes))
