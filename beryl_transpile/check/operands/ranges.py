"""Expands `a - h` and `0 - F` into their members."""

from __future__ import annotations

import string
import unicodedata
from collections.abc import Iterable

import regex

from beryl_transpile.check.model import CodePoints, Element, Elements, Symbol
from beryl_transpile.check.operands.alphabets import Letters, Symbols
from beryl_transpile.diagnostics import Span
from beryl_transpile.languages import LANGUAGES_BY_PRIORITY
from beryl_transpile.syntax.report import Report

_LATIN_DIGITS = string.digits + string.ascii_lowercase
_MOST_CODE_POINTS_LISTED = 512


def as_range_end(symbol: str) -> str | None:
    """The single letter or digit that the symbol is, even if it was saved decomposed."""
    composed = symbol if len(symbol) == 1 else unicodedata.normalize("NFC", symbol)
    return composed if regex.fullmatch(r"[\p{L}\p{N}]", composed) else None


def expand(first: str, last: str, span: Span, letters: Letters, report: Report) -> list[Element]:
    """The range's members; after an error, just its ends."""
    ends = (first, last)
    members: list[Element] | None = None
    row = _row_with(ends, letters.rows) if letters.rows else implied_row(first, last)
    digits = [_digit_value(end, letters) for end in ends]
    if digits[0] is not None and digits[1] is not None and not (row and letters.rows and first.isdecimal()):
        members = [_digit(value, letters.numerals) for value in range(digits[0], digits[1] + 1)]
    elif row and (digits == [None, None] or first.isdecimal()) and not _beyond_base(ends, letters):
        members = [Symbol(letter) for letter in row[row.index(first) : row.index(last) + 1]]

    if members:
        return members
    if members is not None:
        report.add("E212", span, f"the range is reversed: `{first}` comes after `{last}`", f"write `{last} - {first}`")
    elif digits != [None, None] or first.isdecimal() or last.isdecimal():
        foreign = first if digits[0] is None else last
        help = "choose the digits with USE NUMBERSYSTEM, or write digits and letters as separate ranges"
        report.add("E213", span, f"`{foreign}` is not a digit in base {letters.base}", help)
    else:
        alphabet = f"the alphabet of {letters.name}" if letters.rows else "one alphabet"
        help = "take both ends from one alphabet, in one case; USE LANGUAGE chooses the alphabet"
        report.add("E213", span, f"`{first}` and `{last}` are not both in {alphabet}", help)
    return [Symbol(first), Symbol(last)]


def expand_code_points(first: str, last: str, span: Span, report: Report, *, needs_all: bool) -> list[Element]:
    """As `expand`. `needs_all`: the range stands in braces, where each of its members is sought."""
    if first > last:
        help = rf"write `\x{{{ord(last):X}}} - \x{{{ord(first):X}}}`"
        report.add("E212", span, "the range is reversed: its first code point is above its last", help)
    elif ord(last) - ord(first) < _MOST_CODE_POINTS_LISTED:
        return [Symbol(chr(code)) for code in range(ord(first), ord(last) + 1)]
    elif needs_all:
        message = f"in braces a range means all its members, and may have at most {_MOST_CODE_POINTS_LISTED}"
        report.add("E206", span, message, "for any one of them, put the range in `( )`")
    else:
        return [CodePoints(rf"\x{{{ord(first):X}}} - \x{{{ord(last):X}}}", first, last)]
    return [Symbol(first), Symbol(last)]


def implied_row(first: str, last: str) -> Symbols | None:
    """The order that a range follows where no language is named."""
    rows = (row for language in LANGUAGES_BY_PRIORITY for row in (language.lower, language.upper, language.digits))
    return _row_with((first, last), rows)


def _row_with(ends: tuple[str, str], rows: Iterable[Symbols]) -> Symbols | None:
    return next((row for row in rows if ends[0] in row and ends[1] in row), None)


def _beyond_base(ends: tuple[str, str], letters: Letters) -> bool:
    return any(unicodedata.decimal(end, 0) >= letters.base for end in ends)


def _digit_value(end: str, letters: Letters) -> int | None:
    latin = _LATIN_DIGITS.find(end.lower()) if end.isascii() else -1
    value = letters.numerals.index(end) if end in letters.numerals else latin
    return value if 0 <= value < letters.base else None


def _digit(value: int, numerals: Symbols) -> Element:
    if value < len(numerals):
        return Symbol(numerals[value])
    return Elements("any", (Symbol(_LATIN_DIGITS[value]), Symbol(_LATIN_DIGITS[value].upper())))
