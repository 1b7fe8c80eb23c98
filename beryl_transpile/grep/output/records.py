"""Results as JSON Lines."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.match import Match, RuleName, json_data
from beryl_runtime.records.subjects import heading_of
from beryl_runtime.rules.tokens import Token
from beryl_transpile.grep.output.formats import Format, Row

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

    def framed(self, name: str, lines_before: int, rows: Iterable[Row]) -> str:
        file = f', "file": {json.dumps(name)}' if self.with_names else ""
        if not self.with_numbers:
            return "".join([f"{body}{file}}}\n" for _, body in rows])
        return "".join([f'{body}{file}, "line": {lines_before + line}}}\n' for line, body in rows])


class RuleRecords(JsonLines):
    """The rule and its `captures`, leaving out those that it did not set; or, if there are none, the text."""

    def __init__(self, captures: Sequence[str], *, with_names: bool, with_numbers: bool) -> None:
        super().__init__(with_names=with_names, with_numbers=with_numbers)
        taken = ["rule"] + ["file"] * with_names + ["line"] * with_numbers
        self.keys = {name: heading_of(name, taken) for name in captures}

    def match(self, found: Match) -> str:
        variables = found.variables
        fields = {key: _plain(variables[name]) for name, key in self.keys.items() if name in variables}
        return _json(_named(found) | (fields if self.keys else {"text": found.text}))[:-1]

    rule_matches = Format.rule_matches


def json_text(value: Any) -> str:
    return _json(_plain(value))


def cell_text(value: Any) -> str:
    plain = _plain(value)
    return plain if isinstance(plain, str) else repr(plain) if type(plain) is float else _json(plain, _JSON_IN_A_CELL)


def _named(found: Match) -> dict[str, Any]:
    return {} if found.rule is None else {"rule": found.rule}


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int | float) else json_data({"": value}).get("")


def _json(data: Any, encoder: json.JSONEncoder = _JSON) -> str:
    try:
        return encoder.encode(data)
    except ValueError as error:
        raise MatchError(f"a number cannot be written as JSON: {error}") from None
