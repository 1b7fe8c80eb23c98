"""The built-in functions for strings, JSON and output. Scripts call `builtin_x` as `x`."""

from __future__ import annotations

import json
import sys
from typing import NoReturn

from beryl_runtime.script.host import VALUE_DEPTH_LIMIT, plain_value, script_value
from beryl_runtime.script.numbers import builtin_number
from beryl_runtime.script.run import ScriptRun, ScriptValue
from beryl_runtime.script.strings import (
    MAX_SHORT_STRING,
    MAX_STRING_LENGTH,
    check_string_length,
    joined_strings,
    script_string,
)
from beryl_runtime.script.tables import TABLE_BYTES, ScriptTable, check_item_count, script_array
from beryl_runtime.script.values import (
    FUNCTION_TYPES,
    STRING_TYPES,
    as_characters,
    as_integer,
    as_string,
    bounded_number,
)

JSON_ITEM_BYTES = 100


def json_text(run: ScriptRun, value: ScriptValue, separators: tuple[str, str]) -> str:
    plain, size = plain_value(run, value)
    # An item counts for more in `size` than it needs to in the text.
    check_string_length(run, size // 4)
    try:
        return json.dumps(plain, ensure_ascii=False, allow_nan=False, separators=separators)
    except (TypeError, ValueError):
        raise run.error("a function or an infinite number cannot be written out") from None


def text_of_value(run: ScriptRun, value: ScriptValue) -> str:
    if type(value) in STRING_TYPES:
        return as_string(run, value)
    if type(value) is int:
        return str(bounded_number(run, value))
    if type(value) is float:
        return repr(value).removesuffix(".0")
    if type(value) in FUNCTION_TYPES:
        return f"function {value.name}"
    return json_text(run, value, (", ", ": "))


def builtin_string(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return value if type(value) in STRING_TYPES else script_string(run, text_of_value(run, value))


def interpolated_string(run: ScriptRun, *parts: ScriptValue) -> ScriptValue:
    text = builtin_string(run, parts[0])
    for part in parts[1:]:
        text = joined_strings(run, text, builtin_string(run, part))
    return text


def builtin_write(run: ScriptRun, *values: ScriptValue) -> None:
    for value in values:
        text = text_of_value(run, value)
        if run.written + len(text) > MAX_STRING_LENGTH:
            raise run.past_limit(f"output limit of {MAX_STRING_LENGTH:,} characters")
        if text:
            run.save(vars(run), "written", run.written)
            run.written += len(text)
            run.save_length(run.output)
            run.output.append(text)


def builtin_writeln(run: ScriptRun, *values: ScriptValue) -> None:
    builtin_write(run, *values, "\n")


def builtin_json_stringify(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return script_string(run, json_text(run, value, (",", ":")))


def builtin_json_parse(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    def number(text: str) -> float:
        return builtin_number(run, text)

    def refuse(constant: str) -> NoReturn:
        raise ValueError(f"{constant} is not a number")

    text = as_string(run, value)
    run.need_room(2 * TABLE_BYTES * (text.count("[") + text.count("{")) + JSON_ITEM_BYTES * text.count(","))
    try:
        plain = json.loads(text, parse_float=number, parse_constant=refuse)
    except ValueError as error:
        raise run.error(f"the text is not JSON: {error}") from None
    except RecursionError:
        raise run.past_limit(VALUE_DEPTH_LIMIT) from None
    return script_value(run, plain, "the JSON text")


def builtin_chr(run: ScriptRun, value: ScriptValue) -> str:
    code = as_integer(run, value)
    if not 0 <= code <= sys.maxunicode or 0xD800 <= code <= 0xDFFF:
        raise run.error(f"no character has the code {code}")
    return chr(code)


def builtin_ord(run: ScriptRun, value: ScriptValue) -> int:
    text = as_string(run, value)
    if len(text) != 1:
        raise run.error(f"expected one character but got {len(text)}")
    return ord(text)


def builtin_string_lowercase(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return script_string(run, as_string(run, value).lower())


def builtin_string_uppercase(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return script_string(run, as_string(run, value).upper())


def builtin_string_trim(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return script_string(run, as_string(run, value).strip())


def builtin_string_trim_left(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return script_string(run, as_string(run, value).lstrip())


def builtin_string_trim_right(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return script_string(run, as_string(run, value).rstrip())


def builtin_string_find(run: ScriptRun, value: ScriptValue, wanted: ScriptValue) -> int:
    return as_string(run, value).find(as_string(run, wanted))


def builtin_string_split(run: ScriptRun, value: ScriptValue, separator: ScriptValue) -> ScriptTable:
    text, mark = as_string(run, value), as_string(run, separator)
    check_item_count(run, text.count(mark))
    pieces: list[ScriptValue] = [*(text.split(mark) if mark else text)]
    if len(text) > MAX_SHORT_STRING:
        pieces = [script_string(run, piece) for piece in pieces]
    return script_array(run, pieces)


def builtin_string_replace(run: ScriptRun, value: ScriptValue, old: ScriptValue, new: ScriptValue) -> ScriptValue:
    text, removed, added = as_string(run, value), as_string(run, old), as_string(run, new)
    if not removed:
        return value
    check_string_length(run, len(text) + text.count(removed) * (len(added) - len(removed)))
    return script_string(run, text.replace(removed, added))


def as_place_or_count(run: ScriptRun, value: ScriptValue) -> int:
    number = as_integer(run, value)
    if number < 0:
        raise run.error(f"a position or a count cannot be negative, as {number} is")
    return number


def builtin_substring(run: ScriptRun, value: ScriptValue, start: ScriptValue, count: ScriptValue = None) -> ScriptValue:
    first = as_place_or_count(run, start)
    stop = None if count is None else first + as_place_or_count(run, count)
    return script_string(run, as_characters(run, value)[first:stop])


def builtin_string_insert(run: ScriptRun, value: ScriptValue, added: ScriptValue, index: ScriptValue) -> ScriptValue:
    text, place = as_string(run, value), as_place_or_count(run, index)
    return script_string(run, text[:place] + as_string(run, added) + text[place:])


def builtin_string_delete(run: ScriptRun, value: ScriptValue, index: ScriptValue, count: ScriptValue) -> ScriptValue:
    text, place = as_string(run, value), as_place_or_count(run, index)
    return script_string(run, text[:place] + text[place + as_place_or_count(run, count) :])
