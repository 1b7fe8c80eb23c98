"""The boundary between scripts and the host. Values cross it as copies, so neither side can change the other's."""

from __future__ import annotations

from collections.abc import Mapping, MutableMapping
from typing import Any, NoReturn

from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.script.run import BYTES_PER_STEP, ScriptRun, ScriptValue
from beryl_runtime.script.strings import LongString, script_string
from beryl_runtime.script.tables import ScriptTable, check_item_count, script_array, script_map
from beryl_runtime.script.values import SCRIPT_KINDS, HostFunction, ScriptFunction, as_key, as_string, bounded_number
from beryl_runtime.vm.store import UNSET, Store

MAX_VALUE_DEPTH = 200
MAX_VALUE_SIZE = 100_000_000
SIZE_OF_AN_ITEM = 16
VALUE_DEPTH_LIMIT = f"nesting limit of {MAX_VALUE_DEPTH} levels"


def exported_script_function(*_: object) -> NoReturn:
    """What the host gets in place of a function that a script made."""
    raise MatchError("a script's function can only be called by a script of the same match")


class PlainCopier:
    """Copies script values to Python's own types.

    A table that occurs many times is copied once. `size` counts it each time, as writing the copy out would.
    """

    def __init__(self, line: int | None, subject: str = "a value") -> None:
        self.line = line
        self.subject = subject
        self.size = self.deepest = 0
        self.copies: dict[int, tuple[object, int, int]] = {}

    def copy(self, value: ScriptValue, depth: int = 0) -> Any:
        kind = type(value)
        if kind is ScriptTable:
            return self._copy_table(value, depth + 1)
        if kind is str:
            self.size += len(value)
        elif kind is int:
            self.size += value.bit_length() // 3
        elif kind is LongString:
            self._count(len(value), depth)
            if id(value) not in self.copies:
                self.copies[id(value)] = str(value), 0, 0
            return self.copies[id(value)][0]
        elif kind is ScriptFunction:
            return exported_script_function
        return value.code if kind is HostFunction else value

    def _copy_table(self, table: ScriptTable, depth: int) -> object:
        if id(table) in self.copies:
            plain, size, height = self.copies[id(table)]
            self._count(size, depth + height)
            return plain
        size_before, deepest_before, self.deepest = self.size, self.deepest, 0
        self._count(SIZE_OF_AN_ITEM * len(table), depth)
        values = table.values()
        for index, value in enumerate(values):
            values[index] = self.copy(value, depth)
        plain = values
        if not table.is_array:
            plain = {self.copy(key): value for (key, _), value in zip(table.pairs(), values, strict=True)}
        self.copies[id(table)] = plain, self.size - size_before, self.deepest - depth
        self._count(0, deepest_before)
        return plain

    def _count(self, size: int, depth: int) -> None:
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > MAX_VALUE_DEPTH:
            raise LimitError(f"{self.subject} holds itself or goes past the {VALUE_DEPTH_LIMIT}", self.line)
        if self.size > MAX_VALUE_SIZE:
            limit = f"size limit of {MAX_VALUE_SIZE:,} characters"
            raise LimitError(f"{self.subject}, written out, goes past the {limit}", self.line)


def plain_value(run: ScriptRun, value: ScriptValue) -> tuple[Any, int]:
    """A copy in Python's own types, and about how many characters it has when written out."""
    copier = PlainCopier(run.line, f"a value in `{run.statement}`")
    plain = copier.copy(value)
    run.work(copier.size * BYTES_PER_STEP // SIZE_OF_AN_ITEM)
    return plain, copier.size


def script_value(run: ScriptRun, value: object, origin: str) -> ScriptValue:
    """A copy of a Python value. `origin` says in an error where it came from."""
    copies: dict[int, tuple[object, ScriptTable]] = {}

    def copy(value: object, depth: int) -> ScriptValue:
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, str):
            return script_string(run, str.__str__(value))
        if isinstance(value, int):
            return bounded_number(run, int(value))
        if isinstance(value, float):
            return float(value)
        if isinstance(value, list | tuple | Mapping):
            if id(value) not in copies:
                copies[id(value)] = value, copy_table(value, depth + 1)
            return copies[id(value)][1]
        if callable(value):
            return HostFunction(origin, value)
        raise run.error(f"{origin} holds a Python {type(value).__name__}, which scripts cannot use")

    def copy_table(table: list[object] | tuple[object, ...] | Mapping[object, object], depth: int) -> ScriptTable:
        if depth > MAX_VALUE_DEPTH:
            raise run.past_limit(f"{VALUE_DEPTH_LIMIT} with {origin}")
        check_item_count(run, len(table))
        run.work(len(table) * BYTES_PER_STEP)
        if isinstance(table, Mapping):
            return script_map(run, [(as_key(run, copy(key, depth)), copy(item, depth)) for key, item in table.items()])
        return script_array(run, [copy(item, depth) for item in table])

    try:
        return copy(value, 0)
    finally:
        # The two functions form a cycle, which would keep the copies on the meter until the next collection.
        copies.clear()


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
    copier = PlainCopier(None)
    exported = {}
    for name, value in store.variables.items():
        if type(value) is str or type(value) not in SCRIPT_KINDS:
            exported[name] = host_value_copy(name, value, {})
        else:
            copier.subject = f"the variable #{name}"
            exported[name] = copier.copy(value)
    return exported


def call_host_function(run: ScriptRun, function: HostFunction, arguments: tuple[ScriptValue, ...]) -> ScriptValue:
    plain = [plain_value(run, argument)[0] for argument in arguments]
    try:
        result = function.code(*plain)
    except RecursionError:
        raise
    except Exception as error:
        raise run.error(f"the host function {function.name} raised {type(error).__name__}: {error}") from error
    # Nothing says how long the host took.
    run.check_limits()
    return script_value(run, result, f"the result of {function.name}")


def host_namespace(run: ScriptRun, name: str) -> MutableMapping[str, Any]:
    if run.namespaces is None or name not in run.namespaces:
        raise run.error(f"the host passed no namespace {name} in namespaces=")
    return run.namespaces[name]


def push_value(run: ScriptRun, namespace: str, name: str, value: ScriptValue) -> None:
    host_namespace(run, namespace)
    push = namespace, name, script_value(run, plain_value(run, value)[0], f"#{name}")
    place = run.push_places.get((namespace, name))
    if place is None:
        run.save(run.push_places, (namespace, name), UNSET)
        run.push_places[namespace, name] = len(run.pushes)
        run.save_length(run.pushes)
        run.pushes.append(push)
    else:
        run.save(run.pushes, place, run.pushes[place])
        run.pushes[place] = push


def pull_value(run: ScriptRun, namespace: str, key: ScriptValue) -> ScriptValue:
    name = as_string(run, key)
    values = host_namespace(run, namespace)
    place = run.push_places.get((namespace, name))
    if place is None and name not in values:
        raise run.error(f"the namespace {namespace} has no variable {name[:80]}")
    plain = values[name] if place is None else plain_value(run, run.pushes[place][2])[0]
    return script_value(run, plain, f"{name} in the namespace {namespace}")


def commit_pushes(store: Store) -> None:
    """Hand what was pushed to the host's namespaces, once the whole match has succeeded."""
    for namespace, name, value in store.pushes:
        host_namespace(store.script_run, namespace)[name] = PlainCopier(None).copy(value)
