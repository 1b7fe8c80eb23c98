"""What the commands that name a language, a number system or a table file stand for."""

from __future__ import annotations

import string
from dataclasses import dataclass

import regex

from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.text.folding import in_one_case
from beryl_transpile.check.context import Context
from beryl_transpile.check.model import Alphabet
from beryl_transpile.check.operands.commands import Commands, Given, choice, is_keyword
from beryl_transpile.diagnostics import Span
from beryl_transpile.languages import (
    LANGUAGES_BY_PRIORITY,
    Language,
    language_named,
    language_names,
    later_forms,
    lookalikes,
)
from beryl_transpile.syntax.report import quote, suggest
from beryl_transpile.syntax.tree import Text

NUMBER_SYSTEMS = {"BINARY": 2, "OCTAL": 8, "DECIMAL": 10, "HEXADECIMAL": 16, "BASE36": 36}

_ENGLISH = LANGUAGES_BY_PRIORITY[0]
_TURKIC = ("tr", "az")
_DECIMAL = NUMBER_SYSTEMS["DECIMAL"]

Symbols = tuple[str, ...]


@dataclass(frozen=True)
class Letters:
    """An ensemble's alphabet. `rows` are the orders that its ranges follow; `None` lets the ends imply one."""

    alphabet: Alphabet
    name: str
    rows: tuple[Symbols, ...] | None
    numerals: Symbols
    base: int


def check_equivalence(commands: Commands, context: Context) -> Equivalence:
    own_letters: Symbols = ()
    only_letters: Symbols | None = None
    separators: Symbols = ()
    if accent := commands.get("IGNORE ACCENT"):
        found = _language_or_table(accent, context)
        if isinstance(found, Language):
            own_letters = found.lower + found.upper
        else:
            only_letters = found
    if separator := commands.get("IGNORE DIGITSEPARATOR"):
        found = _language_or_table(separator, context)
        separators = found.group_separators if isinstance(found, Language) else found
        if long := next((symbol for symbol in separators if len(symbol) > 1), None):
            message = f"the separator {quote(long)} is more than one character"
            context.report.add("E210", separator.span, message, "put white space between the table's symbols")
    case, adornments = commands.get("IGNORE CASE"), "IGNORE ADORNMENTS" in commands
    of_case = _language_or_table(case, context, has_table=False) if case else None
    return Equivalence(
        case is not None,
        adornments,
        accent is not None,
        own_letters,
        only_letters,
        separators,
        turkic=isinstance(of_case, Language) and of_case.code in _TURKIC,
        later_forms=later_forms(compatibility=adornments, canonical=accent is not None),
        lookalikes=_lookalikes(commands["IGNORE LOOKALIKES"], context) if "IGNORE LOOKALIKES" in commands else "",
    )


def _lookalikes(given: Given, context: Context) -> str:
    more: Symbols = ()
    if given.arguments and (path := _after_file(given, context)):
        more = context.files.table(joined_path(path))
    elif given.arguments:
        found, help = given.arguments[0].span, "write `IGNORE LOOKALIKES;`, or `IGNORE LOOKALIKES FILE path;`"
        context.report.add("E203", found, f"unexpected {quote(found.text)} after IGNORE LOOKALIKES", help)
    return "\0".join((*lookalikes(), *more))


def check_letters(commands: Commands, context: Context) -> Letters:
    use = commands.get("USE LANGUAGE")
    any_language = use is not None and [word.span.text.upper() for word in use.arguments] == ["ANY"]
    found = _language_or_table(use, context, bare_path=True) if use and not any_language else None
    language = found if isinstance(found, Language) else _ENGLISH
    lower, upper = language.lower, language.upper
    rows: tuple[Symbols, ...] | None = (lower, upper) if found else None
    if found and isinstance(found, tuple):
        lower = tuple(symbol for symbol in found if not _is_upper(symbol))
        upper = tuple(filter(_is_upper, found)) or tuple(filter(None, map(_capitals, lower)))
        rows = (found, upper)

    system = commands.get("USE NUMBERSYSTEM")
    system_name = system and choice(system.arguments[0], "number system", NUMBER_SYSTEMS, context.report)
    base = NUMBER_SYSTEMS[system_name or "DECIMAL"]
    beyond_nine = string.ascii_lowercase[: max(0, base - _DECIMAL)]
    digits = (*language.digits[:base], *beyond_nine, *beyond_nine.upper())

    implement = commands.get("IMPLEMENT")
    alphabet = Alphabet(
        None if any_language else lower,
        None if any_language else upper,
        None if any_language and base == _DECIMAL else digits,
        language.decimal_mark,
        context.files.table(joined_path(_after_file(implement, context) or implement.arguments)) if implement else (),
    )
    name = "the table file" if isinstance(found, tuple) else language.name
    return Letters(alphabet, name, rows, tuple(language.digits), base)


def _is_upper(symbol: str) -> bool:
    """`str.isupper` by the Unicode data of `regex`, which every Python shares."""
    return regex.match(r"(?s)(?=.*\p{Uppercase})(?!.*[\p{Lowercase}\p{Lt}])", symbol) is not None


def _capitals(symbol: str) -> str:
    """The symbol in capitals, one for each letter; or nothing, if it has no such form."""
    upper = in_one_case(symbol, upper=True)
    return upper if upper != symbol and len(upper) == len(symbol) else ""


def _language_or_table(
    given: Given, context: Context, *, bare_path: bool = False, has_table: bool = True
) -> Language | Symbols:
    """After an error, this is an empty table."""
    if not given.arguments:
        return _ENGLISH
    if has_table and (path := _after_file(given, context)):
        return context.files.table(joined_path(path))
    named = joined_path(given.arguments)
    written = named.span.text
    if language := language_named(" ".join(written.split())):
        return language
    if bare_path and (named.raw or any(sign in written for sign in "./\\") or context.files.exists(named)):
        return context.files.table(named)
    otherwise = f"name {'a table file with `FILE path`, or ' * has_table}one of {', '.join(language_names())}"
    if len(given.arguments) > 1 and language_named(given.arguments[0].span.text):
        otherwise = "put `;` between commands"
    context.report.add(
        "E208", named.span, f"unknown language {quote(written)}", suggest(written, language_names(), otherwise)
    )
    return ()


def _after_file(given: Given, context: Context) -> tuple[Text, ...]:
    first, *rest = given.arguments
    return tuple(rest) if rest and is_keyword(first.span, "FILE", context.report) else ()


def joined_path(words: tuple[Text, ...]) -> Text:
    """A bare path may hold spaces."""
    first, last = words[0].span, words[-1].span
    return words[0] if len(words) == 1 else Text(Span(first.source, first.start, last.end))
