"""The built-in functions for strings, JSON, base64 and output. Scripts call `builtin_x` as `x`."""

from __future__ import annotations

import base64
import json
import re
import sys
from itertools import accumulate
from typing import NoReturn

from beryl_runtime.script.boundary import MAX_VALUE_DEPTH, VALUE_DEPTH_LIMIT, plain_value
from beryl_runtime.script.host import script_value
from beryl_runtime.script.numbers import builtin_number
from beryl_runtime.script.operators import op_compare
from beryl_runtime.script.run import BYTES_PER_STEP, ScriptRun, ScriptValue
from beryl_runtime.script.strings import (
    MAX_SHORT_STRING,
    MAX_STRING_LENGTH,
    check_string_length,
    joined_strings,
    script_string,
)
from beryl_runtime.script.tables import TABLE_BYTES, ScriptTable, check_item_count, script_array
from beryl_runtime.script.undo import trail_length, trail_place
from beryl_runtime.script.values import (
    DIGIT_LIMIT,
    STRING_TYPES,
    as_characters,
    as_integer,
    as_place_or_count,
    as_string,
    bounded_number,
    kind_of_value,
)
from beryl_runtime.text.folding import in_one_case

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
    if isinstance(value, STRING_TYPES):
        return as_string(run, value)
    if type(value) is int:
        try:
            return str(bounded_number(run, value))
        except ValueError:
            raise run.past_limit(DIGIT_LIMIT) from None
    if type(value) is float:
        return repr(value).removesuffix(".0")
    if kind_of_value(value) == "function":
        return f"function {value.name}"
    return json_text(run, value, (", ", ": "))


def builtin_string(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return value if isinstance(value, STRING_TYPES) else script_string(run, text_of_value(run, value))


def interpolated_string(run: ScriptRun, *parts: ScriptValue) -> ScriptValue:
    text = builtin_string(run, parts[0])
    for part in parts[1:]:
        text = joined_strings(run, text, builtin_string(run, part))
    return text


def builtin_write(run: ScriptRun, *values: ScriptValue) -> ScriptValue:
    for value in values:
        text = text_of_value(run, value)
        if run.written + len(text) > MAX_STRING_LENGTH:
            raise run.past_limit(f"output limit of {MAX_STRING_LENGTH:,} characters")
        if text:
            trail_place(run, vars(run), "written", run.written)
            run.written += len(text)
            trail_length(run, run.store.output)
            run.store.output.append(text)
    return None


def builtin_writeln(run: ScriptRun, *values: ScriptValue) -> ScriptValue:
    return builtin_write(run, *values, "\n")


def builtin_json_stringify(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return script_string(run, json_text(run, value, (",", ":")))


def builtin_json_parse(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    def number(text: str) -> ScriptValue:
        return builtin_number(run, text)

    def refuse(constant: str) -> NoReturn:
        raise ValueError(f"{constant} is not a number")

    text = as_string(run, value)
    run.need_room(2 * TABLE_BYTES * (text.count("[") + text.count("{")) + JSON_ITEM_BYTES * text.count(","))
    try:
        plain = json.loads(text, parse_float=number, parse_constant=refuse)
    except ValueError as error:
        # How deep Python's parser gets before it gives up depends on its version.
        if _json_depth(text[: getattr(error, "pos", None)]) > MAX_VALUE_DEPTH:
            raise run.past_limit(VALUE_DEPTH_LIMIT) from None
        raise run.error(f"the text is not JSON: {error}") from None
    except RecursionError:
        raise run.past_limit(VALUE_DEPTH_LIMIT) from None
    return script_value(run, plain, "the JSON text")


def _json_depth(text: str) -> int:
    tokens = re.findall(r'"(?:[^"\\]|\\.)*"?|[][{}]', text)
    return max(accumulate((token in "[{") - (token in "]}") for token in tokens), default=0)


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
    return script_string(run, in_one_case(as_string(run, value), upper=False))


def builtin_string_uppercase(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    return script_string(run, in_one_case(as_string(run, value), upper=True))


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


def builtin_string_replace_ignorecase(
    run: ScriptRun, value: ScriptValue, old: ScriptValue, new: ScriptValue
) -> ScriptValue:
    text, removed, added = as_string(run, value), as_string(run, old), as_string(run, new)
    if not removed:
        return value
    pieces, start = [], 0
    for piece in same_length_lowercase(text).split(same_length_lowercase(removed)):
        pieces.append(text[start : start + len(piece)])
        start += len(piece) + len(removed)
    run.work(len(pieces) * BYTES_PER_STEP)
    check_string_length(run, len(text) + (len(pieces) - 1) * (len(added) - len(removed)))
    return script_string(run, added.join(pieces))


def same_length_lowercase(text: str) -> str:
    """`İ` alone grows in lower case, and `Σ` alone has two forms there."""
    return in_one_case(text.replace("İ", "i"), upper=False).replace("ς", "σ")


def builtin_string_compare(run: ScriptRun, left: ScriptValue, right: ScriptValue) -> int:
    return op_compare(run, as_characters(run, left), as_characters(run, right))


def builtin_base64_encode(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    try:
        return script_string(run, base64.b64encode(as_string(run, value).encode()).decode())
    except UnicodeError:
        raise run.error("a lone surrogate has no UTF-8 form to encode") from None


def builtin_base64_decode(run: ScriptRun, value: ScriptValue) -> ScriptValue:
    """The padding may be left out, and the URL-safe alphabet is read too."""
    digits = "".join(as_string(run, value).split()).removesuffix("=").removesuffix("=")
    if len(digits) % 4 == 1 or re.search("[^A-Za-z0-9+/_-]", digits):
        raise run.error(f"{digits[:80]!r} is not base64")
    try:
        return script_string(run, base64.urlsafe_b64decode(digits + "=" * (-len(digits) % 4)).decode())
    except UnicodeError:
        raise run.error("the decoded bytes are not UTF-8 text") from None
