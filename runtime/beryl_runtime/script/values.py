"""The kinds of value that scripts have, and the checks that stand in for coercion."""

from __future__ import annotations

import math
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.script.run import FLOAT_LIMIT, ScriptRun, ScriptValue
from beryl_runtime.vm.store import DeferredText

MAX_INTEGER_BITS = 10_000
INTEGER_LIMIT = f"integer size limit of {MAX_INTEGER_BITS:,} bits"
DIGIT_LIMIT = "limit that this Python sets on the digits of an integer"
NUMBER_TYPES = int, float
STRING_TYPES: Any = str, DeferredText
SCALAR_KINDS: dict[type, str] = {int: "number", float: "number", str: "string", bool: "boolean", type(None): "null"}
# Below this an integer is within the limit, and arithmetic on it takes no time to speak of.
SMALL_NUMBER = 2**64
TableKey = str | int


class ScriptObject:
    """A value that Python has no type for. It answers for itself, so that a module which makes none embeds none."""

    __slots__ = ()

    def kind(self) -> str:
        raise NotImplementedError

    def plain(self, copier: Any, depth: int) -> object:
        raise NotImplementedError


def kind_of_value(value: ScriptValue) -> str:
    if isinstance(value, ScriptObject):
        return value.kind()
    return {**SCALAR_KINDS, list: "array", dict: "map"}.get(type(value), "function")


def described_value(value: ScriptValue) -> str:
    kind = kind_of_value(value)
    return {"null": "null", "array": "an array"}.get(kind, f"a {kind}")


def wrong_kind(run: ScriptRun, wanted: str, value: ScriptValue) -> MatchError:
    return run.error(f"expected {wanted} but got {described_value(value)}")


def as_boolean(run: ScriptRun, value: ScriptValue) -> bool:
    if value is True or value is False:
        return value
    raise wrong_kind(run, "true or false", value)


def as_number(run: ScriptRun, value: ScriptValue) -> float:
    if type(value) is int or type(value) is float:
        return value
    raise wrong_kind(run, "a number", value)


def as_integer(run: ScriptRun, value: ScriptValue) -> int:
    """A float counts if it is whole, since `/` gives nothing else."""
    if type(value) is int:
        return value
    if type(value) is not float:
        raise wrong_kind(run, "a whole number", value)
    if not value.is_integer():
        raise run.error(f"expected a whole number but got {value}")
    return int(value)


def as_place_or_count(run: ScriptRun, value: ScriptValue) -> int:
    number = as_integer(run, value)
    if number < 0:
        raise run.error(f"a position or a count cannot be negative, as {number} is")
    return number


def as_characters(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    """For callers that need only a length or a slice, which a long string gives without being joined."""
    if isinstance(value, STRING_TYPES):
        return value
    raise wrong_kind(run, "a string", value)


def as_string(run: ScriptRun, value: ScriptValue) -> str:
    text = str(as_characters(run, value))
    run.work(len(text))
    return text


def as_key(run: ScriptRun, value: ScriptValue) -> TableKey:
    if type(value) is str or type(value) is int:
        return value
    if type(value) is float:
        return as_integer(run, value)
    if isinstance(value, DeferredText):
        return as_string(run, value)
    raise wrong_kind(run, "a string or a whole number as the key", value)


def bounded_number(run: ScriptRun, number: float) -> ScriptValue:
    if abs(number) < SMALL_NUMBER:
        return number
    if isinstance(number, int):
        if number.bit_length() > MAX_INTEGER_BITS:
            raise run.past_limit(INTEGER_LIMIT)
        run.work(number.bit_length())
    elif not math.isfinite(number):
        raise run.past_limit(FLOAT_LIMIT)
    return number


def op_equal(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> bool:
    """Values of different kinds are unequal. Arrays and maps are equal if their contents are."""
    if type(left) in NUMBER_TYPES:
        return type(right) in NUMBER_TYPES and left == right
    if isinstance(left, STRING_TYPES):
        return isinstance(right, STRING_TYPES) and len(left) == len(right) and as_string(run, left) == str(right)
    return left is right or (type(left) is type(right) is not bool and left.equals(run, right))
