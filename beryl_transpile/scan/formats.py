"""Results as text, JSON Lines or CSV.

A row is written in two steps: its body where it is found, and its file and line where those are known.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from beryl_runtime.formulas import RuleName
from beryl_runtime.match import Match
from beryl_runtime.tokens import Token
from beryl_transpile.scan.inputs import STANDARD_INPUT

_MATCH, _FILE, _NUMBER, _SEPARATOR = "01;31", "35", "32", "36"
_ESCAPES = str.maketrans({"\\": r"\\", "\n": r"\n", "\t": r"\t"})
_FORMULA = re.compile(r"[\t\r\n]|[\s\0\ufeff]*[-=+@－＝＋＠]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def shown_name(name: str) -> str:
    return "(standard input)" if name == STANDARD_INPUT else name


class Format:
    header = ""
    colour = False

    def highlighted(self, text: str) -> str:
        return self.painted(text, _MATCH)

    def painted(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[m" if self.colour and text else text

    def match(self, found: Match) -> str:
        raise NotImplementedError

    def rules(self, names: Sequence[RuleName]) -> list[str]:
        raise NotImplementedError

    def token(self, token: Token) -> str:
        raise NotImplementedError

    def framed(self, name: str, lines_before: int, rows: Iterable[tuple[int, str]]) -> str:
        raise NotImplementedError


class Plain(Format):
    """As grep writes."""

    def __init__(self, *, with_names: bool, with_numbers: bool, colour: bool) -> None:
        self.with_names, self.with_numbers, self.colour = with_names, with_numbers, colour

    def match(self, found: Match) -> str:
        return self.highlighted(found.text or "")

    def rules(self, names: Sequence[RuleName]) -> list[str]:
        return list(map(str, names))

    def token(self, token: Token) -> str:
        return f"{token.rule}\t{self.highlighted(token.text.translate(_ESCAPES))}"

    def file_name(self, name: str) -> str:
        return self.painted(shown_name(name), _FILE)

    def prefix(self, name: str) -> str:
        return self.file_name(name) + self.painted(":", _SEPARATOR) if self.with_names else ""

    def framed(self, name: str, lines_before: int, rows: Iterable[tuple[int, str]]) -> str:
        prefix = self.prefix(name)
        if not self.with_numbers:
            return "".join([f"{prefix}{body}\n" for _, body in rows])
        before, after = (self.painted("#", _NUMBER) + self.painted(":", _SEPARATOR)).split("#")
        return "".join([f"{prefix}{before}{lines_before + line}{after}{body}\n" for line, body in rows])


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
