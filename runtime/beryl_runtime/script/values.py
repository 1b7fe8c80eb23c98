"""The kinds of value that scripts have, and the checks that stand in for coercion."""

from __future__ import annotations

import math
from collections.abc import Callable

from beryl_runtime.errors import MatchError
from beryl_runtime.script.run import CallFrame, Metered, ScriptRun, ScriptValue
from beryl_runtime.script.strings import LongString
from beryl_runtime.script.tables import TABLE_BYTES, ScriptTable, TableKey, bytes_of_items

MAX_INTEGER_BITS = 10_000
INTEGER_LIMIT = f"integer size limit of {MAX_INTEGER_BITS:,} bits"
NUMBER_TYPES = int, float
STRING_TYPES = str, LongString


class ScriptFunction(Metered):
    """A function as a value. `most` is None for any number of arguments; `outer` has the locals that it can read."""

    __slots__ = ("code", "least", "most", "name", "outer")

    def __init__(
        self,
        run: ScriptRun,
        name: str,
        code: Callable[..., ScriptValue],
        least: int,
        most: int | None,
        outer: CallFrame | None = None,
    ) -> None:
        super().__init__(run, 0 if outer is None else 2 * TABLE_BYTES + bytes_of_items([*outer, *outer.values()]))
        self.name = name
        self.code = code
        self.least = least
        self.most = most
        self.outer = outer


class HostFunction:
    __slots__ = ("code", "name")

    def __init__(self, name: str, code: Callable[..., object]) -> None:
        self.name = name
        self.code = code


FUNCTION_TYPES = ScriptFunction, HostFunction
SCRIPT_KINDS: dict[type, str] = {
    int: "number",
    float: "number",
    str: "string",
    LongString: "string",
    bool: "boolean",
    type(None): "null",
    ScriptTable: "map",
    ScriptFunction: "function",
    HostFunction: "function",
}


def kind_of_value(value: ScriptValue) -> str:
    return "array" if type(value) is ScriptTable and value.is_array else SCRIPT_KINDS[type(value)]


def described_value(value: ScriptValue) -> str:
    kind = kind_of_value(value)
    return {"null": "null", "array": "an array"}.get(kind, f"a {kind}")


def described_arity(least: int, most: int | None) -> str:
    amount = f"at least {least}" if most is None else str(least) if least == most else f"{least} to {most}"
    return f"{amount} argument" + ("" if (most or least) == 1 else "s")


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


def as_characters(run: ScriptRun, value: ScriptValue) -> str | LongString:
    """For callers that need only a length or a slice, which a long string gives without being joined."""
    if isinstance(value, STRING_TYPES):
        return value
    raise wrong_kind(run, "a string", value)


def as_string(run: ScriptRun, value: ScriptValue) -> str:
    text = str(as_characters(run, value))
    run.work(len(text))
    return text


def as_table(run: ScriptRun, value: ScriptValue) -> ScriptTable:
    if type(value) is ScriptTable:
        return value
    raise wrong_kind(run, "an array or a map", value)


def as_key(run: ScriptRun, value: ScriptValue) -> TableKey:
    if type(value) is str or type(value) is int:
        return value
    if type(value) is float:
        return as_integer(run, value)
    if type(value) is LongString:
        return as_string(run, value)
    raise wrong_kind(run, "a string or a whole number as the key", value)


def bounded_number(run: ScriptRun, number: float) -> float:
    if isinstance(number, int):
        if number.bit_length() > MAX_INTEGER_BITS:
            raise run.past_limit(INTEGER_LIMIT)
    elif not math.isfinite(number):
        raise float_overflow(run)
    return number


def float_overflow(run: ScriptRun) -> MatchError:
    return run.past_limit("float size limit of about 1.8e308")
