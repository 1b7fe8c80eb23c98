"""The operators of scripts. None converts a value to another kind."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from itertools import chain

from beryl_runtime.script.run import BYTES_PER_STEP, ScriptRun, ScriptValue
from beryl_runtime.script.strings import joined_strings
from beryl_runtime.script.tables import MapEntries, ScriptTable, script_map
from beryl_runtime.script.values import (
    INTEGER_LIMIT,
    MAX_INTEGER_BITS,
    NUMBER_TYPES,
    STRING_TYPES,
    HostFunction,
    ScriptFunction,
    as_number,
    as_string,
    bounded_number,
    described_value,
    float_overflow,
)


def calculated(
    run: ScriptRun, sign: str, operation: Callable[[float, float], float], left: ScriptValue, right: ScriptValue
) -> float:
    if type(left) not in NUMBER_TYPES or type(right) not in NUMBER_TYPES:
        raise run.error(f"`{sign}` cannot combine {described_value(left)} and {described_value(right)}")
    try:
        return bounded_number(run, operation(left, right))
    except ZeroDivisionError:
        raise run.error("division by zero") from None
    except OverflowError:
        raise float_overflow(run) from None
    except ValueError:
        raise run.error(f"`{sign}` has no result for these numbers") from None


def op_add(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) in STRING_TYPES and type(right) in STRING_TYPES:
        return joined_strings(run, left, right)
    if type(left) is ScriptTable and type(right) is ScriptTable:
        if left.is_array and right.is_array:
            return left.followed_by(run, right)
        # `[]` is the empty map as well.
        if not any(table.is_array and len(table) for table in (left, right)):
            return script_map(run, chain(left.pairs(), right.pairs()))
    return calculated(run, "+", operator.add, left, right)


def op_subtract(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> float:
    return calculated(run, "-", operator.sub, left, right)


def op_multiply(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> float:
    return calculated(run, "*", operator.mul, left, right)


def op_divide(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> float:
    return calculated(run, "/", operator.truediv, left, right)


def quotient_towards_zero(left: float, right: float) -> int:
    quotient = int(abs(left) // abs(right))
    return quotient if (left < 0) == (right < 0) else -quotient


def op_div(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> float:
    return calculated(run, "div", quotient_towards_zero, left, right)


def remainder_towards_zero(left: float, right: float) -> float:
    return left % abs(right) if left >= 0 else -(-left % abs(right))


def op_remainder(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> float:
    return calculated(run, "%", remainder_towards_zero, left, right)


def op_power(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> float:
    if type(left) is not int or type(right) is not int or right < 0:
        return calculated(run, "^", math.pow, left, right)
    if (left.bit_length() - 1) * right > MAX_INTEGER_BITS:
        raise run.past_limit(INTEGER_LIMIT)
    return bounded_number(run, left**right)


def op_negate(run: ScriptRun, value: ScriptValue) -> float:
    return -as_number(run, value)


def op_compare(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> int:
    """Negative, zero or positive as `left` comes before `right`, with it or after it."""
    if type(left) not in NUMBER_TYPES or type(right) not in NUMBER_TYPES:
        if type(left) not in STRING_TYPES or type(right) not in STRING_TYPES:
            raise run.error(f"cannot put {described_value(left)} and {described_value(right)} in order")
        left, right = as_string(run, left), as_string(run, right)
    return -1 if left < right else 1 if left > right else 0


def op_equal(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> bool:
    """Values of different kinds are unequal. Arrays and maps are equal if their contents are."""
    if type(left) in NUMBER_TYPES:
        return type(right) in NUMBER_TYPES and left == right
    if type(left) in STRING_TYPES:
        return type(right) in STRING_TYPES and len(left) == len(right) and as_string(run, left) == str(right)
    if left is right or type(left) is not type(right):
        return left is right
    if type(left) is ScriptTable:
        return tables_are_equal(run, left, right)
    if type(left) is ScriptFunction:
        return left.code is right.code and left.outer is right.outer
    return type(left) is HostFunction and left.code is right.code


def tables_are_equal(run: ScriptRun, left: ScriptTable, right: ScriptTable) -> bool:
    """Each pair of tables is looked at once, so shared and cyclic ones are no harder than others."""
    waiting = [(left, right)]
    met = {(id(left), id(right))}
    while waiting:
        left, right = waiting.pop()
        if len(left) != len(right) or (len(left) and left.is_array != right.is_array):
            return False
        run.work(BYTES_PER_STEP * (1 + len(left)))
        run.need_room(BYTES_PER_STEP * len(met))
        others = right.body
        if isinstance(others, MapEntries) and any(key not in others.ranked for key, _ in left.pairs()):
            return False
        for key, one in left.pairs():
            other = right.get(run, key)
            if type(one) is not ScriptTable or type(other) is not ScriptTable:
                if not op_equal(run, one, other):
                    return False
            elif (id(one), id(other)) not in met:
                met.add((id(one), id(other)))
                waiting.append((one, other))
    return True
