"""How a match's variables come from the host and go back: as copies, so that neither side can change the other's."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.script.run import BYTES_PER_STEP, ScriptRun, ScriptValue
from beryl_runtime.script.values import SCALAR_KINDS, ScriptObject, bounded_number
from beryl_runtime.vm.store import UNSET, Store

MAX_VALUE_DEPTH = 200
MAX_VALUE_SIZE = 100_000_000
SIZE_OF_AN_ITEM = 16
VALUE_DEPTH_LIMIT = f"nesting limit of {MAX_VALUE_DEPTH} levels"


class PlainCopier:
    """Copies values to Python's own types. One that recurs is copied once, but counts in `size` each time."""

    def __init__(self, line: int | None, subject: str = "a value") -> None:
        self.line, self.subject = line, subject
        self.size = self.deepest = 0
        self.copies: dict[int, Any] = {}

    def copy(self, value: ScriptValue, depth: int = 0) -> Any:
        if isinstance(value, ScriptObject):
            return value.plain(self, depth)
        self.size += len(value) if type(value) is str else value.bit_length() // 3 if type(value) is int else 0
        return value

    def count(self, size: int, depth: int) -> None:
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > MAX_VALUE_DEPTH:
            raise LimitError(f"{self.subject} holds itself or goes past the {VALUE_DEPTH_LIMIT}", self.line)
        if self.size > MAX_VALUE_SIZE:
            limit = f"size limit of {MAX_VALUE_SIZE:,} characters"
            raise LimitError(f"{self.subject}, written out, goes past the {limit}", self.line)


def plain_value(run: ScriptRun, value: ScriptValue) -> tuple[Any, int]:
    """A copy in Python's own types, and about how many characters it has when written out."""
    copier = PlainCopier(run.at[0], f"a value in `{run.at[1]}`")
    plain = copier.copy(value)
    run.work(copier.size * BYTES_PER_STEP // SIZE_OF_AN_ITEM)
    return plain, copier.size


class PrivateVariables(dict[str, Any]):
    """Variables whose lists and dicts the host cannot reach. Scripts never change them, so matches can share them."""


def host_value_copy(name: str, value: object, copies: dict[int, tuple[object, object]], depth: int = 0) -> object:
    if isinstance(value, str | int | float) or not isinstance(value, list | tuple | Mapping):
        return value
    if depth >= MAX_VALUE_DEPTH:
        raise LimitError(f"the variable #{name} holds itself or goes past the {VALUE_DEPTH_LIMIT}")
    if id(value) not in copies:
        items = value.values() if isinstance(value, Mapping) else value
        copied = [host_value_copy(name, item, copies, depth + 1) for item in items]
        copies[id(value)] = value, dict(zip(value, copied, strict=True)) if isinstance(value, Mapping) else copied
    return copies[id(value)][1]


def imported_variables(variables: Mapping[str, Any]) -> dict[str, Any]:
    """A private copy of the host's variables. Copying such a copy again is cheap."""
    if isinstance(variables, PrivateVariables):
        return dict(variables)
    return PrivateVariables({name: host_value_copy(name, value, {}) for name, value in variables.items()})


def exported_variables(store: Store) -> dict[str, Any]:
    """The variables in Python's own types. Raises LimitError for one that holds itself or is too large to write out."""
    copier, exported = PlainCopier(None), {}
    for name, value in store.variables.items():
        copier.subject = f"the variable #{name}"
        exported[name] = copier.copy(value) if isinstance(value, ScriptObject) else host_value_copy(name, value, {})
    return exported


def commit_pushes(store: Store) -> None:
    """Hand what was pushed to the host's namespaces, once the whole match has succeeded."""
    for namespace, name, value in store.pushes:
        (store.namespaces or {})[namespace][name] = PlainCopier(None).copy(value)


def host_scalar(run: ScriptRun, value: object, origin: str) -> ScriptValue:
    """An instance of a subclass of `str`, `int` or `float` as one of that class. A function is left as it is."""
    if isinstance(value, int | float):
        return bounded_number(run, int(value)) if isinstance(value, int) else float(value)
    if isinstance(value, str) or callable(value):
        return str.__str__(value) if isinstance(value, str) else value
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, MatchError):  # a field whose value cannot be read
        raise value
    raise run.error(f"{origin} holds a Python {type(value).__name__}, which scripts cannot use")


def read_scalar(run: ScriptRun, name: str) -> ScriptValue:
    """A variable, for a use that neither keeps an array, a map or a function nor looks into it."""
    value = run.variables.get(name, UNSET)
    if value is UNSET and (value := (run.store.functions or {}).get(name, UNSET)) is UNSET:
        raise MatchError(f"the variable #{name} is not set", run.at[0])
    is_usable = type(value) in SCALAR_KINDS or isinstance(value, ScriptObject | list | dict)
    return value if is_usable else host_scalar(run, value, f"#{name}")
