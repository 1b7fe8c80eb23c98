"""What words stand for: numbers, names, variables and text."""

from __future__ import annotations

import sys

import regex

from beryl_transpile.check.advice.habits import NO_BREAK_SPACE, warn_of_raw_escapes
from beryl_transpile.check.model import Amount, Name, Variable
from beryl_transpile.diagnostics import Span
from beryl_transpile.limits import MAX_AMOUNT, MAX_REFERENCE, MAX_TEXT_CHARACTERS
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.report import Report, quote
from beryl_transpile.syntax.tree import Text

_ESCAPE = regex.compile(lexical.ESCAPE)
_VARIABLE = regex.compile(lexical.VARIABLE)
_NUMBER = regex.compile(r"-?[0-9]++")
_CODE_POINT = regex.compile(r"x\{0*([0-9A-Fa-f]{1,6})\}")
_QUOTED = regex.compile(r"""(?s)"[^"]+"|'[^']+'|[“„][^“”]+[”“]|‘.+’""")

_RAW_CHARACTER = regex.compile(r'(?s)""|.')
_SURROGATES = range(0xD800, 0xE000)
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
_BERYL_SPELLINGS = {
    "d": "`!d` in an EC",
    "s": "`!w` in an EC",
    "w": "`(!c !C !d _)` in an EC",
    "D": "`EC {EXCEPT;} : !d`",
    "S": "`EC {EXCEPT;} : !w`",
    "W": "`EC {EXCEPT;} : (!c !C !d _)`",
    "b": "`!BOUNDARY` in an EC",
    "A": "`!START` in an EC",
    "Z": "`!END` in an EC",
    "z": "`!END` in an EC",
    "p": "`!c`, `!C`, `!d` or `!s` in an `EC {USE LANGUAGE ANY;}`",
    "f": r"`\x{C}`",
    "v": r"`\x{B}`",
    "e": r"`\x{1B}`",
    "0": r"`\x{0}`",
    **dict.fromkeys("xuU", r"a code point as `\x{1F600}`: up to 10FFFF, and no surrogate"),
    **dict.fromkeys("123456789", "`#name` in an EX, to match what `%name` captured"),
}


def number(span: Span, report: Report, most: int = MAX_AMOUNT) -> int | None:
    """A whole number of either sign, or `None` after an error."""
    if not _NUMBER.fullmatch(span.text):
        report.add("E203", span, f"expected a number, found {quote(span.text)}", "write a whole number, such as `3`")
        return None
    digits = span.text.lstrip("-0") or "0"
    if len(digits) > len(str(most)) or int(digits) > most:
        report.add("E206", span, f"{quote(span.text)} is beyond the limit of {most:,}", "use a smaller number")
        return None
    return -int(digits) if span.text.startswith("-") else int(digits)


def variable(span: Span) -> Variable | None:
    return Variable(span.text[1:], span) if _VARIABLE.fullmatch(span.text) else None


def amount(span: Span, report: Report) -> Amount | None:
    return variable(span) or number(span, report)


def name(span: Span, report: Report) -> Name:
    """A reference, or the name of a definition or a rule."""
    value = number(span, report, MAX_REFERENCE) if _NUMBER.fullmatch(span.text) else None
    return span.text if value is None else value


def verbatim(text: Text) -> str:
    """A raw literal's content, or bare text with its backslashes."""
    return text.span.text[2:-1].replace('""', '"') if text.raw else text.span.text


def offsets(text: Text) -> tuple[int, ...]:
    """Where each character of `verbatim(text)` stands; one more offset marks its end."""
    span = text.span
    if not text.raw:
        return tuple(range(span.start, span.end + 1))
    characters = _RAW_CHARACTER.finditer(span.source.text, span.start + 2, span.end - 1)
    return (*(found.start() for found in characters), span.end - 1)


def is_too_long(written: str, kind: str, span: Span, report: Report) -> bool:
    if len(written) > MAX_TEXT_CHARACTERS:
        message = f"the {kind} is longer than the limit of {MAX_TEXT_CHARACTERS:,} characters"
        report.add("E121", span, message, "split it; a long list of words belongs in an ES")
    return len(written) > MAX_TEXT_CHARACTERS


def decoded(text: Text, report: Report) -> str:
    written = verbatim(text)
    if is_too_long(written, "text", text.span, report):
        return written[:MAX_TEXT_CHARACTERS]
    if text.raw or "\\" not in written:
        return written

    def character(found: regex.Match[str]) -> str:
        span = Span(text.span.source, text.span.start + found.start(), text.span.start + found.end())
        return _escaped(span, report)

    return _ESCAPE.sub(character, written)


def literal(text: Text, report: Report) -> str:
    """Text to be matched as a whole."""
    if text.raw:
        warn_of_raw_escapes(verbatim(text), text.span, report)
    return decoded(text, report) if is_fit_to_match(text, report) else text.span.text[:MAX_TEXT_CHARACTERS]


def is_fit_to_match(text: Text, report: Report) -> bool:
    """False after an error. It also warns of what the text holds by mistake."""
    span = text.span
    if text.raw and not verbatim(text):
        report.add("E110", span, "the text is empty", "write what to match; `EY : NULL` matches nothing at all")
        return False
    if not text.raw and _QUOTED.fullmatch(span.text):
        help = r'for the text alone, write a raw literal: `~"…"`; to match the quotes, put `\` before the first'
        report.add("W207", span, "these quotes are part of the text to match", help)
    if not text.raw and (found := NO_BREAK_SPACE.search(span.source.text, span.start, span.end)):
        help = rf"type a plain space; if it is meant, write `\x{{{ord(found[0]):X}}}`"
        report.add("W208", Span(span.source, *found.span()), "this no-break space matches no plain space", help)
    return not is_too_long(verbatim(text), "text", span, report)


def _escaped(span: Span, report: Report) -> str:
    escaped = span.text[1:]
    if escaped in _CONTROLS:
        return _CONTROLS[escaped]
    if len(escaped) == 1 and not escaped.isalnum():
        return escaped
    if found := _CODE_POINT.fullmatch(escaped):
        code = int(found[1], 16)
        if code <= sys.maxunicode and code not in _SURROGATES:
            return chr(code)
    spelling = _BERYL_SPELLINGS.get(escaped[:1], r'`\\` for a backslash, or a raw literal: `~"…"`')
    report.add("E113", span, f"{quote(span.text)} is not an escape in Beryl", f"write {spelling}")
    return "\ufffd"
