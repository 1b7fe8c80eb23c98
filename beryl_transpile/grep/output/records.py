"""Results as JSON Lines or CSV."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.match import Match, RuleName, json_data
from beryl_runtime.rules.tokens import Token
from beryl_transpile.grep.output.formats import Format, shown_name

_SIGN = "[-=+@－＝＋＠]"
_FORMULA = re.compile(rf"[\s\0\ufeff]*{_SIGN}")
# Nothing to work out: a number, or signs alone.
_INERT = re.compile(rf"\s*[-+](?:[0-9]+(?:[.,][0-9]+)*\.?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?\s*|(?:\s|{_SIGN})*")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_JSON = json.JSONEncoder(allow_nan=False)
_JSON_IN_A_CELL = json.JSONEncoder(ensure_ascii=False)


class JsonLines(Format):
    """A body is an object that has not been closed."""

    def __init__(self, *, with_names: bool = True, with_numbers: bool) -> None:
        self.with_names, self.with_numbers = with_names, with_numbers

    def match(self, found: Match) -> str:
        return _json(found.to_dict() | _named(found))[:-1]

    def rule_matches(self, met: Sequence[Match]) -> list[str]:
        """One record, for the first rule that has something to show: a formula has not."""
        shown = next((found for found in met if found.text or found.variables), met[0])
        return [_json(shown.to_dict() | {"rule": shown.rule, "rules": [found.rule for found in met]})[:-1]]

    def rules(self, names: Sequence[RuleName]) -> list[str]:
        return [_json({"rules": names})[:-1]]

    def token(self, token: Token) -> str:
        return _json(token._asdict())[:-1]

    def framed(self, name: str, lines_before: int, rows: Iterable[tuple[int, str]]) -> str:
        file = f', "file": {json.dumps(name)}' if self.with_names else ""
        if not self.with_numbers:
            return "".join([f"{body}{file}}}\n" for _, body in rows])
        return "".join([f'{body}{file}, "line": {lines_before + line}}}\n' for line, body in rows])


class Records(JsonLines):
    """The `captures` alone or, if there are none, the text. A rule's record leaves out what that rule did not set."""

    def __init__(self, captures: Sequence[str], *, by_rules: bool, with_names: bool, with_numbers: bool) -> None:
        super().__init__(with_names=with_names, with_numbers=with_numbers)
        taken = ["rule"] * by_rules + ["file"] * with_names + ["line"] * with_numbers
        self.keys = dict(zip(captures, _apart_from(taken, captures), strict=True))

    def match(self, found: Match) -> str:
        if not self.keys:
            return _json(_named(found) | {"text": found.text})[:-1]
        variables = found.variables
        wanted = [name for name in self.keys if name in variables] if found.rule is not None else self.keys
        return _json(_named(found) | {self.keys[name]: _plain(variables.get(name)) for name in wanted})[:-1]

    rule_matches = Format.rule_matches


class Csv(Format):
    """After the file and the line come the `fixed` columns, of `rule` and `text`, and then the `captures`."""

    def __init__(self, fixed: Sequence[str], captures: Sequence[str], *, with_numbers: bool, guarded: bool) -> None:
        self.fixed, self.captures, self.with_numbers, self.guarded = fixed, captures, with_numbers, guarded
        taken = ["file", *["line"] * with_numbers, *fixed]
        self.header = self._cells([*taken, *_apart_from(taken, captures)]) + "\n"

    def match(self, found: Match) -> str:
        fixed = [getattr(found, column) for column in self.fixed] if self.fixed else ()
        return self._cells([*fixed, *map(found.variables.get, self.captures)])

    def rules(self, names: Sequence[RuleName]) -> list[str]:
        return [self._cells([name]) for name in names]

    def token(self, token: Token) -> str:
        return self._cells([token.rule, token.text])

    def framed(self, name: str, lines_before: int, rows: Iterable[tuple[int, str]]) -> str:
        file = self._cells([shown_name(name)])
        if not self.with_numbers:
            return "".join([f"{file},{body}\n" for _, body in rows])
        return "".join([f"{file},{lines_before + line},{body}\n" for line, body in rows])

    def _cells(self, values: Iterable[Any]) -> str:
        cells = ",".join(map(self._cell, values))
        # Half a surrogate pair, or a byte of a file's name that is not UTF-8.
        return cells if cells.isascii() else cells.encode(errors="backslashreplace").decode()

    def _cell(self, value: Any) -> str:
        """A spreadsheet takes what follows an apostrophe as text."""
        if isinstance(value, str):
            text = value
        elif type(value) is int and value.bit_length() <= 64:
            return str(value)
        elif value is None or callable(value):
            return ""
        else:
            text = _json(_plain(value), _JSON_IN_A_CELL)
        if self.guarded and _FORMULA.match(text) and not _INERT.fullmatch(text):
            text = f"'{text}"
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _apart_from(taken: Sequence[str], captures: Sequence[str]) -> list[str]:
    return [f"%{name}" if name in taken else name for name in captures]


def _named(found: Match) -> dict[str, Any]:
    return {} if found.rule is None else {"rule": found.rule}


def _plain(value: Any) -> Any:
    return value if isinstance(value, str | int | float) else json_data({"": value}).get("")


def _json(data: Any, encoder: json.JSONEncoder = _JSON) -> str:
    try:
        return encoder.encode(data)
    except ValueError as error:
        raise MatchError(f"a number cannot be written as JSON: {error}") from None
