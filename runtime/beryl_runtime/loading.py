"""What a generated module does once, as it is loaded."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from itertools import accumulate
from typing import Any

import regex

# What this code expects of the compiled core. `core/src/core.h` has the same number.
CORE_INTERFACE = 4


def compiled_core() -> Any:
    """The extension module; `None` if it is not installed, is of another version, or `BERYL_PURE` switches it off."""
    return _installed_core() if os.environ.get("BERYL_PURE", "0") in ("", "0") else None


@cache
def _installed_core() -> Any:
    try:
        core = import_module("beryl_runtime.core._core")
    except ImportError:
        return None
    return core if core.INTERFACE == CORE_INTERFACE else None


class OldRegexError(ImportError):
    """The installed `regex` would run one of the program's patterns wrongly."""


def require_regex(least: str) -> None:
    # Until late in 2025 a release called itself 2.5.N, which sorts before every date.
    installed, needed = ([int(part) for part in re.findall("[0-9]+", each)] for each in (regex.__version__, least))
    if installed < needed:
        raise OldRegexError(f"this program needs regex {least} or later, as older ones mishandle one of its patterns")


def first_lines(distances: Mapping[str, int]) -> dict[str, int]:
    """Each is given as so many lines after the one before, so that a new rule changes only one number."""
    return dict(zip(distances, accumulate(distances.values()), strict=True))
