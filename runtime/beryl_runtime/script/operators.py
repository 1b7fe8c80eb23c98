"""The operators of scripts. None converts a value to another kind."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from itertools import chain

from beryl_runtime.errors import MatchError
from beryl_runtime.script.run import ScriptRun, ScriptValue
from beryl_runtime.script.strings import joined_strings
from beryl_runtime.script.tables import ScriptTable, script_map
from beryl_runtime.script.values import (
    INTEGER_LIMIT,
    MAX_INTEGER_BITS,
    NUMBER_TYPES,
    SMALL_NUMBER,
    STRING_TYPES,
    as_number,
    as_string,
    bounded_number,
    described_value,
)


def cannot_combine(run: ScriptRun, sign: str, left: ScriptValue, right: ScriptValue) -> MatchError:
    return run.error(f"`{sign}` cannot combine {described_value(left)} and {described_value(right)}")


def calculated(
    run: ScriptRun, sign: str, operation: Callable[[float, float], float], left: ScriptValue, right: ScriptValue
) -> ScriptValue:
    if type(left) not in NUMBER_TYPES or type(right) not in NUMBER_TYPES:
        raise cannot_combine(run, sign, left, right)
    try:
        return bounded_number(run, operation(left, right))
    except ZeroDivisionError:
        raise run.error("division by zero") from None
    except ValueError:
        raise run.error(f"`{sign}` has no result for these numbers") from None


def add_numbers(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    """`+` where one side is known to be a number."""
    if type(left) is type(right) is int:
        return bounded_number(run, left + right)
    return calculated(run, "+", operator.add, left, right)


def add_strings(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    """`+` where one side is known to be a string."""
    if isinstance(left, STRING_TYPES) and isinstance(right, STRING_TYPES):
        return joined_strings(run, left, right)
    raise cannot_combine(run, "+", left, right)


def op_add(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) in NUMBER_TYPES:
        return add_numbers(run, left, right)
    if type(left) is ScriptTable and type(right) is ScriptTable:
        if left.is_array and right.is_array:
            return left.followed_by(run, right)
        # `[]` is the empty map as well.
        if not any(table.is_array and len(table) for table in (left, right)):
            return script_map(run, chain(left.pairs(), right.pairs()))
    return add_strings(run, left, right)


def op_subtract(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) is type(right) is int:
        return bounded_number(run, left - right)
    return calculated(run, "-", operator.sub, left, right)


def op_multiply(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) is type(right) is int:
        return bounded_number(run, left * right)
    return calculated(run, "*", operator.mul, left, right)


def op_divide(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    return calculated(run, "/", operator.truediv, left, right)


def quotient_towards_zero(left: float, right: float) -> int:
    quotient = int(abs(left) // abs(right))
    return quotient if (left < 0) == (right < 0) else -quotient


def op_div(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) is type(right) is int and 0 <= left < SMALL_NUMBER and right > 0:
        return left // right
    return calculated(run, "div", quotient_towards_zero, left, right)


def remainder_towards_zero(left: float, right: float) -> float:
    return left % abs(right) if left >= 0 else -(-left % abs(right))


def op_remainder(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) is type(right) is int and 0 <= left < SMALL_NUMBER and right > 0:
        return left % right
    return calculated(run, "%", remainder_towards_zero, left, right)


def op_power(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> ScriptValue:
    if type(left) is not int or type(right) is not int or right < 0:
        return calculated(run, "^", math.pow, left, right)
    if (left.bit_length() - 1) * right > MAX_INTEGER_BITS:
        raise run.past_limit(INTEGER_LIMIT)
    return bounded_number(run, left**right)


def op_negate(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return -as_number(run, value)


def op_compare(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> int:
    """Negative, zero or positive as `left` comes before `right`, with it or after it."""
    if type(left) not in NUMBER_TYPES or type(right) not in NUMBER_TYPES:
        if not isinstance(left, STRING_TYPES) or not isinstance(right, STRING_TYPES):
            raise run.error(f"cannot put {described_value(left)} and {described_value(right)} in order")
        left, right = as_string(run, left), as_string(run, right)
    return -1 if left < right else 1 if left > right else 0
