"""Text, symbols and echelons as exact patterns, under any IGNORE commands."""

from __future__ import annotations

import string
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby

from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.text.folding import cased_characters
from beryl_transpile.check.model import Alphabet, CodePoints, Echelon, Symbol
from beryl_transpile.plan.equivalents import (
    UnitSet,
    affected_characters,
    cased_pattern,
    invisibles_pattern,
    separator_pattern,
    unit_pattern,
)
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import WHITE_SPACE, CharSet, unicode_property

OPERATORS = "+-*/=<>^%×÷−±"

_WITHIN_LINE = rx.chars(~CharSet.of("\r\n"))
_NOT_INSIDE_CRLF = rx.look(rx.seq(rx.look(rx.text("\r"), behind=True), rx.text("\n")), negated=True)
_PLACES = {
    "START": rx.START,
    "END": rx.END,
    "LINESTART": rx.seq(rx.look(_WITHIN_LINE, behind=True, negated=True), _NOT_INSIDE_CRLF),
    "LINEEND": rx.seq(rx.look(_WITHIN_LINE, negated=True), _NOT_INSIDE_CRLF),
}

# One option of a choice: a unit with this key, a unit of this Unicode class, or any other pattern.
_Option = str | CharSet | rx.Node


def text_pattern(text: str, equivalence: Equivalence) -> rx.Node:
    """Matches just where `equivalence.end_of(text, …)` does, and ends where it does."""
    if equivalence.is_one_to_one:
        return cased_pattern(text, equivalence)
    keys = equivalence.keys(text)
    parts: list[rx.Node] = []
    for index, key in enumerate(keys):
        if index:
            parts.append(skipped_between(keys[index - 1], key, equivalence))
        parts.append(unit_pattern(key, equivalence, index == len(keys) - 1))
    return rx.seq(*parts)


def skipped_between(key: str, next_key: str, equivalence: Equivalence) -> rx.Node:
    """What may stand between two units of one text."""
    are_seen = not (equivalence.is_invisible(key) or equivalence.is_invisible(next_key))
    are_digits = equivalence.separators and equivalence.is_digit(key) and equivalence.is_digit(next_key)
    return rx.seq(
        invisibles_pattern(equivalence) if are_seen else rx.EMPTY,
        separator_pattern(equivalence) if are_digits else rx.EMPTY,
    )


def choice_pattern(elements: Sequence[Symbol | Echelon], alphabet: Alphabet, equivalence: Equivalence) -> rx.Node:
    """An OR, in the order written."""
    return _choice_of(tuple(dict.fromkeys(elements)), alphabet, equivalence)


def excepted_pattern(elements: Sequence[Symbol | Echelon], alphabet: Alphabet, equivalence: Equivalence) -> rx.Node:
    """Any one character at which none of the elements starts."""
    choice = choice_pattern(elements, alphabet, equivalence)
    match choice:
        case rx.Seq((first, rx.Atomic(rx.Loop(least=0)))):
            choice = first  # Trailing marks have no say in whether a unit starts here.
    if (members := rx.single_char(choice)) is not None:
        return rx.chars(~members)
    return rx.seq(rx.look(choice, negated=True, windowed=True), rx.ANY)


@lru_cache(maxsize=256)
def _choice_of(elements: tuple[Symbol | Echelon, ...], alphabet: Alphabet, equivalence: Equivalence) -> rx.Node:
    options = (option for element in elements for option in _options(element, alphabet, equivalence))
    patterns: list[rx.Node] = []
    # Neighbouring units merge: at one place the text has only one unit, so their order does not matter.
    for are_units, run in groupby(options, lambda option: isinstance(option, str | CharSet)):
        if are_units:
            patterns.append(_unit_set(run, equivalence).pattern())
        else:
            patterns += (option for option in run if not isinstance(option, str | CharSet))
    return rx.alt(*patterns)


def _unit_set(options: Iterable[_Option], equivalence: Equivalence) -> UnitSet:
    units = UnitSet(equivalence)
    for option in options:
        if isinstance(option, str):
            units.add_keys([option])
        elif isinstance(option, CharSet):
            units.add_class(option)
    return units


def _options(element: Symbol | Echelon, alphabet: Alphabet, equivalence: Equivalence) -> Iterable[_Option]:
    if isinstance(element, Symbol):
        return _symbols([element.text], equivalence)
    if isinstance(element, CodePoints):
        return _code_points(CharSet.between(element.first, element.last), equivalence)
    match element.name:
        case "c" | "C":
            return _letters(element.name == "C", alphabet, equivalence)
        case "d":
            return [unicode_property("Nd")] if alphabet.digits is None else _symbols(alphabet.digits, equivalence)
        case "w":
            return [WHITE_SPACE]
        case "s":
            return [_signs()]
        case "o":
            return [_operator(alphabet, equivalence, is_last=True)]
        case "p":
            no_operator = rx.look(_operator(alphabet, equivalence, is_last=False), negated=True)
            return [rx.seq(no_operator, UnitSet(equivalence).add_class(_signs()).pattern())]
        case "u":
            length = len if equivalence.is_one_to_one else lambda symbol: len(equivalence.keys(symbol))
            return _symbols(sorted(dict.fromkeys(alphabet.implemented), key=length, reverse=True), equivalence)
        case "BOUNDARY":
            return [rx.Boundary(_word_characters())]
    return [_PLACES[element.name]]


def _symbols(symbols: Iterable[str], equivalence: Equivalence) -> Iterator[_Option]:
    for symbol in symbols:
        if equivalence.has_units and len(keys := equivalence.keys(symbol)) == 1:
            yield keys[0]
        else:
            yield text_pattern(symbol, equivalence)


def _code_points(members: CharSet, equivalence: Equivalence) -> Iterable[_Option]:
    """As if each were listed."""
    affected = affected_characters(equivalence)
    if equivalence.case and not equivalence.has_units:
        affected = CharSet.of(cased_characters())
    return [members - affected, *_symbols(members & affected, equivalence)]


def _letters(upper: bool, alphabet: Alphabet, equivalence: Equivalence) -> Iterable[_Option]:
    if alphabet.lower is None or alphabet.upper is None:
        return [unicode_property("L" if equivalence.case else "Lu" if upper else "Ll")]
    if equivalence.case:
        # Folding alone would miss the letters that have no simple partner, such as ı and İ.
        return _symbols(alphabet.lower + alphabet.upper, equivalence)
    return _symbols(alphabet.upper if upper else alphabet.lower, equivalence)


def _operator(alphabet: Alphabet, equivalence: Equivalence, is_last: bool) -> rx.Node:
    """`!o`. The digits round it are 0 to 9 and the language's own, whatever the number system."""

    def units(symbols: Iterable[str]) -> UnitSet:
        return UnitSet(equivalence).add_keys(key for symbol in symbols for key in equivalence.keys(symbol))

    if alphabet.digits is None:
        digits = UnitSet(equivalence).add_class(unicode_property("Nd"))
    else:
        digits = units([*string.digits, *filter(equivalence.is_digit, alphabet.digits)])
    digit, space = rx.chars(digits.whole_characters()), rx.chars(units(" ").whole_characters())
    after_digit = rx.look(digit, behind=True)
    return rx.alt(
        rx.seq(
            rx.alt(after_digit, rx.look(rx.seq(digit, space), behind=True)),
            units(OPERATORS).pattern(is_last),
            rx.look(rx.seq(rx.loop(space, 0, 1), digit)),
        ),
        rx.seq(after_digit, units([alphabet.decimal_mark]).pattern(is_last), rx.look(digit)),
    )


@cache
def _signs() -> CharSet:
    return unicode_property("P") | unicode_property("S")


@cache
def _word_characters() -> CharSet:
    return CharSet.union([*map(unicode_property, "LMN"), CharSet.of("_")])
