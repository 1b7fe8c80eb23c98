"""The programs that a list of files and folders stands for."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path


def programs_in(paths: Iterable[str], on_trouble: Callable[[OSError], None]) -> Iterator[str]:
    """Each once, however many names lead to it. A folder without a program is trouble: nothing would be checked."""
    seen = set()
    for path in paths:
        found = list(_under(path, on_trouble)) if path != "-" and os.path.isdir(path) else [path]
        if not found:
            on_trouble(FileNotFoundError(errno.ENOENT, "no .beryl file in this folder", path))
        for name in found:
            if (real := os.path.realpath(name)) not in seen:
                seen.add(real)
                yield name


def _under(top: str, on_trouble: Callable[[OSError], None]) -> Iterator[str]:
    for folder, folders, files in os.walk(top, onerror=on_trouble):
        folders[:] = sorted(name for name in folders if not _is_foreign(folder, name))
        for name in sorted(files):
            path = str(Path(folder, name))
            # A broken link is reported. A pipe is passed over, since reading it could block.
            is_readable_kind = os.path.isfile(path) or not os.path.exists(path)
            if name.lower().endswith(".beryl") and not name.startswith(".") and is_readable_kind:
                yield path


def _is_foreign(parent: str, name: str) -> bool:
    """Hidden, or full of installed packages."""
    is_environment = os.path.exists(os.path.join(parent, name, "pyvenv.cfg"))
    return name.startswith(".") or name in ("node_modules", "site-packages") or is_environment
