"""Which characters each dialect takes for the same when case is ignored."""

from __future__ import annotations

from functools import cache

import regex

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet, unicode_property
from beryl_transpile.rx.parse.dialect import Mode

ASCII = CharSet.between("\0", "\x7f")
_LATIN_1 = CharSet.between("\0", "\xff")
_TURKISH_PAIRS = (CharSet.of("iİ"), CharSet.of("Iı"))


def _within(members: CharSet, alphabet: CharSet) -> CharSet:
    return members | (rx.in_any_case(members & alphabet) & alphabet)


def simple_cases(members: CharSet, mode: Mode) -> CharSet:
    if Mode.ASCII_CASES in mode:
        return _within(members, ASCII)
    if Mode.SPLIT_CASES in mode:
        return _within(_within(members, ASCII), ~ASCII)
    return rx.in_any_case(members)


def latin_1_cases(members: CharSet, mode: Mode) -> CharSet:
    return _within(members, _LATIN_1)


def regex_cases(members: CharSet, mode: Mode) -> CharSet:
    pairs = (pair for pair in _TURKISH_PAIRS if pair.overlaps(members) and Mode.ASCII_CASES not in mode)
    return CharSet.union((simple_cases(members, mode), *pairs))


def as_regex_folds(members: CharSet, written: str, mode: Mode) -> CharSet:
    """What `regex` makes of a class or property when case is ignored.

    That depends on how the members are written, not only on which they are, so we ask `regex`.
    """
    if Mode.CASELESS not in mode:
        return members
    scope = "(?:" if Mode.ASCII_WORD not in mode or Mode.ASCII_CASES in mode else "(?a:"
    flags = "(?V0ai)" if Mode.ASCII_CASES in mode else "(?V0i)"
    folded = CharSet.of(regex.findall(f"{flags}{scope}{written})", _cased_text()))
    return (members - CharSet(unicode_property("Cased").ranges)) | folded


@cache
def _cased_text() -> str:
    return "".join(unicode_property("Cased"))
