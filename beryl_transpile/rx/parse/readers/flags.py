"""Readers for inline flags, and for the options that may open a PCRE pattern."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader, listed
from beryl_transpile.rx.parse.dialect import Mode, Trait
from beryl_transpile.rx.parse.grammar import plain

_REFUSED_IN_REGEX = {
    "V1": "version 1 behaviour",
    "f": "full case folding",
    "w": "Unicode's word breaks",
    "r": "reverse searching",
    "p": "POSIX matching",
    "b": "best fuzzy matching",
    "e": "enhanced fuzzy matching",
    "L": "the locale",
}


def flag_group(cursor: Cursor, start: int) -> rx.Node | None:
    """`(?flags)`, which holds to the end of the enclosing group, or `(?flags:…)`."""
    mode = _switched_mode(cursor, start)
    if cursor.take(r"\)"):
        in_preamble = start == cursor.preamble_end
        if Mode.ASCII_CASES in mode ^ cursor.mode and cursor.has(Trait.REGEX_QUIRKS) and not in_preamble:
            message = "`regex` applies a late `(?a)` or `(?u)` to some of what precedes it"
            raise cursor.error(Problem.UNSUPPORTED, start, message, "put it first, or write `(?a:…)`")
        cursor.preamble_end = cursor.at if in_preamble else cursor.preamble_end
        cursor.mode = mode
        return None
    outer_mode = cursor.mode
    cursor.take(":")
    # In `regex`, only the whole pattern's `(?a)` reaches case folding.
    global_part = Mode.ASCII_CASES if cursor.has(Trait.REGEX_QUIRKS) else Mode.NONE
    cursor.mode = (mode & ~global_part) | (outer_mode & global_part)
    body = plain(cursor, start)
    cursor.mode = outer_mode
    return body


def _switched_mode(cursor: Cursor, start: int) -> Mode:
    flags, mode = cursor.dialect.flags, cursor.mode
    was_reset = bool(cursor.dialect.reset_by_caret) and cursor.skip("^")
    switched_on, switched_off = _letters(cursor), Mode.NONE
    if not was_reset and cursor.take("-"):
        switched_off = _letters(cursor)
    if not cursor.take(r"(?=[:)])"):
        problem = Problem.FOREIGN if cursor.take_char() else Problem.MALFORMED
        message = f"`{cursor.since(start)}` opens no group and sets no flag in {cursor.dialect.name}"
        raise cursor.error(problem, start, message, f"write `(?flags)` or `(?flags-flags:…)` with {listed(flags)}")
    if was_reset:
        mode &= ~cursor.dialect.reset_by_caret
    if Mode.EXTENDED in switched_on:
        mode &= ~Mode.SPACED_CLASSES
    if Mode.EXTENDED in switched_off:
        switched_off |= Mode.SPACED_CLASSES
    if Mode.UNICODE in switched_on:
        mode &= ~flags["a"]
    return (mode | switched_on) & ~(switched_off & ~Mode.UNICODE)


def _letters(cursor: Cursor) -> Mode:
    flags, switched = cursor.dialect.flags, Mode.NONE
    start = cursor.at
    letters = "|".join(sorted(flags, key=len, reverse=True))
    while found := cursor.take(letters):
        switched |= flags[found[0]]
        start = cursor.at
    if cursor.has(Trait.REGEX_QUIRKS) and (found := cursor.take("|".join(_REFUSED_IN_REGEX))):
        message = f"the flag `{found[0]}`, for {_REFUSED_IN_REGEX[found[0]]}, is not supported"
        raise cursor.error(Problem.UNSUPPORTED, start, message, "write the pattern without it")
    return switched


def start_option(switched_on: Mode = Mode.NONE, switched_off: Mode = Mode.NONE) -> Reader:
    def read(cursor: Cursor, start: int) -> None:
        if start != cursor.preamble_end or "(?" in cursor.text[:start]:
            message = f"`{cursor.since(start)}` stands only at the start of a pattern"
            raise cursor.error(Problem.MALFORMED, start, message, "put it before everything else")
        cursor.preamble_end = cursor.at
        cursor.mode = (cursor.mode | switched_on) & ~switched_off

    return read
