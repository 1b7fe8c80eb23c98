"""Random templates with optional parts, choices, placeholders and lists, and what they mean, path by path."""

import json
import string
from itertools import pairwise
from typing import NamedTuple

from support.templates import field_ends, text_end

TEXTS = [" ", " ", " ", ",", ": ", " to ", "b", "-", " b", "1", "=", "b ", '"', "\n"]
SAMPLES = {
    None: ["", "a", "a b", "-", "-", "n a", "-b", "x,y"],
    "logfmt": ["a=1 b", 'k="x, b" j=', 'k="open b', 'a=b="c b"d', "-", r'k="\" to "'],
    "json": ["[]", '{"a": "] b"}', "[[1], 2]", "[1,]", '["[1]"'],
    "int": ["7", "-12", "-", "1,2", "1, 2,", "3-4--5"],
    "hex": ["1f", "b", "12b", "0x1,b"],
    "string": ['"a,b"', "'',\"\"", '"a", "b"'],
    (1, 20): ["7", "21", "1,25", "1-2"],
    ("a", "ab", "a,"): ["a", "ab", "a,,ab", "a, a"],
}
CHOICES = [[(1, 20), "hex"], ["hex", "int"], ["string", ("a", "ab", "a,")], [(1, 20), "int"]]


class Field(NamedTuple):
    name: str
    kinds: list
    separator: str
    placeholders: list


def random_parts(rng):
    """Texts, fields, and a list of the same for an optional part."""
    names = (f"f{number}" for number in range(99))

    def part(depth):
        if (roll := rng.random()) < 0.45:
            return rng.choice(TEXTS)
        if roll < 0.72 and depth < 2:
            return [part(depth + 1) for _ in range(rng.randint(1, 3))]
        kinds = rng.choice([[rng.choice([None, None, *SAMPLES])]] * 16 + CHOICES)
        separator = rng.choice(["", "", "", "", ",", ", ", "-"]) * (kinds[0] not in (None, "logfmt"))
        return Field(next(names), kinds, separator, rng.choice([[], [], [], ["-"], ["n a", "-b"]]))

    while True:
        parts = [part(0) for _ in range(rng.randint(2, 6))]
        if not any(_runs_on(a) and isinstance(b, Field) for path in _paths(parts) for a, b in pairwise(path)):
            return parts


def written(parts):
    """As a bare pattern."""

    def kind_text(kind):
        return kind if isinstance(kind, str) else "{}..{}".format(*kind) if kind[0] == 1 else f"({' '.join(kind)})"

    def field(part):
        kinds = "|".join(kind_text(kind) + part.separator + "..." * bool(part.separator) for kind in part.kinds if kind)
        return "{" + part.name + ":" * bool(kinds) + kinds + "".join(f"|'{each}'" for each in part.placeholders) + "}"

    def text(part):
        return "".join(f"\\x{{{ord(char):x}}}" for char in part)

    write = {str: text, Field: field, list: lambda part: f"{{?{written(part)}?}}"}
    return "".join(write[type(part)](part) for part in parts)


def random_subject(rng, parts):
    pieces = [rng.choice(["", "", "", "1", " ", "x\n"])]
    for part in rng.choice(_paths(parts)):
        if isinstance(part, str):
            pieces.append(part.replace("  ", " ").replace(" ", rng.choice([" ", " ", " ", " \t"])))
        else:
            pieces.append(rng.choice(SAMPLES[rng.choice(part.kinds)] + part.placeholders))
        pieces += [rng.choice(TEXTS)] * (rng.random() < 0.1)
    return "".join(pieces)


def _runs_on(part):
    return isinstance(part, Field) and part.kinds[0] in (None, "logfmt")


def _paths(parts):
    """Each with its texts that meet as one."""
    if not parts:
        return [[]]
    first, *rest = parts
    if isinstance(first, list):
        return _paths(first + rest) + _paths(rest)
    meets = [isinstance(first, str) and path and isinstance(path[0], str) for path in _paths(rest)]
    return [
        [first + path[0], *path[1:]] if meet else [first, *path] for meet, path in zip(meets, _paths(rest), strict=True)
    ]


def _whole_text_end(wanted, text, at):
    while "  " in wanted:
        wanted = wanted.replace("  ", " ")
    return text_end(wanted, text, at)


def _closed_string(text, at):
    return field_ends("string", [], text, at) if text.startswith('="', at - 1) else []


def _pairs(text):
    words, at = [""], 0
    while at < len(text):
        end = next((end for end, _ in (_closed_string(text, at) if at else [])), at + 1)
        words[-1:] = [words[-1], ""] if text[at] in " \t" else [words[-1] + text[at:end]]
        at = end
    for key, equals, value in (word.partition("=") for word in words if word):
        strings = [read for end, read in _closed_string(f"={value}", 1) if end > len(value)]
        yield key, strings[0] if strings else value if equals else True


def _bare(field, rest, text, start):
    paths, at = _paths(rest), start
    while not any(path and _whole_text_end(path[0], text, at) is not None for path in paths):
        if text[at : at + 1] in "\r\n":
            if [] not in paths:
                return
            break
        at += 1
        at = next((end for end, _ in _closed_string(text, at) if field.kinds[0]), at)
    whole = text[start:at]
    is_null = any(text_end(each, whole, 0) == len(whole) for each in field.placeholders)
    yield at, None if is_null else dict(_pairs(whole)) if field.kinds[0] else whole


def _single(kind, text, at):
    if kind != "json":
        return field_ends(list(kind) if kind[0] == "a" else kind, [], text, at)
    try:
        value, end = json.JSONDecoder().raw_decode(text, at)
    except ValueError:
        return []
    return [(end, value)] if isinstance(value, list | dict) else []


def _typed(field, text, start, opens):
    for kind in field.kinds:
        digits = string.hexdigits if kind == "hex" else string.digits * (kind in ("int", (1, 20)))
        if opens and start and text[start - 1] in digits:
            continue
        values, at = [], start
        while field.separator and at is not None and (found := _single(kind, text, at)):
            end, value = found[0]
            values.append(value)
            at = text_end(field.separator, text, end)
        yield from [(end, values)] if values else _single(kind, text, start)
    yield from ((end, None) for each in field.placeholders if (end := text_end(each, text, start)) is not None)


def _solutions(parts, text, at, waiting="", opens=True):
    """`waiting` is text that is not yet matched, since more may join it."""
    first, *rest = parts or [None]
    if isinstance(first, str):
        yield from _solutions(rest, text, at, waiting + first, False)
    elif isinstance(first, list):
        yield from _solutions(first + rest, text, at, waiting, opens)
        yield from _solutions(rest, text, at, waiting, opens)
    elif (at := _whole_text_end(waiting, text, at)) is None:
        return
    elif first is None:
        yield at, {}
    else:
        for end, value in _bare(first, rest, text, at) if _runs_on(first) else _typed(first, text, at, opens):
            own = {} if value is None else {first.name: value}
            yield from ((last, own | more) for last, more in _solutions(rest, text, end, "", False))


def every(parts, text):
    """The span and the variables of each match."""
    starts_line, origin, start = any(path and _runs_on(path[0]) for path in _paths(parts)), 0, 0
    while start <= len(text):
        may_start = not starts_line or start == origin or text[start - 1] == "\n"
        for end, variables in _solutions(parts, text, start) if may_start else ():
            yield (start, end), variables
            start = origin = end + (start == end)
            break
        else:
            start += 1
