"""The value of a template's typed field, from the text that it matched.

A value that cannot be read is a `MatchError`. With `defers` that is returned instead of raised: backtracking may
yet drop the field.
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Sequence
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.text.equivalence import Equivalence

# Python refuses to read or write a longer integer. The host can lower that limit, but only so far.
_MOST_FIELD_DIGITS = 4_300
_FEWEST_FIELD_DIGITS = 640
_MOST_FIELD_BITS = 14_284
# Half a surrogate pair is no character, so like any other escape it stays as written.
_STRING_ESCAPE = r"""(?x) ( \\u (?i: d[89ab][0-9a-f]{2} (?-i:\\u) d[c-f][0-9a-f]{2} | (?!d[89a-f]) [0-9a-f]{4} ) )
    | \\ ([nrt\\"'/])"""


def unreadable_field(name: str, problem: str, defers: bool) -> MatchError:
    error = MatchError(f"the field {name} {problem}")
    error.field = name
    if not defers:
        raise error
    return error


def _too_large(name: str, limit: str, defers: bool) -> MatchError:
    return unreadable_field(name, f"is too large to convert: the limit is {limit}", defers)


def conversion_at(conversion: Any, now: object) -> Any:
    """The conversion for a host that says what time it is."""
    return conversion.at_time(now) if now is not None and getattr(conversion, "needs_now", False) else conversion


def int_field(text: str, name: str, defers: bool = False) -> Any:
    if len(text) > _FEWEST_FIELD_DIGITS:
        digits = text.lstrip("+-0") or "0"
        most = min(getattr(sys, "get_int_max_str_digits", int)() or _MOST_FIELD_DIGITS, _MOST_FIELD_DIGITS)
        if len(digits) > most:
            return _too_large(name, f"{most:,} digits", defers)
        text = "-" * text.startswith("-") + digits
    return int(text)


def hex_field(text: str, name: str, defers: bool = False) -> Any:
    value = int(text, 16)
    return value if value.bit_length() <= _MOST_FIELD_BITS else _too_large(name, f"{_MOST_FIELD_BITS:,} bits", defers)


def float_field(text: str, name: str, defers: bool = False) -> Any:
    value = float(text)
    return value if math.isfinite(value) else _too_large(name, "about 1.8e308", defers)


def string_field(text: str, name: str, defers: bool = False) -> str:
    if "\\" not in text:
        return text[1:-1]
    return re.sub(_STRING_ESCAPE, _unescaped, text[1:-1])


def _unescaped(escape: re.Match[str]) -> str:
    if escape[1]:
        return bytes.fromhex(escape[1].replace("\\u", "")).decode("utf-16-be")
    return {"n": "\n", "r": "\r", "t": "\t"}.get(escape[2], escape[2])


class ListedSymbol:
    """`$name` on a list under IGNORE commands: the first symbol that the text stands for."""

    def __init__(self, symbols: Sequence[str], equivalence: Equivalence) -> None:
        self.symbols, self.equivalence = symbols, equivalence
        self.by_keys = {tuple(equivalence.keys(symbol)): symbol for symbol in reversed(symbols)}

    def __call__(self, text: str, name: str, defers: bool = False) -> str:
        equivalence, end = self.equivalence, len(text)
        symbol = self.by_keys.get(tuple(equivalence.keys(text)))
        return symbol or next((each for each in self.symbols if equivalence.end_of(each, text, 0, end) == end), text)
