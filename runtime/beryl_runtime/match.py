"""What a match reports."""

from __future__ import annotations

from datetime import datetime
from typing import Any, NamedTuple

from beryl_runtime.errors import MatchError
from beryl_runtime.replacement import advised_replacement, last_group_number

RuleName = int | str
Results = dict[int | str, Any]
# A name, or a numbered group's digits; the start and end of what set it, or -1 for a script; and the value.
Capture = tuple[str, int, int, Any]


class Signature(NamedTuple):
    """The variables and numbered groups that a program can set, those that any in its file can, and its rule."""

    names: tuple[str, ...] = ()
    known: frozenset[str] = frozenset()
    rule: RuleName | None = None


def checked_value(value: Any) -> Any:
    if isinstance(value, MatchError):  # a field whose value cannot be read
        raise value
    return value


def json_data(fields: dict[str, Any]) -> dict[str, Any]:
    whole: dict[str, Any] = {}
    pending: list[tuple[Any, Any]] = [(fields, whole)]
    while pending:
        source, copy = pending.pop()
        for key, value in source.items() if isinstance(source, dict) else enumerate(source):
            value = value.isoformat() if isinstance(value, datetime) else value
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
    """The outcome of a match; true if it succeeded. What it captured is worked out when first read."""

    # What has been read is kept in a dict, not in slots, so that the compiled core's match can be a base beside this.
    __slots__ = ("__dict__",)
    __iter__ = None
    status = True
    _signature = Signature()
    _captures: dict[str, list[Capture]]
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

    @property
    def rule(self) -> RuleName | None:
        """The rule that matched; `None` for a main program."""
        return self._signature.rule

    def __getitem__(self, name: str | int) -> Any:
        """A variable, which must be set, or a numbered group."""
        return self.variables[name] if isinstance(name, str) else self.group(name)

    def __contains__(self, name: str | int) -> bool:
        return name in self.variables if isinstance(name, str) else self.get(name) is not None

    def get(self, name: str | int, default: Any = None) -> Any:
        """A variable or a numbered group, or `default` if it is not set."""
        if isinstance(name, str):
            return self.variables.get(name, default)
        taken = self._taken(name)
        return taken[-1][3] if taken else default

    def group(self, name: str | int = 0, *more: str | int) -> Any:
        """As in `re`: `None` for one that is not set, `IndexError` for one that does not exist, a tuple for several."""
        if more:
            return tuple(map(self.group, (name, *more)))
        value = self.get(name)
        return self._require(name) if value is None else value

    def groups(self, default: Any = None) -> tuple[Any, ...]:
        """The numbered groups of an embedded regex."""
        return tuple(self.get(number, default) for number in range(1, last_group_number(self._signature.names) + 1))

    def groupdict(self, default: Any = None) -> dict[str, Any]:
        """Each variable that the program can set."""
        variables = self.variables
        return {name: variables.get(name, default) for name in self._signature.names or variables if not name.isdigit()}

    def start(self, name: str | int = 0) -> int:
        """Where the match, or what last captured this name, starts; -1 if nothing did."""
        return self._place(name)[0]

    def end(self, name: str | int = 0) -> int:
        return self._place(name)[1]

    def captures(self, name: str | int) -> list[Any]:
        """Every value that it took on the successful path."""
        self._require(name)
        return [checked_value(each[3]) for each in self._taken(name, True)] or ([self[name]] if name in self else [])

    def raw(self, name: str | int) -> str | None:
        """The text that it was last captured from, as that stands in the subject; `None` if nothing captured it."""
        start, end = self._place(name)
        if start < 0 or (span := self.span) is None:
            return None
        if start == end or span[0] <= start <= end <= span[1]:
            return (self.text or "")[start - span[0] : end - span[0]]
        # Only a group in a lookaround lies outside the match, and its value is its text.
        return next(str(value) for _, low, _, value in reversed(self._taken(name)) if low >= 0)

    def expand(self, template: str) -> str:
        """What `sub` would put in the place of this match."""
        if not isinstance(template, str):
            raise TypeError(f"the template must be a str, not {type(template).__name__}")
        if not self:
            raise ValueError("there is no match to expand")
        return advised_replacement(template, self._signature.known.union(self.variables), 2)(self)

    def to_dict(self) -> dict[str, Any]:
        """The match as JSON data: keys are strings, the span is a list, and functions are left out."""
        return json_data({key: getattr(self, key) for key in ("status", "span", "results", "variables")})

    def __repr__(self) -> str:
        return f"<Match span={self.span} text={self.text!r}>" if self else "<Match failed>"

    def __reduce__(self) -> str | tuple[Any, ...]:
        variables = {name: value for name, value in self.variables.items() if not callable(value)}
        parts = self.span, self.text, self.output, self.results, variables, self._by_name(True), self._signature
        return CopiedMatch, parts

    def _require(self, name: str | int) -> None:
        known = self._signature.known
        if self and not (
            name in known or name in self if isinstance(name, str) else 0 <= name <= last_group_number(known)
        ):
            raise IndexError(f"no such group: {name!r}")

    def _place(self, name: str | int) -> tuple[int, int]:
        self._require(name)
        return next(((start, end) for _, start, end, _ in reversed(self._taken(name)) if start >= 0), (-1, -1))

    def _taken(self, name: str | int, every: bool = False) -> list[Capture]:
        if name == 0:
            return [("0", *span, self.text)] if (span := self.span) else []
        return self._by_name(every).get(str(name), [])

    def _by_name(self, every: bool) -> dict[str, list[Capture]]:
        """Unless `every` one is wanted, only the last of each name is sure to be there. The name "" then says so."""
        if not hasattr(self, "_captures") or (every and "" in self._captures):
            by_name: dict[str, list[Capture]] = {} if every else {"": []}
            for capture in self._read_captures() if every else self._read_last_captures():
                by_name.setdefault(capture[0], []).append(capture)
            self._captures = by_name
        return self._captures

    def _read_results(self) -> Results:
        return {}

    def _read_variables(self) -> dict[str, Any]:
        return {}

    def _read_captures(self) -> list[Capture]:
        return []

    def _read_last_captures(self) -> list[Capture]:
        return self._read_captures()


class SuccessfulMatch(Match):
    """What `search`, `fullmatch` and `finditer` give: a match whose `span` and `text` are never `None`."""

    __slots__ = ()

    @property
    def span(self) -> tuple[int, int]:
        return 0, 0

    @property
    def text(self) -> str:
        return ""

    def _only_tests(self) -> bool:
        return False


class CopiedMatch(SuccessfulMatch):
    """What a pickled match comes back as. It needs neither the program nor the rest of the subject."""

    span, text, output = (0, 0), "", ""

    def __init__(self, *parts: Any) -> None:
        self.span, self.text, self.output, self._results, self._variables, self._captures, self._signature = parts


class FailedMatch(Match):
    __slots__ = ()
    status = False
    __bool__ = False.__bool__
    __reduce__ = object.__reduce__
    # One instance serves every failure, so each reader gets a dict of its own.
    results = property(Match._read_results)
    variables = property(lambda self: self._read_variables())


NO_MATCH = FailedMatch()
