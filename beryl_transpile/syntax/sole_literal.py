"""Recognises the simplest program without the grammar, which takes longer to load than a large file does to search."""

from __future__ import annotations

import re

_BLANK = r"(?:[ \t\n]|//[^\r\n\ud800-\udfff]*\n)*"
_WORD = r"(?:[^ \\:;|]|\\[ -/:-@\[-`{-~])+"
_PROGRAM = (
    rf"{_BLANK}[0-9]{{1,9}} *: *E[XQ] *(?:\{{\}} *)*: *"
    rf'(?:~"(?P<raw>(?:[^"]|"")+)"|(?P<bare>{_WORD}(?: +(?![%@_$]){_WORD})*)) *;;{_BLANK}'
)
# Bare text that starts so may be a variable, a faulty raw literal, or in quotes by mistake.
_DOUBTFUL_STARTS = tuple("#~\"'“„‘")
_LONGEST = 10_000


def sole_literal(program: str) -> str | None:
    """The text of a program that is one plain EX or EQ, and draws no diagnostic. Errs towards `None`."""
    found = re.fullmatch(_PROGRAM, program) if len(program) <= _LONGEST else None
    if not found or (found["bare"] or "").startswith(_DOUBTFUL_STARTS):
        return None
    text = found["raw"].replace('""', '"') if found["raw"] else re.sub(r"\\(.)", r"\1", found["bare"])
    # U+FFFD also matches bad bytes, which a search of the bytes would miss.
    return text if text.isprintable() and "\ufffd" not in text else None
