"""From the command's operands to files: globs, directories, `--include` and `--exclude`."""

from __future__ import annotations

import errno
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fnmatch import fnmatch, fnmatchcase
from pathlib import PurePath
from typing import IO, Any, NamedTuple

STANDARD_INPUT = "-"
_WILDCARD = re.compile(r"[*?\[]")


def expand_globs(operands: Iterable[str]) -> list[str]:
    """As in a shell, a glob that matches nothing stays as it is. So does the name of a file that exists."""
    paths: list[str] = []
    for operand in operands:
        is_glob = _WILDCARD.search(operand) and not os.path.lexists(operand)
        paths += (_glob(operand) if is_glob else None) or [operand]
    return paths


def _glob(pattern: str) -> list[str]:
    """`glob.glob` would follow symbolic links in circles under `**`, and give FIFOs, which hang their reader."""
    parts = PurePath(pattern).parts
    paths = {""}
    for part in (*parts, "*") if parts[-1] == "**" else parts:
        if part == "**":
            paths = {below for path in paths for below in _directories_from(path)}
        elif _WILDCARD.search(part):
            paths = {os.path.join(path, entry.name) for path in paths for entry in _matching(path, part)}
        else:
            paths = {os.path.join(path, part) for path in paths}
    with_directories = parts[-1] != "**"
    found = (path for path in paths if os.path.isfile(path) or (with_directories and os.path.isdir(path)))
    return sorted(found, key=lambda path: path.split(os.sep))


def _directories_from(top: str) -> Iterator[str]:
    pending = [top]
    while pending:
        yield (path := pending.pop())
        inner = (entry for entry in _matching(path, "*") if entry.is_dir(follow_symlinks=False))
        pending += (os.path.join(path, entry.name) for entry in inner)


def _matching(directory: str, pattern: str) -> list[os.DirEntry[str]]:
    with suppress(OSError):
        visible = (entry for entry in _entries(directory) if pattern[0] == "." or entry.name[0] != ".")
        return [entry for entry in visible if fnmatch(entry.name, pattern)]
    return []


def _entries(directory: str) -> list[os.DirEntry[str]]:
    with os.scandir(directory or os.curdir) as entries:
        return sorted(entries, key=lambda entry: entry.name)


class Selection(NamedTuple):
    """`file_globs` stand as given, each with whether it includes. As in grep, the last that matches decides."""

    recursive: bool
    file_globs: list[tuple[bool, str]]
    excluded_directories: list[str]

    def files(self, paths: Iterable[str | None]) -> Iterator[str | OSError]:
        """None stands for all that is under the current directory, named without `./`."""
        for path in paths:
            if path is None:
                yield from self._files_under("")
            elif path == STANDARD_INPUT or not os.path.exists(path):
                yield path
            elif not os.path.isdir(path):
                yield from [path] if self._takes_file(_suffixes(path)) else ()
            elif not self._takes_directory(_suffixes(path)):
                continue
            elif self.recursive:
                yield from self._files_under(path)
            else:
                yield OSError(errno.EISDIR, "Is a directory; -r searches it", path)

    def _files_under(self, directory: str) -> Iterator[str | OSError]:
        """The regular files in sorted order, without following symbolic links. "" is the current directory."""
        pending = [(directory, True)]
        while pending:
            path, is_directory = pending.pop()
            if not is_directory:
                yield path
                continue
            try:
                taken = filter(self._takes, reversed(_entries(path)))
                pending += [(os.path.join(path, entry.name), entry.is_dir()) for entry in taken]
            except OSError as error:
                yield error

    def _takes(self, entry: os.DirEntry[str]) -> bool:
        if entry.is_dir(follow_symlinks=False):
            return self._takes_directory([entry.name])
        return entry.is_file(follow_symlinks=False) and self._takes_file([entry.name])

    def _takes_file(self, names: list[str]) -> bool:
        verdicts = (includes for includes, glob in reversed(self.file_globs) if _matches_any(glob, names))
        return next(verdicts, not (self.file_globs and self.file_globs[0][0]))

    def _takes_directory(self, names: list[str]) -> bool:
        return not any(_matches_any(glob.rstrip("/") or glob, names) for glob in self.excluded_directories)


def status_of(file: str | IO[Any]) -> os.stat_result | None:
    """None unless it is a regular file."""
    with suppress(OSError, ValueError, AttributeError):  # a stream can be closed, or in memory
        stream = sys.stdin if file == STANDARD_INPUT else file
        status = os.stat(stream if isinstance(stream, str) else stream.fileno())
        return status if stat.S_ISREG(status.st_mode) else None
    return None


def stored_size(file: str | IO[bytes]) -> int | None:
    return status.st_size if (status := status_of(file)) else None


def _suffixes(path: str) -> list[str]:
    """An operand goes by its whole name, and by whatever follows a slash in it."""
    return [path, *(path[slash.end() :] for slash in re.finditer("/(?=[^/])", path))]


def _matches_any(glob: str, names: list[str]) -> bool:
    """Python's globs lack the shell's `[^…]` and backslash."""
    spelt = re.sub(r"\\([*?\[])|\\(.)|\[\^", lambda found: f"[{found[1]}]" if found[1] else found[2] or "[!", glob)
    return any(fnmatchcase(name, spelt) for name in names)
