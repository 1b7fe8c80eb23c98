r"""Sets of characters that have a name: `\w` and kin, and POSIX classes."""

from __future__ import annotations

import string
from collections.abc import Callable
from functools import cache

from beryl_transpile.diagnostics import did_you_mean
from beryl_transpile.rx.charset import WHITE_SPACE, CharSet, unicode_property
from beryl_transpile.rx.parse.casing import ASCII
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader, listed
from beryl_transpile.rx.parse.dialect import Mode

SetInMode = Callable[[Mode], CharSet]

VERTICAL = CharSet.of("\n\v\f\r\x85\u2028\u2029")
_HORIZONTAL = (WHITE_SPACE - VERTICAL) | CharSet.of("\u180e")
_INVISIBLE_FORMATS = CharSet.of("\u061c\u2066\u2067\u2068\u2069")
_POSIX = {
    "alnum": CharSet.of(string.ascii_letters + string.digits),
    "alpha": CharSet.of(string.ascii_letters),
    "ascii": ASCII,
    "blank": CharSet.of(" \t"),
    "cntrl": ASCII - CharSet.between(" ", "~"),
    "digit": CharSet.of(string.digits),
    "graph": CharSet.between("!", "~"),
    "lower": CharSet.of(string.ascii_lowercase),
    "print": CharSet.between(" ", "~"),
    "punct": CharSet.of(string.punctuation),
    "space": CharSet.of(string.whitespace),
    "upper": CharSet.of(string.ascii_uppercase),
    "word": CharSet.of(string.ascii_letters + string.digits + "_"),
    "xdigit": CharSet.of(string.hexdigits),
}
# The flag that keeps each class ASCII where Unicode is on.
_KEPT_ASCII_BY = {"digit": Mode.ASCII_DIGIT, "space": Mode.ASCII_SPACE, "word": Mode.ASCII_WORD}


def _any_of(names: str) -> CharSet:
    return CharSet.union(map(unicode_property, names.split()))


@cache
def pcre_unicode(name: str) -> CharSet:
    """A POSIX class under `(*UCP)`."""
    match name:
        case "ascii":
            return ASCII
        case "blank":
            return _HORIZONTAL
        case "space":
            return _HORIZONTAL | VERTICAL
        case "print":
            return _any_of("L M N P S Cf Zs") - _INVISIBLE_FORMATS
        case "graph":
            return _any_of("L M N P S Cf") - _INVISIBLE_FORMATS - _HORIZONTAL
        case "punct":
            return unicode_property("P") | _POSIX[name]
        case "xdigit":
            return unicode_property("Hex_Digit")
    categories = {"alnum": "L N", "alpha": "L", "cntrl": "Cc", "digit": "Nd", "lower": "Ll", "upper": "Lu"}
    return _any_of(categories.get(name, "L N Mn Pc"))


def _standard_unicode(name: str) -> CharSet:
    return WHITE_SPACE if name == "space" else unicode_property("Nd" if name == "digit" else "Word")


def _by_mode(name: str, in_unicode: Callable[[str], CharSet]) -> SetInMode:
    return lambda mode: in_unicode(name) if Mode.UNICODE in mode and _KEPT_ASCII_BY[name] not in mode else _POSIX[name]


def fixed(members: CharSet) -> SetInMode:
    return lambda mode: members


STANDARD_TYPES = {name[0]: _by_mode(name, _standard_unicode) for name in _KEPT_ASCII_BY}
PCRE_TYPES = {
    **{name[0]: _by_mode(name, pcre_unicode) for name in _KEPT_ASCII_BY},
    "h": fixed(_HORIZONTAL),
    "v": fixed(VERTICAL),
}


def type_escapes(types: dict[str, SetInMode]) -> dict[str, Reader]:
    r"""`\d` for the key `d`, and `\D` for what it leaves out."""

    def reader(members: SetInMode, negated: bool) -> Reader:
        return lambda cursor, start: ~members(cursor.mode) if negated else members(cursor.mode)

    return {f"\\{key}": reader(types[key.lower()], key.isupper()) for key in [*types, *map(str.upper, types)]}


def regex_blank(cursor: Cursor, start: int) -> CharSet:
    return _POSIX["blank"] if Mode.ASCII_CASES in cursor.mode else CharSet(unicode_property("Blank").ranges)


def posix_syntax(cursor: Cursor, start: int) -> str | None:
    """The name in `[:name:]`, `[.name.]` or `[=name=]`, if that is what opens at `start`."""
    mark = cursor.text[start + 1 : start + 2]
    cursor.at = start + 2
    found = mark and mark in ":.=" and cursor.take(rf"((?:\\[\]\\]|(?!\[[{mark}]|\\[\]\\])[^\]])*?)[{mark}]\]")
    if not found:
        cursor.at = start + 1
        return None
    if mark != ":":
        help = "write the character itself"
        raise cursor.error(Problem.FOREIGN, start, f"{cursor.dialect.name} has no collating elements", help)
    return found[1]


def pcre_posix(cursor: Cursor, start: int) -> CharSet | str:
    if (written := posix_syntax(cursor, start)) is None:
        return "["
    name, mode = written.removeprefix("^"), cursor.mode
    if name not in _POSIX:
        help = did_you_mean(name, _POSIX) or f"the classes are {listed(_POSIX)}"
        raise cursor.error(Problem.UNKNOWN_CLASS, start, f"there is no POSIX class `{name}`", help)
    kept_ascii = Mode.ASCII_POSIX in mode or (Mode.ASCII_POSIX_DIGIT in mode and name in ("digit", "xdigit"))
    is_unicode = Mode.UNICODE in mode and not kept_ascii
    if Mode.CASELESS in mode and name in ("lower", "upper"):
        members = cased_letters() if is_unicode else _POSIX["alpha"]
    else:
        members = pcre_unicode(name) if is_unicode else _POSIX[name]
    return members if name == written else ~members


def cased_letters() -> CharSet:
    return _any_of("Lu Ll Lt")
