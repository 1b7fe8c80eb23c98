"""The built-in functions for numbers. Scripts call `builtin_x` as `x`."""

from __future__ import annotations

import math
import sys
from collections import Counter
from collections.abc import Callable, Iterator

import regex

from beryl_runtime.script.operators import op_divide, op_power
from beryl_runtime.script.run import BYTES_PER_STEP, ScriptRun, ScriptValue
from beryl_runtime.script.tables import ScriptTable, check_item_count, script_array
from beryl_runtime.script.undo import ARRAY_ITEM_BYTES
from beryl_runtime.script.values import (
    DIGIT_LIMIT,
    INTEGER_LIMIT,
    MAX_INTEGER_BITS,
    NUMBER_TYPES,
    as_integer,
    as_number,
    as_string,
    bounded_number,
    kind_of_value,
)

NUMBER_TEXT = regex.compile(r"[+-]?+(?:(0[xX][0-9a-fA-F]++)|(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?+\d++)?+)")
# Lets 0.1 + 0.1 + 0.1 count as having reached 0.3.
STEP_TOLERANCE = 1e-9


def builtin_number(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    if type(value) is str and len(value) < 20 and value.isdecimal():
        return int(value)
    if type(value) in NUMBER_TYPES:
        return value
    text = as_string(run, value).strip()
    if (text[1:].isdecimal() and text[0] in "+-") or regex.fullmatch(r"[+-]?\d+", text):
        if len(text) > MAX_INTEGER_BITS // 3:
            raise run.past_limit(INTEGER_LIMIT)
        for digit in "" if text.isascii() else "0123456789":  # `int` knows only the digits of this Python's Unicode
            text = regex.sub(rf"\p{{nv={digit}}}", digit, text)
        try:
            return bounded_number(run, int(text))
        except ValueError:
            raise run.past_limit(DIGIT_LIMIT) from None
    if text.isascii() and (found := NUMBER_TEXT.fullmatch(text)):
        return bounded_number(run, int(text, 16) if found[1] else float(text))
    raise run.error(f"{text[:80]!r} is not a number")


def finite_number(run: ScriptRun, value: ScriptValue) -> float:
    """Only the host can bring in an infinity or a NaN."""
    bounded_number(run, number := as_number(run, value))
    return number


def builtin_abs(run: ScriptRun, value: ScriptValue) -> float:
    return abs(as_number(run, value))


def builtin_sign(run: ScriptRun, value: ScriptValue) -> int:
    number = as_number(run, value)
    return (number > 0) - (number < 0)


def builtin_round(run: ScriptRun, value: ScriptValue, places: ScriptValue = None) -> float:
    number = finite_number(run, value)
    if places is None:
        return round(number)
    digits = as_integer(run, places)
    if digits < 0:
        raise run.error("the number of decimal places cannot be negative")
    return round(number, digits)


def builtin_floor(run: ScriptRun, value: ScriptValue) -> int:
    return math.floor(finite_number(run, value))


def builtin_ceil(run: ScriptRun, value: ScriptValue) -> int:
    return math.ceil(finite_number(run, value))


def builtin_trunc(run: ScriptRun, value: ScriptValue) -> int:
    return math.trunc(finite_number(run, value))


def builtin_frac(run: ScriptRun, value: ScriptValue) -> float:
    return as_number(run, value) - builtin_trunc(run, value)


def builtin_sqrt(run: ScriptRun, value: ScriptValue) -> float:
    if as_number(run, value) < 0:
        raise run.error("a negative number has no square root")
    return math.sqrt(value)


def builtin_log(run: ScriptRun, value: ScriptValue) -> float:
    if finite_number(run, value) <= 0:
        raise run.error("only a positive number has a logarithm")
    return math.log(value)


def builtin_entropy(run: ScriptRun, value: ScriptValue) -> float:
    """Shannon's, in bits for each character."""
    text = as_string(run, value)
    return math.fsum(count / len(text) * math.log2(len(text) / count) for count in Counter(text).values())


def _checked_characters(run: ScriptRun, value: ScriptValue) -> str:
    """Of a number that has check digits: without the white space and hyphens that group them."""
    text = str(value) if type(value) is int and 0 <= value < 10**100 else as_string(run, value)
    run.work(len(text) * BYTES_PER_STEP)
    return "".join(text.replace("-", " ").split())


def builtin_luhn(run: ScriptRun, value: ScriptValue) -> bool:
    digits = _checked_characters(run, value)
    if not (digits.isascii() and digits.isdigit()):
        return False
    doubled = digits[-2::-2].translate(str.maketrans("123456789", "246813579"))
    return sum(map(int, digits[::-2] + doubled)) % 10 == 0


def builtin_mod97(run: ScriptRun, value: ScriptValue) -> bool:
    """An IBAN's check: with its first four characters moved to the end, and 10 to 35 for the letters, it leaves 1."""
    text, remainder = _checked_characters(run, value), 0
    if not (len(text) > 4 and text.isascii() and text.isalnum()):
        return False
    for char in text[4:] + text[:4]:
        remainder = (remainder * (10 if char.isdigit() else 100) + int(char, 36)) % 97
    return remainder == 1


def builtin_sin(run: ScriptRun, value: ScriptValue) -> float:
    return math.sin(finite_number(run, value))


def builtin_cos(run: ScriptRun, value: ScriptValue) -> float:
    return math.cos(finite_number(run, value))


def builtin_tan(run: ScriptRun, value: ScriptValue) -> float:
    return math.tan(finite_number(run, value))


def builtin_cot(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return op_divide(run, 1, builtin_tan(run, value))


def builtin_pow(run: ScriptRun, base: ScriptValue, exponent: ScriptValue) -> ScriptValue:
    return op_power(run, as_number(run, base), as_number(run, exponent))


def builtin_lerp(run: ScriptRun, start: ScriptValue, end: ScriptValue, share: ScriptValue) -> ScriptValue:
    return bounded_number(run, as_number(run, start) + (as_number(run, end) - start) * as_number(run, share))


def extreme_number(run: ScriptRun, pick: Callable[[list[float]], float], values: list[ScriptValue]) -> float:
    if len(values) == 1 and kind_of_value(values[0]) in ("array", "map"):
        values = values[0].values()
        run.work(len(values) * BYTES_PER_STEP)
    if not values:
        raise run.error("there is no number to choose from")
    return pick([as_number(run, value) for value in values])


def builtin_min(run: ScriptRun, first: ScriptValue, *others: ScriptValue) -> float:
    return extreme_number(run, min, [first, *others])


def builtin_max(run: ScriptRun, first: ScriptValue, *others: ScriptValue) -> float:
    return extreme_number(run, max, [first, *others])


def counted_numbers(
    run: ScriptRun, first: ScriptValue, last: ScriptValue, step: ScriptValue
) -> tuple[int, Iterator[float]]:
    """How many numbers lead from `first` up to and including `last`, and those numbers."""
    first, last, step = finite_number(run, first), finite_number(run, last), finite_number(run, step)
    if step == 0:
        raise run.error("the step cannot be 0")
    if type(first) is type(last) is type(step) is int:
        count = max(0, (last - first) // step + 1)
        return count, iter(range(first, first + count * step, step))
    count = max(0, math.floor((float(last) - float(first)) / step + STEP_TOLERANCE) + 1)
    return count, (first + index * step for index in range(count))


def builtin_range(run: ScriptRun, first: ScriptValue, last: ScriptValue = None, step: ScriptValue = 1) -> ScriptTable:
    if last is None:
        first, last = 0, builtin_ceil(run, first) - 1
    count, numbers = counted_numbers(run, first, last, step)
    check_item_count(run, count)
    run.need_room(count * (ARRAY_ITEM_BYTES + max(sys.getsizeof(first), sys.getsizeof(last))))
    return script_array(run, list(numbers))
