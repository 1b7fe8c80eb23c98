"""Results as JSON Lines or CSV."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from beryl_runtime.match import Match, RuleName
from beryl_runtime.rules.tokens import Token
from beryl_transpile.grep.output.formats import Format, shown_name

_FORMULA = re.compile(r"[\t\r\n]|[\s\0\ufeff]*[-=+@－＝＋＠]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


class JsonLines(Format):
    """A body is an object that has not been closed."""

    def __init__(self, *, with_numbers: bool) -> None:
        self.with_numbers = with_numbers

    def match(self, found: Match) -> str:
        return json.dumps(found.to_dict())[:-1]

    def rules(self, names: Sequence[RuleName]) -> list[str]:
        return [json.dumps({"rules": names})[:-1]]

    def token(self, token: Token) -> str:
        return json.dumps(token._asdict())[:-1]

    def framed(self, name: str, lines_before: int, rows: Iterable[tuple[int, str]]) -> str:
        file = f', "file": {json.dumps(name)}'
        if not self.with_numbers:
            return "".join([f"{body}{file}}}\n" for _, body in rows])
        return "".join([f'{body}{file}, "line": {lines_before + line}}}\n' for line, body in rows])


class Csv(Format):
    """`columns` follow the file and the line. A match gives its `captures` or, if there are none, its text."""

    def __init__(self, columns: Sequence[str], captures: Sequence[str], *, with_numbers: bool) -> None:
        self.captures, self.with_numbers = captures, with_numbers
        place = ["file", "line"] if with_numbers else ["file"]
        self.header = _cells([*place, *(f"%{name}" if name in place else name for name in columns)]) + "\n"

    def match(self, found: Match) -> str:
        return _cells(map(found.variables.get, self.captures) if self.captures else [found.text])

    def rules(self, names: Sequence[RuleName]) -> list[str]:
        return list(map(_cell, names))

    def token(self, token: Token) -> str:
        return _cells([token.rule, token.text])

    def framed(self, name: str, lines_before: int, rows: Iterable[tuple[int, str]]) -> str:
        file = _cell(shown_name(name))
        if not self.with_numbers:
            return "".join([f"{file},{body}\n" for _, body in rows])
        return "".join([f"{file},{lines_before + line},{body}\n" for line, body in rows])


def _cells(values: Iterable[Any]) -> str:
    return ",".join(map(_cell, values))


def _cell(value: Any) -> str:
    """A spreadsheet takes what follows an apostrophe as text."""
    if value is None or callable(value):
        return ""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=lambda function: None)
    if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
