"""What a matcher raises."""

from __future__ import annotations


class MatchError(Exception):
    """Matching cannot go on. `line` is the Beryl line, where one is to blame.

    `field` names the field whose value cannot be read, if that is the cause.
    """

    field: str | None = None

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.line = line

    def __str__(self) -> str:
        return self.message if self.line is None else f"line {self.line}: {self.message}"


class LimitError(MatchError):
    """A time, step or memory budget ran out."""
