r"""Readers for `\p{…}`. The characters come from the `regex` package; the names are each dialect's own."""

from __future__ import annotations

import regex

from beryl_transpile.rx.charset import ANY_CHAR, CharSet, unicode_property
from beryl_transpile.rx.parse.casing import ASCII, as_regex_folds, simple_cases
from beryl_transpile.rx.parse.cursor import Cursor, Problem
from beryl_transpile.rx.parse.dialect import Mode
from beryl_transpile.rx.parse.readers.named_sets import cased_letters, pcre_unicode

_PROPERTY_HELP = r"give a general category, script or binary property, as in `\p{Lu}` or `\p{Greek}`"
_REGEX_PROPERTY = r"(\^?)([A-Za-z0-9 &_.-]*(?:[:=][A-Za-z0-9 &_./-]+)?)"


def _known(name: str) -> CharSet | None:
    try:
        return unicode_property(name) if regex.fullmatch(r"[A-Za-z0-9 &_.:=/-]+", name) else None
    except (regex.error, OverflowError):  # `regex` first tries the name as a number, and `inf` is one.
        return None


def _unknown_property(cursor: Cursor, start: int) -> Exception:
    return cursor.error(Problem.UNKNOWN_CLASS, start, f"`{cursor.since(start)}` names no property", _PROPERTY_HELP)


def regex_posix(cursor: Cursor, start: int) -> CharSet | str:
    """`regex` takes any property for a POSIX class."""
    if not (found := cursor.take(rf":{_REGEX_PROPERTY}:\]")):
        return "["
    members = _known(f"Posix_{found[2]}") or _known(found[2])
    if members is None:
        raise _unknown_property(cursor, start)
    members = members & ASCII if Mode.ASCII_CASES in cursor.mode else members
    return ~members if found[1] else members


def regex_property(cursor: Cursor, start: int) -> CharSet | str:
    letter = cursor.text[start + 1]
    if not (found := cursor.take(rf"\{{{_REGEX_PROPERTY}\}}|([CLMNPSZ])")):
        return letter
    members = _known(found[3] or found[2])
    if members is None:
        raise _unknown_property(cursor, start)
    if Mode.ASCII_WORD in cursor.mode:
        members &= ASCII
        if Mode.CASELESS in cursor.mode and simple_cases(members, Mode.ASCII_CASES) != members:
            message = "under `(?ai)`, what `regex` makes of this property depends on its place in the pattern"
            raise cursor.error(Problem.UNSUPPORTED, start, message, "write `[a-z]`")
    members = ~members if (letter == "P") != bool(found[1]) else members
    return members if cursor.in_class else as_regex_folds(members, f"\\{letter}{found[0]}", cursor.mode)


def pcre_property(cursor: Cursor, start: int) -> CharSet:
    found = cursor.take(r"\{[\s_-]*+(\^?)([^}]*)\}|([A-Za-z])")
    name = regex.sub(r"[\t-\r _-]", "", found[3] or found[2]).title().replace("=", ":") if found else ""
    is_cased = name in ("L&", "Lc") or (Mode.CASELESS in cursor.mode and name in ("Lu", "Ll", "Lt"))
    members = cased_letters() if is_cased else _pcre_property(name)
    if members is None or not found:
        raise _unknown_property(cursor, start)
    return ~members if (cursor.text[start + 1] == "P") != bool(found[1]) else members


def _pcre_property(name: str) -> CharSet | None:
    match name.split(":"):
        case ["Any"]:
            return ANY_CHAR
        case ["Ascii"]:
            return ASCII
        case ["Xan" | "Xps" | "Xsp" | "Xwd"]:
            return pcre_unicode({"Xan": "alnum", "Xwd": "word"}.get(name, "space"))
        case ["Xuc"]:
            return CharSet.of("$@`") | ~(CharSet.between("\0", "\x9f") | CharSet.between("\ud800", "\udfff"))
        case ["Sc" | "Script", script]:
            return _known(f"sc={script}")
        case ["Scx" | "Scriptextensions", script]:
            return _with_extensions(script)
        case ["Bc" | "Bidiclass", kind]:
            return _known(f"bc={kind}")
        case [_] if len(name) <= 2 and _known(f"gc={name}"):
            return unicode_property(name)
        case [_]:
            return _with_extensions(name) or _known(f"{name}=Yes")
    return None


def _with_extensions(script: str) -> CharSet | None:
    own, shared = _known(f"sc={script}"), _known(f"scx={script}")
    return own | shared if own and shared else own
