r"""`\X`: one extended grapheme cluster, by the rules of Unicode's annex 29."""

from __future__ import annotations

from functools import cache

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet, unicode_property
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader
from beryl_transpile.rx.parse.dialect import Mode


def grapheme(*, conjuncts: bool) -> Reader:
    """`conjuncts`: whether Indic consonants that a linker joins stay together."""

    def read(cursor: Cursor, start: int) -> rx.Node:
        if Mode.ASCII_CASES in cursor.mode:
            raise cursor.error(Problem.UNSUPPORTED, start, r"`\X` is not supported under `(?a)`", "write `(?s:.)`")
        return _cluster(conjuncts)

    return read


def _set(property: str, values: str) -> CharSet:
    return CharSet.union(unicode_property(f"{property}={value}") for value in values.split())


def _one(values: str, property: str = "GCB") -> rx.Node:
    return rx.chars(_set(property, values))


def _any_number(node: rx.Node) -> rx.Node:
    return rx.loop(node, 0, None)


@cache
def _cluster(conjuncts: bool) -> rx.Node:
    vowels = rx.alt(rx.seq(_one("V LV"), _any_number(_one("V"))), _one("LVT"))
    pictograph, consonant = _one("Yes", "Extended_Pictographic"), _one("Consonant", "InCB")
    joined = rx.seq(_any_number(_one("Extend")), _one("ZWJ"), pictograph)
    linked = rx.seq(
        _any_number(_one("Extend", "InCB")), _one("Linker", "InCB"), _any_number(_one("Extend Linker", "InCB"))
    )
    core = rx.alt(
        rx.seq(_any_number(_one("L")), vowels, _any_number(_one("T"))),
        rx.loop(_one("L"), 1, None),
        rx.loop(_one("T"), 1, None),
        rx.loop(_one("RI"), 2, 2),
        rx.seq(pictograph, _any_number(joined)),
        rx.seq(consonant, _any_number(rx.seq(linked, consonant))) if conjuncts else rx.FAIL,
        rx.chars(~_set("GCB", "CR LF Control")),
    )
    extended = rx.seq(_any_number(_one("Prepend")), core, _any_number(_one("Extend ZWJ SpacingMark")))
    return rx.atomic(rx.alt(rx.text("\r\n"), extended, rx.ANY))
