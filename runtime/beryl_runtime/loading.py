"""What a generated module does once, as it is loaded."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import accumulate

import regex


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
