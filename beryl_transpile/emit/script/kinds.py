"""What is known about a value before the script runs. It errs towards knowing less."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import Literal

# Arithmetic whose result is known to stay below this needs no check against the limits.
_LARGEST_KNOWN = 2**256
_MOST_SHIFT = 256


@dataclass(frozen=True)
class Kind:
    """An integer lies between `low` and `high`. "other" is null, an array, a map or a function."""

    name: Literal["integer", "number", "character", "string", "boolean", "other", "any"]
    low: float = -inf
    high: float = inf

    @property
    def is_integer(self) -> bool:
        return self.name == "integer"

    @property
    def is_natural(self) -> bool:
        return self.low >= 0

    @property
    def is_bounded(self) -> bool:
        return self.low > -inf and self.high < inf

    @property
    def is_number(self) -> bool:
        return self.name in ("integer", "number")

    @property
    def is_string(self) -> bool:
        return self.name in ("character", "string")

    @property
    def is_scalar(self) -> bool:
        return self.name not in ("other", "any")


def integer(*ends: float) -> Kind:
    """From the least of these to the greatest."""
    low, high = min(*ends, _LARGEST_KNOWN), max(*ends, -_LARGEST_KNOWN)
    return Kind("integer", -inf if low < -_LARGEST_KNOWN else low, inf if high > _LARGEST_KNOWN else high)


ANY, OTHER, NUMBER, BOOLEAN = Kind("any"), Kind("other"), Kind("number"), Kind("boolean")
STRING, CHARACTER, INTEGER, LENGTH = Kind("string"), Kind("character"), Kind("integer"), integer(0, 2**64)
COMPARISONS = "==", "!=", "<", "<=", ">", ">="

_BUILT_IN_RESULTS = {
    name: kind
    for kind, names in {
        LENGTH: "length ord",
        integer(-1, 2**64): "sign string_find",
        INTEGER: "floor ceil trunc",
        NUMBER: "number abs round frac sqrt min max",
        OTHER: "range string_split map_keys_get map_key_delete",
        CHARACTER: "chr",
        STRING: """string typeof substring json_stringify string_lowercase string_uppercase string_trim
            string_trim_left string_trim_right string_replace string_insert string_delete""",
    }.items()
    for name in names.split()
}


def built_in_result(python_name: str, arguments: list[Kind]) -> Kind:
    if python_name == "builtin_number" and arguments == [CHARACTER]:
        return integer(0, 9)
    return _BUILT_IN_RESULTS.get(python_name.removeprefix("builtin_"), ANY)


def either_kind(one: Kind, other: Kind) -> Kind:
    if one.is_integer and other.is_integer:
        return integer(one.low, one.high, other.low, other.high)
    if one == other:
        return one
    return NUMBER if one.is_number and other.is_number else STRING if one.is_string and other.is_string else ANY


def widened(before: Kind, after: Kind) -> Kind:
    """An end that still moves is given up, so that a loop's kinds settle."""
    if not after.is_integer:
        return after
    low = after.low if after.low == before.low else 0 if after.is_natural else -inf
    return integer(low, after.high if after.high == before.high else inf)


def result_kind(operator: str, left: Kind, right: Kind) -> Kind:
    """Of the value, if the operation gives one."""
    is_logical = operator in ("&", "|", "~")
    if operator in (*COMPARISONS, "and", "or") or (is_logical and BOOLEAN in (left, right)):
        return BOOLEAN
    if left.is_integer and right.is_integer and operator != "/":
        return _integer_result(operator, left, right)
    if operator in ("div", "<<", ">>") or (is_logical and left.is_number):
        return INTEGER
    if is_logical:
        return ANY
    if operator == "+" and not (left.is_number or right.is_number):
        return STRING if left.is_string or right.is_string else ANY
    return NUMBER


def _integer_result(operator: str, left: Kind, right: Kind) -> Kind:
    match operator:
        case "+":
            return integer(left.low + right.low, left.high + right.high)
        case "-":
            return integer(left.low - right.high, left.high - right.low)
        case "*":
            return integer(*(a and b and a * b for a in (left.low, left.high) for b in (right.low, right.high)))
        case "%":
            largest = max(right.high, -right.low, 1) - 1
            return integer(0 if left.is_natural else -largest, largest)
        case "div":
            return integer(0, left.low, left.high, *(() if right.is_natural else (-left.low, -left.high)))
        case ">>":
            return integer(0, left.low, left.high)
        case "<<":
            return _integer_result(
                "*", left, integer(1, 2 ** int(max(right.high, 0)) if right.high <= _MOST_SHIFT else inf)
            )
        case "^":
            return NUMBER if not right.is_natural else integer(0, inf) if left.is_natural else INTEGER
        case "&" if left.is_natural or right.is_natural:
            return integer(0, min(each.high for each in (left, right) if each.is_natural))
    return integer(0, left.high + right.high) if left.is_natural and right.is_natural else INTEGER
