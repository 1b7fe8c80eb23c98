"""The host's arrays, maps, functions and namespaces, as scripts use them."""

from __future__ import annotations

from collections.abc import Mapping, MutableMapping
from typing import Any

from beryl_runtime.script.boundary import MAX_VALUE_DEPTH, VALUE_DEPTH_LIMIT, host_scalar, plain_value
from beryl_runtime.script.functions import HostFunction
from beryl_runtime.script.run import BYTES_PER_STEP, ScriptRun, ScriptValue
from beryl_runtime.script.strings import script_string
from beryl_runtime.script.tables import ScriptTable, check_item_count, script_array, script_map
from beryl_runtime.script.undo import trail_length, trail_place
from beryl_runtime.script.values import as_key, as_string
from beryl_runtime.vm.store import UNSET

HOST_CALL_STEPS = 6


def script_value(run: ScriptRun, value: object, origin: str) -> ScriptValue:
    """A copy of a Python value. `origin` says in an error where it came from."""
    copies: dict[int, tuple[object, ScriptTable]] = {}

    def copy(value: object, depth: int) -> ScriptValue:
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, list | tuple | Mapping):
            if id(value) not in copies:
                copies[id(value)] = value, copy_table(value, depth + 1)
            return copies[id(value)][1]
        scalar = host_scalar(run, value, origin)
        if callable(scalar):
            return HostFunction(origin, scalar)
        return script_string(run, scalar) if type(scalar) is str else scalar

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


def call_host_function(run: ScriptRun, function: HostFunction, arguments: tuple[ScriptValue, ...]) -> ScriptValue:
    plain = [plain_value(run, argument)[0] for argument in arguments]
    try:
        result = function.code(*plain)
    except RecursionError:
        raise
    except Exception as error:
        raise run.error(f"the host function {function.name} raised {type(error).__name__}: {error}") from error
    # The host's time counts only against a timeout.
    run.store.budget.spend(HOST_CALL_STEPS, run.at[0])
    return script_value(run, result, f"the result of {function.name}")


def host_namespace(run: ScriptRun, name: str) -> MutableMapping[str, Any]:
    if run.store.namespaces is None or name not in run.store.namespaces:
        raise run.error(f"the host passed no namespace {name} in namespaces=")
    return run.store.namespaces[name]


def push_value(run: ScriptRun, namespace: str, name: str, value: ScriptValue) -> None:
    host_namespace(run, namespace)
    push = namespace, name, script_value(run, plain_value(run, value)[0], f"#{name}")
    place = run.push_places.get((namespace, name))
    if place is None:
        trail_place(run, run.push_places, (namespace, name), UNSET)
        run.push_places[namespace, name] = len(run.store.pushes)
        trail_length(run, run.store.pushes)
        run.store.pushes.append(push)
    else:
        trail_place(run, run.store.pushes, place, run.store.pushes[place])
        run.store.pushes[place] = push


def pull_value(run: ScriptRun, namespace: str, key: ScriptValue) -> ScriptValue:
    name = as_string(run, key)
    values = host_namespace(run, namespace)
    place = run.push_places.get((namespace, name))
    if place is None and name not in values:
        raise run.error(f"the namespace {namespace} has no variable {name[:80]}")
    plain = values[name] if place is None else plain_value(run, run.store.pushes[place][2])[0]
    return script_value(run, plain, f"{name} in the namespace {namespace}")
