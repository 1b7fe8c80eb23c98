"""What `tokenize` works on, gives and raises."""

from __future__ import annotations

from typing import Any, NamedTuple

from beryl_runtime.budget import Budget
from beryl_runtime.errors import MatchError
from beryl_runtime.host import Host
from beryl_runtime.match import RuleName

_CHARACTERS_QUOTED = 20


class Token(NamedTuple):
    rule: RuleName
    text: str
    span: tuple[int, int]


class Cutting:
    """One call of `tokenize`. `kept` is for what a rule wants to keep from one position to the next."""

    def __init__(self, text: str, host: Host, budget: Budget) -> None:
        self.text, self.host, self.budget = text, host, budget
        self.tokens: list[Token] = []
        self.kept: dict[object, Any] = {}


class TokenizeError(MatchError):
    """No rule matches at `position`. `text_line` and `column` count from 1; `tokens` are those before it."""

    position: int
    text_line: int
    column: int
    tokens: list[Token]

    @classmethod
    def at(cls, text: str, position: int, tokens: list[Token]) -> TokenizeError:
        # The LF of a CRLF is on the line that the pair ends.
        before = text[: position - text.startswith("\r\n", max(0, position - 1), position + 1)]
        line = 1 + before.count("\n") + before.count("\r") - before.count("\r\n")
        column = position - max(before.rfind("\n"), before.rfind("\r"))
        error = cls(f"no rule matches at line {line}, column {column}: {text[position:][:_CHARACTERS_QUOTED]!r}")
        error.position, error.text_line, error.column, error.tokens = position, line, column, tokens
        return error
