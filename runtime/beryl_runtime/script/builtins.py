"""The built-in functions for arrays, maps and values of any kind. Scripts call `builtin_x` as `x`."""

from __future__ import annotations

from beryl_runtime.script.run import ScriptRun, ScriptValue
from beryl_runtime.script.tables import MapEntries, ScriptTable, script_array
from beryl_runtime.script.values import STRING_TYPES, as_key, as_table, kind_of_value, wrong_kind


def builtin_length(run: ScriptRun, value: ScriptValue) -> int:
    if type(value) in STRING_TYPES or type(value) is ScriptTable:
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
