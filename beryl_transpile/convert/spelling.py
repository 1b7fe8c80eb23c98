"""Text and sets of characters as Beryl writes them."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import regex

from beryl_transpile.convert.outline import Instruction
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import WHITE_SPACE, CharSet, unicode_property

# A set that takes more symbols than this is clearer as a regex.
MOST_SYMBOLS = 72
_SURROGATES = CharSet.between("\ud800", "\udfff")

_NAMED = {"\n": r"\n", "\r": r"\r", "\t": r"\t"}
_SPECIAL = "\\:;|(){}&-!~#%@$[ "
_BARE = regex.compile(r"""[^\s\\:;|{}#~"'\p{Pi}\p{Pf}][^\s\\:;|{}]*""")
_ROWS = {"!d": CharSet.between("0", "9"), "!c": CharSet.between("a", "z"), "!C": CharSet.between("A", "Z")}
_ANY_LANGUAGE = "USE LANGUAGE ANY"
IGNORE_CASE = "IGNORE CASE"


def is_writable(text: str) -> bool:
    return not CharSet.of(text).overlaps(_SURROGATES)


def raw(text: str) -> str:
    return '~"' + text.replace('"', '""') + '"'


def phrase(text: str) -> str:
    """The text as a pattern in which nothing is syntax."""
    if not text.isprintable():
        return "".join(_escaped(char, f"{_SPECIAL}_") for char in text)
    return text if _BARE.fullmatch(text) else raw(text)


def symbol(text: str) -> str:
    """The text as one member of an ensemble, or as the text of a condition."""
    if text.isprintable() and " " in text:
        return raw(text)
    return "".join(_escaped(char, _SPECIAL if len(text) == 1 else f"{_SPECIAL}_") for char in text)


def _escaped(char: str, special: str) -> str:
    if char.isprintable() and not unicodedata.category(char).startswith("M"):
        return f"\\{char}" if char in special else char
    return _NAMED.get(char, f"\\x{{{ord(char):X}}}")


def any_of(symbols: Iterable[str], *commands: str) -> Instruction:
    listed = list(symbols)
    pattern = listed[0] if len(listed) == 1 else f"({' '.join(listed)})"
    return Instruction("EC" if any(each.startswith("!") for each in listed) else "ES", pattern, commands)


def words(options: Sequence[rx.Node]) -> Instruction | None:
    """An ES, for alternatives that are all text."""
    texts = [option for option in options if isinstance(option, rx.Text) and is_writable(option.text)]
    caseless = any(text.caseless for text in texts)
    if len(texts) < len(options) or any(text != rx.text(text.text, caseless) for text in texts):
        return None
    return any_of((symbol(text.text) for text in texts), *[IGNORE_CASE] * caseless)


@lru_cache(maxsize=256)
def ensemble(members: CharSet) -> Instruction | None:
    """The shortest ES or EC for one character of the set, if any is short enough."""
    spellings = [*_spellings(members), *((symbols, ("EXCEPT", *rest)) for symbols, rest in _spellings(~members))]
    symbols, commands = min(spellings, key=lambda spelling: len(spelling[0]), default=([], ()))
    return any_of(symbols, *commands) if 0 < len(symbols) <= MOST_SYMBOLS else None


def _spellings(members: CharSet) -> Iterator[tuple[list[str], tuple[str, ...]]]:
    for echelons, commands in _echelon_systems(members):
        used = {name: covered for name, covered in echelons.items() if covered <= members}
        rest = members - CharSet.union(used.values())
        if len(rest) > 2 * MOST_SYMBOLS or rest.overlaps(_SURROGATES):
            continue
        if IGNORE_CASE not in commands or rx.in_any_case(rest) == rest:
            yield [*used, *_symbols(rest)], commands


def _echelon_systems(members: CharSet) -> Iterator[tuple[dict[str, CharSet], tuple[str, ...]]]:
    """What the echelons stand for under each choice of commands."""
    if len(members) <= 2 * MOST_SYMBOLS:
        yield {**_ROWS, "!w": WHITE_SPACE}, ()
        return
    shared = {"!w": WHITE_SPACE, "!s": unicode_property("P") | unicode_property("S")}
    yield {**_ROWS, **shared}, ()
    shared["!d"] = unicode_property("Nd")
    yield {"!c": unicode_property("Ll"), "!C": unicode_property("Lu"), **shared}, (_ANY_LANGUAGE,)
    yield {"!c": unicode_property("L"), **shared}, (_ANY_LANGUAGE, IGNORE_CASE)


def _symbols(members: CharSet) -> Iterator[str]:
    """Ranges are kept to ASCII, the only place where Beryl's alphabets go by code point."""
    runs = [run for row in _ROWS.values() for run in (members & row).ranges if run[1] - run[0] > 2]
    yield from (f"{chr(low)} - {chr(high)}" for low, high in runs)
    yield from map(symbol, members - CharSet.from_ranges(runs))
