"""Text and sets of characters as Beryl writes them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import regex

from beryl_transpile.check.operands.ranges import implied_row
from beryl_transpile.convert.outline import Instruction
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import NO_CHAR, WHITE_SPACE, CharSet, unicode_property

# A set that takes more symbols than this is clearer as a regex.
MOST_SYMBOLS = 72
_SHORTEST_RANGE = 3
_LONGEST_LISTED_RANGE = 7
_SURROGATES = CharSet.between("\ud800", "\udfff")

_NAMED = {"\n": r"\n", "\r": r"\r", "\t": r"\t"}
_SPECIAL = "\\:;|(){}&-!~#%@$[ "
_BARE = regex.compile(r"""[^\s\\:;|{}#~"'\p{Pi}\p{Pf}][^\s\\:;|{}]*""")
_UNPRINTABLE = regex.compile(r"[\p{C}\p{Z}](?<! )")
_HIDDEN = regex.compile(r"[\p{C}\p{Z}\p{M}](?<! )")
# The checker takes these for a regex user's slips, unless they are spelt otherwise.
_ONLY_ESCAPES = regex.compile(r"(?:\\[nrt])+")
_LIKE_A_CLASS = regex.compile(r"\[.+\]")
_LIKE_NUMBERS = regex.compile(r"[0-9]+\.\.[0-9]+")
_ROWS = {"!d": CharSet.between("0", "9"), "!c": CharSet.between("a", "z"), "!C": CharSet.between("A", "Z")}
_ANY_LANGUAGE = "USE LANGUAGE ANY"
IGNORE_CASE = "IGNORE CASE"


def is_writable(text: str) -> bool:
    return not CharSet.of(text).overlaps(_SURROGATES)


def is_printable(text: str) -> bool:
    """`str.isprintable` by the Unicode data of `regex`, which every Python shares."""
    return not _UNPRINTABLE.search(text)


def raw(text: str) -> str:
    return '~"' + text.replace('"', '""') + '"'


def phrase(text: str) -> str:
    """The text as a pattern in which nothing is syntax."""
    if not is_printable(text) or _ONLY_ESCAPES.fullmatch(text):
        return "".join(_escaped(char, f"{_SPECIAL}_") for char in text)
    return text if _BARE.fullmatch(text) and not (_LIKE_A_CLASS.match(text) or text.startswith("//")) else raw(text)


def symbol(text: str) -> str:
    """The text as one member of an ensemble, or as the text of a condition."""
    if is_printable(text) and (" " in text or _LIKE_NUMBERS.fullmatch(text)):
        return raw(text)
    return "".join(_escaped(char, _SPECIAL if len(text) == 1 else f"{_SPECIAL}_,") for char in text)


def _escaped(char: str, special: str) -> str:
    if not _HIDDEN.match(char):
        return f"\\{char}" if char in special else char
    return _NAMED.get(char, f"\\x{{{ord(char):X}}}")


def any_of(symbols: Iterable[str], *commands: str) -> Instruction:
    listed = list(symbols)
    pattern = listed[0] if len(listed) == 1 and not listed[0].startswith("//") else f"({' '.join(listed)})"
    return Instruction("EC" if any(each.startswith("!") for each in listed) else "ES", pattern, commands)


class _Spelling(NamedTuple):
    """`singles` are the members that stand one by one."""

    symbols: list[str]
    commands: tuple[str, ...]
    singles: CharSet


def ensemble(members: CharSet) -> Instruction | None:
    """The shortest ES or EC for one character of the set, if any is short enough."""
    symbols, commands, _ = _shortest(members)
    return any_of(symbols, *commands) if 0 < len(symbols) <= MOST_SYMBOLS else None


def lists_a_range(members: CharSet) -> bool:
    """Whether its `ensemble` would give each member of a long range."""
    return any(high - low >= _LONGEST_LISTED_RANGE for low, high in _shortest(members).singles.ranges)


@lru_cache(maxsize=256)
def _shortest(members: CharSet) -> _Spelling:
    spellings = [*_spellings(members), *_spellings(~members, "EXCEPT")]
    return min(spellings, key=lambda spelling: len(spelling.symbols), default=_Spelling([], (), NO_CHAR))


def _spellings(members: CharSet, *given: str) -> Iterator[_Spelling]:
    for echelons, commands in _echelon_systems(members):
        used = {name: covered for name, covered in echelons.items() if covered <= members}
        rest = members - CharSet.union(used.values())
        if len(rest) > 2 * MOST_SYMBOLS or rest.overlaps(_SURROGATES):
            continue
        if IGNORE_CASE not in commands or rx.in_any_case(rest) == rest:
            ranges = list(_ranges(rest))
            singles = rest - CharSet.of("".join(ranges))
            symbols = [*used, *(f"{run[0]} - {run[-1]}" for run in ranges), *map(symbol, singles)]
            yield _Spelling(symbols, (*given, *commands), singles)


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


def _ranges(members: CharSet) -> Iterator[str]:
    """Runs of code points that are also runs of an alphabet: `[а-я]` is `а - е` and `ж - я`, which leave out `ё`."""
    for low, high in members.ranges:
        rest = "".join(map(chr, range(low, high + 1)))
        while len(rest) >= _SHORTEST_RANGE:
            runs = (rest[:length] for length in range(len(rest), _SHORTEST_RANGE - 1, -1))
            if run := next(filter(_is_range, runs), ""):
                yield run
            rest = rest[len(run) or 1 :]


def _is_range(run: str) -> bool:
    are_letters = regex.fullmatch(r"[\p{L}0-9]+", run) is not None
    return are_letters and run in "".join(implied_row(run[0], run[-1]) or ())
