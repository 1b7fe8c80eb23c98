"""What a match reports."""

from __future__ import annotations

from typing import Any

from beryl_runtime.errors import MatchError

Results = dict[int | str, Any]


def json_data(fields: dict[str, Any]) -> dict[str, Any]:
    whole: dict[str, Any] = {}
    pending: list[tuple[Any, Any]] = [(fields, whole)]
    while pending:
        source, copy = pending.pop()
        for key, value in source.items() if isinstance(source, dict) else enumerate(source):
            if isinstance(value, dict | list | tuple):
                pending.append((value, value := {} if isinstance(value, dict) else []))
            if isinstance(copy, list):
                copy.append(None if callable(value) else value)
            elif str(key) in copy:
                raise MatchError(f'two keys of a map would both be "{key}" in JSON')
            elif not callable(value):
                copy[str(key)] = value
    return whole


class Match:
    """The outcome of a match; true if it succeeded. `results` and `variables` are worked out when first read."""

    __slots__ = ("_results", "_variables")
    status = True
    _results: Results
    _variables: dict[str, Any]

    @property
    def span(self) -> tuple[int, int] | None:
        return None

    @property
    def text(self) -> str | None:
        return None

    @property
    def output(self) -> str:
        """What the scripts wrote."""
        return ""

    @property
    def results(self) -> Results:
        """What each instruction on the successful path matched, by its reference."""
        if not hasattr(self, "_results"):
            self._results = self._read_results()
        return self._results

    @property
    def variables(self) -> dict[str, Any]:
        if not hasattr(self, "_variables"):
            self._variables = self._read_variables()
        return self._variables

    @property
    def succeeded_instructions(self) -> list[int | str]:
        return [reference for reference, result in self.results.items() if result is not None]

    @property
    def match_count(self) -> int:
        return len(self.succeeded_instructions)

    def __getitem__(self, name: str) -> Any:
        return self.variables[name]

    def to_dict(self) -> dict[str, Any]:
        """The match as JSON data: keys are strings, the span is a list, and functions are left out."""
        return json_data({key: getattr(self, key) for key in ("status", "span", "results", "variables")})

    def __repr__(self) -> str:
        return f"<Match span={self.span} text={self.text!r}>" if self else "<Match failed>"

    def _read_results(self) -> Results:
        return {}

    def _read_variables(self) -> dict[str, Any]:
        return {}

    def _numbered_group(self, number: str) -> str | None:
        return None


class FailedMatch(Match):
    __slots__ = ()
    status = False
    __bool__ = False.__bool__
    # One instance serves every failure, so each reader gets a dict of its own.
    results = property(Match._read_results)
    variables = property(lambda self: self._read_variables())


NO_MATCH = FailedMatch()


RuleName = int | str
