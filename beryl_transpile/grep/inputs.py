"""From the command's operands to files: globs and directories."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import PurePath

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


def files_under(directory: str) -> Iterator[str | OSError]:
    """The regular files in sorted order, without following symbolic links. "" is the current directory."""
    pending = [(directory, True)]
    while pending:
        path, is_directory = pending.pop()
        if not is_directory:
            yield path
            continue
        try:
            pending += [
                (os.path.join(path, entry.name), is_inner)
                for entry in reversed(_entries(path))
                if (is_inner := entry.is_dir(follow_symlinks=False)) or entry.is_file(follow_symlinks=False)
            ]
        except OSError as error:
            yield error
