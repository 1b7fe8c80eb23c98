"""The bit operators. Integers have as many bits as they need, and negative ones are in two's complement."""

from __future__ import annotations

from beryl_runtime.script.run import ScriptRun, ScriptValue
from beryl_runtime.script.values import (
    MAX_INTEGER_BITS,
    NUMBER_TYPES,
    as_boolean,
    as_integer,
    as_place_or_count,
    bounded_number,
)


def op_and(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) in NUMBER_TYPES:
        return bounded_number(run, as_integer(run, left) & as_integer(run, right))
    return as_boolean(run, left) and as_boolean(run, right)


def op_or(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) in NUMBER_TYPES:
        return bounded_number(run, as_integer(run, left) | as_integer(run, right))
    return as_boolean(run, left) or as_boolean(run, right)


def op_xor(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) in NUMBER_TYPES:
        return bounded_number(run, as_integer(run, left) ^ as_integer(run, right))
    return as_boolean(run, left) != as_boolean(run, right)


def op_complement(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return bounded_number(run, ~as_integer(run, value))


def op_shift_left(run: ScriptRun, value: ScriptValue, places: ScriptValue) -> ScriptValue:
    # One place more than the limit allows is enough to pass it.
    return bounded_number(run, as_integer(run, value) << min(as_place_or_count(run, places), MAX_INTEGER_BITS + 1))


def op_shift_right(run: ScriptRun, value: ScriptValue, places: ScriptValue) -> ScriptValue:
    return bounded_number(run, as_integer(run, value) >> as_place_or_count(run, places))
