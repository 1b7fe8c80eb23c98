r"""Texts, numbers, strings and times as patterns. Only a `datetime` has a second solution: it can give back its zone.

{n:1..20}     \+?0*+(?:1[0-9]|20|[1-9])          %m/     (?>0[1-9]|1[0-2]|[1-9])/
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from beryl_runtime.fields.times import DAY_NAMES, MONTH_NAMES
from beryl_transpile.check import model
from beryl_transpile.check.operands.time_formats import is_directive
from beryl_transpile.plan.leaves import skipped_between, text_pattern
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.measures import first_characters


def run_of(members: CharSet, least: int = 0) -> rx.Node:
    return rx.atomic(rx.loop(rx.chars(members), least, None))


def _optional(*items: rx.Node) -> rx.Node:
    return rx.loop(rx.seq(*items), 0, 1)


def _one_of(characters: str) -> rx.Node:
    return rx.chars(CharSet.of(characters))


IN_LINE = ~CharSet.of("\r\n")
BLANK = CharSet.of(" \t")
_DIGIT = CharSet.between("0", "9")
_HEX_DIGIT = _DIGIT | CharSet.of("abcdefABCDEF")
SPACES, _DIGITS = run_of(BLANK, 1), run_of(_DIGIT, 1)
_NO_DIGIT = rx.look(rx.chars(_DIGIT), negated=True, windowed=True)
_RANGES = {"m": (1, 12), "d": (1, 31), "H": (0, 23), "I": (1, 12), "M": (0, 59), "S": (0, 60)}
_SIGN = _optional(_one_of("+-"))
_FRACTION = rx.seq(rx.text("."), _DIGITS)
_NUMBERS = {
    "int": rx.seq(_SIGN, _DIGITS),
    "hex": rx.atomic(rx.seq(_optional(rx.text("0"), _one_of("xX")), run_of(_HEX_DIGIT, 1))),
    "float": rx.atomic(
        rx.seq(
            _SIGN, rx.alt(rx.seq(_DIGITS, _optional(_FRACTION)), _FRACTION), _optional(_one_of("eE"), _SIGN, _DIGITS)
        )
    ),
}


def template_text_pattern(text: model.TemplateText) -> rx.Node:
    pieces = filter(None, re.split("( +)", text.text))
    before, own = (text.equivalence.keys(each) if text.joins else [] for each in (text.joins, text.text))
    is_joined = before and own and text.text[0] != " "
    skipped = skipped_between(before[-1], own[0], text.equivalence) if is_joined else rx.EMPTY
    return rx.seq(skipped, *(SPACES if piece[0] == " " else text_pattern(piece, text.equivalence) for piece in pieces))


def following_patterns(field: model.Field) -> list[rx.Node]:
    """The texts that can come next. Those that start with spaces share them, so that a long run is read once."""
    patterns = [template_text_pattern(text) for text in field.following if text.text[0] != " "]
    rests = [
        template_text_pattern(replace(text, text=text.text[1:])) for text in field.following if text.text[0] == " "
    ]
    return [*patterns, rx.seq(SPACES, rx.alt(*rests))] if rests else patterns


def value_pattern(field: model.Field) -> rx.Node:
    """For a number, a string or a time."""
    if field.kind == "string":
        return rx.alt(quoted_pattern('"'), quoted_pattern("'"))
    if field.kind == "datetime":
        return _datetime(after_comma=not any(text.text.startswith(",") for text in field.following))
    # Where a digit that is left over would fail what follows anyway, nothing need look ahead for one.
    may_go_on = (
        field.can_end or field.before_field or first_characters(rx.alt(*following_patterns(field))).overlaps(_DIGIT)
    )
    end = _NO_DIGIT if may_go_on else rx.EMPTY
    if field.kind == "time":
        return _time(field, end)
    return rx.seq(_integers(*field.bounds), end) if field.bounds else _NUMBERS[field.kind]


def opening_test(operand: model.Operand) -> rx.Node:
    """A number or a time that opens a template does not start directly after a digit."""
    if not (isinstance(operand, model.Field) and operand.kind in (*_NUMBERS, "datetime", "time")):
        return rx.EMPTY
    return rx.look(rx.chars(_HEX_DIGIT if operand.kind == "hex" else _DIGIT), behind=True, negated=True)


def quoted_pattern(quote: str) -> rx.Node:
    plain = run_of(IN_LINE - CharSet.of(quote + "\\"))
    escapes = rx.atomic(rx.loop(rx.seq(rx.text("\\"), rx.chars(IN_LINE), plain), 0, None))
    return rx.seq(rx.text(quote), plain, escapes, rx.text(quote))


def _integers(low: int, high: int) -> rx.Node:
    """Every spelling of these values. What follows must see to it that no digit is left over."""
    zeros = run_of(CharSet.of("0"))
    return rx.alt(
        rx.seq(_optional(rx.text("+")), zeros, _naturals(max(low, 1), high)),
        rx.seq(rx.text("-"), zeros, _naturals(max(-high, 1), -low)),
        rx.seq(_SIGN, run_of(CharSet.of("0"), 1)) if low <= 0 <= high else rx.FAIL,
    )


def _naturals(low: int, high: int) -> rx.Node:
    """Without leading zeros, longest first. The lengths that are whole share one option."""
    if low > high:
        return rx.FAIL
    first, last = str(low), str(high)
    if len(first) == len(last):
        return rx.alt(*_between(first, last))
    shortest = len(first) + (low != 10 ** (len(first) - 1))
    longest = len(last) - (high != 10 ** len(last) - 1)
    whole = rx.seq(_digits("1", "9"), rx.loop(rx.chars(_DIGIT), shortest - 1, longest - 1))
    return rx.alt(
        *(_between("1".ljust(len(last), "0"), last) if longest < len(last) else ()),
        whole if shortest <= longest else rx.FAIL,
        *(_between(first, "9" * len(first)) if shortest > len(first) else ()),
    )


def _between(first: str, last: str) -> Iterator[rx.Node]:
    """Options for the strings of digits from one to the other, which have one length."""
    rest = len(first) - 1
    if first == last:
        yield rx.text(first)
    elif first[0] == last[0]:
        yield from (rx.seq(rx.text(first[0]), option) for option in _between(first[1:], last[1:]))
    else:
        lowest, highest = int(first[0]), int(last[0])
        if first[1:] != "0" * rest:
            yield from _between(first, first[0] + "9" * rest)
            lowest += 1
        if last[1:] != "9" * rest:
            yield from _between(last[0] + "0" * rest, last)
            highest -= 1
        if lowest <= highest:
            yield rx.seq(_digits(str(lowest), str(highest)), rx.loop(rx.chars(_DIGIT), rest, rest))


def _digits(first: str, last: str) -> rx.Node:
    return rx.chars(CharSet.between(first, last))


def _two_digits(low: int, high: int) -> rx.Node:
    return rx.alt(*_between(f"{low:02}", f"{high:02}"))


def _any_case(word: str) -> rx.Node:
    """In ASCII alone: to Unicode, a long s is an s."""
    return rx.seq(*(_one_of(letter.lower() + letter.upper()) for letter in word))


def _names(listed: str) -> rx.Node:
    names = (rx.seq(_any_case(name[:3]), _optional(_any_case(name[3:]))) for name in listed.split())
    return rx.atomic(rx.alt(*names))


def _offset(least_minutes: int) -> rx.Node:
    minutes = rx.loop(rx.seq(_optional(rx.text(":")), _two_digits(0, 59)), least_minutes, 1)
    return rx.seq(_one_of("+-"), _two_digits(0, 23), rx.atomic(minutes))


def _datetime(*, after_comma: bool) -> rx.Node:
    separators = (rx.text("-"), rx.text("-"), _one_of("T "), rx.text(":"), rx.text(":"))
    parts = (rx.seq(before, _two_digits(*_RANGES[part])) for before, part in zip(separators, "mdHMS", strict=True))
    fraction = rx.atomic(_optional(_one_of(".," if after_comma else "."), _DIGITS))
    after_space = rx.seq(rx.text(" "), rx.alt(rx.text("UTC"), rx.text("GMT"), _offset(1)))
    zone = rx.alt(rx.text("Z"), _offset(0), after_space)
    return rx.seq(rx.loop(rx.chars(_DIGIT), 4, 4), *parts, fraction, _optional(zone))


def _time(field: model.Field, end: rx.Node) -> rx.Node:
    """`end` follows a number of one digit, to see to it that there was no second."""
    patterns = []
    for part in reversed(field.format):
        text = model.TemplateText(part, field.equivalence)
        patterns.append(_directive(part[1], end) if is_directive(part) else template_text_pattern(text))
        end = _NO_DIGIT if first_characters(patterns[-1]).overlaps(_DIGIT) else rx.EMPTY
    return rx.seq(*reversed(patterns))


def _directive(letter: str, end: rx.Node) -> rx.Node:
    if letter in _RANGES:
        low, high = _RANGES[letter]
        return rx.atomic(rx.alt(_two_digits(low, high), rx.seq(_digits(str(low), "9"), end)))
    match letter:
        case "Y" | "y":
            return rx.loop(rx.chars(_DIGIT), count := 4 if letter == "Y" else 2, count)
        case "a" | "b":
            return _names(DAY_NAMES if letter == "a" else MONTH_NAMES)
        case "p":
            return rx.seq(_one_of("AaPp"), _any_case("m"))
        case "z":
            return rx.alt(_offset(0), *map(rx.text, ("Z", "UTC", "GMT")))
    return _DIGITS
