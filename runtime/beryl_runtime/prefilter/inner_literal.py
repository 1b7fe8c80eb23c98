"""The reverse inner search: find a literal that every match holds, then back up to where a match can start."""

from __future__ import annotations

import regex


class InnerLiteral:
    """`before` is a regex of runs. Matched backwards from the literal, it gets at least as far as a match does."""

    def __init__(self, literal: str, before: str) -> None:
        self.literal, self.before = literal, regex.compile(before, regex.V0 | regex.REVERSE)

    def candidates(self, text: str, position: int) -> tuple[int, int]:
        """The first and last start that the literal's next occurrence allows; past the text's end if there is none."""
        at = text.find(self.literal, position)
        # False: `regex` keeps the GIL, which costs less than handing it back.
        before = at >= 0 and self.before.match(text, position, at, False)
        return (before.start(), at) if before else (len(text) + 1, len(text) + 1)
