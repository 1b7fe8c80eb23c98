"""How scripts reach their variables, the items of arrays, maps and strings, and functions."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime

from beryl_runtime.errors import MatchError
from beryl_runtime.script.functions import FUNCTION_TYPES, CallFrame, HostFunction, ScriptFunction, described_arity
from beryl_runtime.script.host import call_host_function, script_value
from beryl_runtime.script.run import BYTES_PER_STEP, ScriptRun, ScriptValue
from beryl_runtime.script.strings import script_string
from beryl_runtime.script.tables import ScriptTable
from beryl_runtime.script.values import (
    SCALAR_KINDS,
    STRING_TYPES,
    ScriptObject,
    as_integer,
    as_key,
    as_string,
    described_value,
    wrong_kind,
)
from beryl_runtime.vm.store import UNSET

# Changing an item takes about as long as going through this much text.
ITEM_ACCESS_BYTES = 3 * BYTES_PER_STEP
ScriptOperator = Callable[[ScriptRun, ScriptValue, ScriptValue], ScriptValue]


def value_of_name(run: ScriptRun, name: str, local: CallFrame | None) -> ScriptValue:
    """The innermost variable of this name, or UNSET."""
    if local is not None:
        while local is not None:
            if name in local:
                return local[name]
            local = local.outer
        if name == "self" and run.receiver is not UNSET:
            return run.receiver
    value = run.variables.get(name, UNSET)
    if type(value) in SCALAR_KINDS or isinstance(value, ScriptObject) or value is UNSET:
        return value
    if isinstance(value, datetime):  # the host still gets it as a time
        return value.isoformat()
    # The copy stands for the same value, so it need not be undone. A new epoch makes changes to it be trailed.
    value = run.variables[name] = script_value(run, value, f"#{name}")
    run.epoch = object()
    return value


def read_name(run: ScriptRun, name: str, local: CallFrame | None = None, otherwise: ScriptValue = None) -> ScriptValue:
    """`otherwise` is the function or the constant of this name."""
    value = value_of_name(run, name, local)
    if value is not UNSET:
        return value
    function = otherwise or find_host_function(run, name)
    if function is None:
        raise MatchError(f"the variable #{name} is not set", run.at[0])
    return function


def read_optional_field(run: ScriptRun, name: str, local: CallFrame | None = None) -> ScriptValue:
    value = value_of_name(run, name, local)
    return None if value is UNSET else value


def find_host_function(run: ScriptRun, name: str) -> HostFunction | None:
    return (
        HostFunction(name, run.store.functions[name]) if run.store.functions and name in run.store.functions else None
    )


def unless_from_host(run: ScriptRun, built_in: ScriptFunction) -> ScriptValue:
    return find_host_function(run, built_in.name) or built_in


def find_function(
    run: ScriptRun, name: str, local: CallFrame | None = None, otherwise: ScriptValue = None, *, meant: str = ""
) -> ScriptValue:
    """Like `read_name`, but a variable that holds no function does not hide one. `meant` is a likely built-in."""
    value = value_of_name(run, name, local)
    function = value if type(value) in FUNCTION_TYPES else otherwise or find_host_function(run, name)
    if function is not None:
        return function
    if value is UNSET:
        hint = meant and f" (scripts call it `{meant}`)"
        raise run.error(f"there is no function {name}{hint}, and the host passed none in functions=")
    raise run.error(f"#{name} is {described_value(value)}, not a function")


def call_function(run: ScriptRun, function: ScriptValue, *arguments: ScriptValue) -> ScriptValue:
    if type(function) is HostFunction:
        return call_host_function(run, function, arguments)
    if type(function) is not ScriptFunction:
        raise wrong_kind(run, "a function", function)
    if len(arguments) < function.least or (function.most is not None and len(arguments) > function.most):
        raise run.error(f"{function.name} takes {described_arity(function.least, function.most)}, not {len(arguments)}")
    if function.outer is None:
        return function.code(run, *arguments)
    return function.code(run, function.outer, *arguments)


def call_item(run: ScriptRun, container: ScriptValue, key: ScriptValue, *arguments: ScriptValue) -> ScriptValue:
    """Call a function that an array or a map holds, with that as `self`."""
    function = read_item(run, container, key)
    outer, run.receiver = run.receiver, container
    try:
        return call_function(run, function, *arguments)
    finally:
        run.receiver = outer


def index_within(run: ScriptRun, container: ScriptValue, key: ScriptValue) -> int:
    index = as_integer(run, key)
    if not 0 <= index < len(container):
        raise run.error(f"index {index} is outside {described_value(container)} of length {len(container)}")
    return index


def read_item(run: ScriptRun, container: ScriptValue, key: ScriptValue) -> ScriptValue:
    """A key that a map lacks gives null, and `[]` is an empty map too. An index out of range is an error."""
    if type(container) is ScriptTable:
        if container.is_array and (container.length or not isinstance(key, STRING_TYPES)):
            return container.get(run, index_within(run, container, key))
        return container.get(run, as_key(run, key))
    if not isinstance(container, STRING_TYPES) or isinstance(key, STRING_TYPES):
        raise run.error(
            f"{described_value(container)} has no {'members' if isinstance(key, STRING_TYPES) else 'items'}"
        )
    index = index_within(run, container, key)
    return container[index : index + 1]


def with_item(
    run: ScriptRun,
    whole: ScriptValue,
    keys: list[ScriptValue],
    value: ScriptValue,
    operation: ScriptOperator | None = None,
) -> ScriptValue:
    """`whole[key]… = value`, or with an operation `+=` and its kin. Gives the same array or map, or a new string."""
    containers = [whole]
    for key in keys[:-1]:
        containers.append(read_item(run, containers[-1], key))
    if operation is not None:
        value = operation(run, read_item(run, containers[-1], keys[-1]), value)
    for container, key in zip(reversed(containers), reversed(keys), strict=True):
        if type(container) is ScriptTable:
            key = as_key(run, key)
            if container.is_array and isinstance(key, int) and key < 0:
                raise run.error(f"index {key} is before the start of an array")
            run.work(ITEM_ACCESS_BYTES)
            container.put(run, key, value)
            return whole
        # Strings never change: whatever holds this one gets a new string.
        value = with_character(run, container, key, value)
    return value


def assign_item(
    run: ScriptRun,
    name: str,
    local: CallFrame | None,
    keys: list[ScriptValue],
    value: ScriptValue,
    operation: ScriptOperator | None = None,
) -> None:
    changed = with_item(run, read_name(run, name, local), keys, value, operation)
    if type(changed) is ScriptTable:
        return
    if local is None:
        run.assign(name, changed)
    else:
        local[name] = changed


def with_character(run: ScriptRun, container: ScriptValue, key: ScriptValue, value: ScriptValue) -> ScriptValue:
    read_item(run, container, key)
    text, index, character = as_string(run, container), as_integer(run, key), as_string(run, value)
    if len(character) != 1:
        raise run.error(f"expected one character but got {len(character)}")
    return script_string(run, text[:index] + character + text[index + 1 :])
