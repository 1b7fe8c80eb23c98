"""Putting the core's methods in the place of a program's own, which they call for whatever they do not take."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from beryl_runtime.core.time_layouts import core_time_format
from beryl_runtime.host import NO_HOST
from beryl_runtime.loading import compiled_core
from beryl_runtime.match import NO_MATCH
from beryl_runtime.replacement import last_group_number, replacement_advice, replacement_function, template_parts
from beryl_runtime.text.conversions import conversion_at

_CORE_METHODS = ("match", "search", "finditer", "count", "findall", "split", "sub", "subn")
# The core makes a value of these kinds itself where the text is plain, and otherwise calls the conversion.
_AS_TEXT, _AS_INT, _AS_FLOAT, _BY_CALL, _AS_TIME = range(5)
_CORE_KINDS = {"%": _AS_TEXT, "int": _AS_INT, "float": _AS_FLOAT}


class CoreReading:
    """How the core reads a program's matches. A `match_class` answers the questions that it cannot.

    `groups` has the regex's group for each variable or numbered group that has one. `kinds` has the key in
    `conversions` of each that is not text.
    """

    def __init__(
        self, program: Any, regex: Any, match_class: type, groups: Mapping[str | int, str],
        kinds: Mapping[str, Any] | None = None, conversions: Mapping[str, Any] | None = None,
    ) -> None:  # fmt: skip
        self.program, self.regex, self.groups = program, regex, {**groups, 0: 0}
        self.kinds, self.conversions = kinds or {}, conversions or {}
        self.match_type = type("Match", (compiled_core().Match, match_class), {"__slots__": (), "_program": program})
        self.variables = _variables_among(program.names)
        self.is_whole = all(name in groups for name in self.variables)

    def reader(self, record: Sequence[str], now: datetime | None = None) -> Any:
        """`record` has the names in a record. Those that this program never sets are `None` there."""
        numbers = range(1, last_group_number(self.program.names) + 1)
        fields = tuple(self._field(name, now) for name in [*record, *numbers, 0])
        numbered = len(numbers) if all(number in self.groups for number in numbers) else -1
        is_own = self.is_whole and record == self.variables
        return compiled_core().Reader(self.regex, self.match_type, fields, len(record), numbered, is_own)

    def _field(self, name: Any, now: datetime | None) -> tuple[Any, ...]:
        kind = self.kinds.get(name, "%")
        convert = conversion_at(self.conversions.get(kind), now)
        time = core_time_format(kind, convert, now)
        return name, self.groups.get(name), _AS_TIME if time else _CORE_KINDS.get(kind, _BY_CALL), convert, time


class CoreSearch(NamedTuple):
    """For searching many lines. `programs` are the rules, in order. Only if it `has_records` can it read them."""

    finder: Any
    finder_at: Callable[[datetime | None], Any]
    programs: Sequence[Any]
    record: Sequence[str]
    has_records: bool

    def at_time(self, now: datetime | None) -> CoreSearch:
        return self if now is None else self._replace(finder=self.finder_at(now))


def _variables_among(names: Collection[str]) -> list[str]:
    return [name for name in names if not name.isdigit()]


def bind_core_methods(program: Any, readings: Sequence[CoreReading]) -> None:
    """The program's matches must be those of the `readings`: the first that has one, or in `finditer` the leftmost."""

    def resume(text: str, done: int) -> Iterator[Any]:
        return islice(program.every(text, NO_HOST), done, None)

    @lru_cache(maxsize=64)
    def read_template(template: str) -> tuple[Any, ...] | None:
        """Python's own `sub` gives a warning its place."""
        if replacement_advice(template):
            return None
        return replacement_function(template, program.signature.known), template_parts(template)

    def finder_at(now: datetime | None) -> Any:
        return core.Finder(tuple(reading.reader(record, now) for reading in readings), NO_MATCH, resume, read_template)

    core, record = compiled_core(), _variables_among(program.names)
    finder = finder_at(None)
    has_records = all(reading.is_whole for reading in readings)
    program.core_search = CoreSearch(finder, finder_at, [reading.program for reading in readings], record, has_records)
    for name in (*_CORE_METHODS, *["parse"] * has_records):
        setattr(program, name, core.Method(finder, name, getattr(type(program), name).__get__(program)))
