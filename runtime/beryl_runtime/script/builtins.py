"""The built-in functions for arrays, maps and values of any kind. Scripts call `builtin_x` as `x`."""

from __future__ import annotations

from beryl_runtime.script.run import ScriptRun, ScriptValue
from beryl_runtime.script.tables import MapEntries, ScriptTable, as_table, script_array, script_map
from beryl_runtime.script.undo import ARRAY_ITEM_BYTES
from beryl_runtime.script.values import as_key, as_place_or_count, kind_of_value, wrong_kind


def builtin_length(run: ScriptRun, value: ScriptValue) -> int:
    if hasattr(value, "__len__") and not callable(value):
        return len(value)
    raise wrong_kind(run, "a string, an array or a map", value)


def builtin_typeof(run: ScriptRun, value: ScriptValue) -> str:
    return kind_of_value(value)


def builtin_map_keys_get(run: ScriptRun, value: ScriptValue) -> ScriptTable:
    return script_array(run, [key for key, _ in as_table(run, value).pairs()])


def builtin_map_key_delete(run: ScriptRun, value: ScriptValue, key: ScriptValue) -> ScriptTable:
    """From an array it removes the item, and the later ones move up."""
    table, gone = as_table(run, value), as_key(run, key)
    if isinstance(table.body, MapEntries):
        table.body.delete(run, gone)
    elif isinstance(gone, int) and 0 <= gone < len(table):
        table.remove(run, gone)
    return table


def builtin_map_create(run: ScriptRun) -> ScriptTable:
    return script_array(run, [])


def builtin_map_clone(run: ScriptRun, value: ScriptValue) -> ScriptTable:
    table = as_table(run, value)
    return script_array(run, table.values()) if table.is_array else script_map(run, table.pairs())


def builtin_map_clear(run: ScriptRun, value: ScriptValue) -> ScriptTable:
    table = as_table(run, value)
    if table.is_array:
        table.refill(run, [])
    else:
        table.change(run, "body", MapEntries(run, ()))
    return table


def as_array(run: ScriptRun, value: ScriptValue) -> ScriptTable:
    if type(value) is ScriptTable and value.is_array:
        return value
    raise wrong_kind(run, "an array", value)


def builtin_array_resize(run: ScriptRun, value: ScriptValue, size: ScriptValue) -> ScriptTable:
    array, length = as_array(run, value), as_place_or_count(run, size)
    if length > len(array):
        array.put(run, length - 1, None)
    elif length < len(array):
        run.work(len(array) * ARRAY_ITEM_BYTES)
        array.refill(run, array.values()[:length])
    return array


def builtin_array_fill(run: ScriptRun, value: ScriptValue, item: ScriptValue) -> ScriptTable:
    array = as_array(run, value)
    array.refill(run, [item] * len(array))
    return array


def builtin_array_to_map(run: ScriptRun, value: ScriptValue) -> ScriptTable:
    table = as_table(run, value)
    if table.is_array:
        table.change(run, "body", MapEntries(run, table.pairs()))
    return table
