"""Recognises the simplest program without the grammar, which takes longer to load than a large file does to search."""

from __future__ import annotations

import re

_BLANK = r"(?:[ \t\n]|//[^\r\n]*\n)*"
_WORD = r"[A-Za-z0-9][A-Za-z0-9_.,=/+-]*"
_PROGRAM = (
    rf"{_BLANK}[1-9][0-9]{{0,8}} *: *EX *(?:\{{\}} *)*: *"
    rf'(?:(?P<bare>{_WORD}(?: +{_WORD})*)|~"(?P<raw>[ !#-~]+)") *;;{_BLANK}'
)
_LONGEST = 10_000


def sole_literal(program: str) -> str | None:
    """The text of a program that is one plain EX, and draws no diagnostic. Errs towards `None`."""
    found = re.fullmatch(_PROGRAM, program) if len(program) <= _LONGEST else None
    return (found["bare"] or found["raw"]) if found else None
