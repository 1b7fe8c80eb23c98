"""The host API as Beryl's manual spells it, so that the manual's examples carry over line by line."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, MutableMapping
from dataclasses import dataclass
from typing import Any, TypeVar

import beryl_transpile
from beryl_runtime.match import Match

__all__ = ["regExHandler", "regExMatch", "regExNamespace", "regExResult", "regExVariable"]

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class regExVariable:
    """A variable's value. Beryl has no coercion, so asking for another kind than it has raises TypeError."""

    name: str
    value: Any

    @property
    def intValue(self) -> int:
        return self._as(int)

    @property
    def realValue(self) -> float:
        return float(self.value) if type(self.value) is int else self._as(float)

    @property
    def stringValue(self) -> str:
        return self._as(str)

    @property
    def boolValue(self) -> bool:
        return self._as(bool)

    def _as(self, kind: type[_Value]) -> _Value:
        value: object = self.value
        if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
            raise TypeError(f"the variable {self.name} is of type {type(value).__name__}, not {kind.__name__}")
        return value


class regExNamespace(MutableMapping[str, regExVariable]):
    """Variables by name, for scripts to `push` to and `pull` from. Plain values can be assigned too."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        self._values: dict[str, Any] = {}
        self.update(values or {})

    def __getitem__(self, name: str) -> regExVariable:
        return regExVariable(name, self._values[name])

    def __setitem__(self, name: str, value: Any) -> None:
        self._values[name] = value.value if isinstance(value, regExVariable) else value

    def __delitem__(self, name: str) -> None:
        del self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"regExNamespace({self._values!r})"


@dataclass(frozen=True)
class regExResult:
    """What one instruction matched; `result` is None if it did not."""

    status: bool
    result: Any


class regExMatch:
    def __init__(self, match: Match) -> None:
        self._match = match
        self.status = match.status
        self.results = match.results
        self.matchCount = match.match_count
        self.succeededInstructions = match.succeeded_instructions

    def __bool__(self) -> bool:
        return self.status

    @property
    def namespace(self) -> regExNamespace:
        return regExNamespace(self._match.variables)


class regExHandler:
    """A compiled program, which remembers its test string and its last match. Raises CompileError."""

    def __init__(self, source: str, namespaces: Mapping[str, MutableMapping[str, Any]] | None = None) -> None:
        self.testString: str | None = None
        self.namespaces = dict(namespaces or {})
        self._matcher = beryl_transpile.compile(source)
        self._last: regExMatch | None = None

    def match_againstTestString(self, testString: str | None = None) -> regExMatch:
        if testString is not None:
            self.testString = testString
        if self.testString is None:
            raise ValueError("there is no test string: pass one, or set testString first")
        namespaces = {
            name: namespace._values if isinstance(namespace, regExNamespace) else namespace
            for name, namespace in self.namespaces.items()
        }
        self._last = None
        self._last = regExMatch(self._matcher.match(self.testString, namespaces=namespaces))
        return self._last

    def get_results(self, reference: int | str) -> regExResult:
        if self._last is None:
            raise ValueError("there are no results yet: call match_againstTestString first")
        result = self._last.results.get(reference)
        return regExResult(result is not None, result)
