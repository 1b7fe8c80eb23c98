"""Where an instruction ends: its script's closing bars, its `;;`, and the place to go on after an error."""

from __future__ import annotations

import pyparsing as pp
import regex

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.elements import Element, Parsed, Scan, Terminal, maybe

# Most programs need none of these, so they are compiled when first used.
_SCRIPT_PIECE = rf"""(?sx) (?P<end> \|\| (?=\s*+;) ) | (?P<bars> \|\| (?!\|) )
    | (?P<instruction> : \s*+ {lexical.TYPE} \s*+ (?:\{{[^{{}}]*+\}}\s*+)*+ : )
    | (?P<comment> //[^\n]*+ | /\*.*?\*/ )
    | '(?:[^'\\]++|\\.)*+' | "(?:[^"\\]++|\\.)*+"
    | (?P<open> ['"] | /\* )"""
_SCRIPT_END = r"\|\|\s*+;"
_REFERENCE_BEHIND = r"(?r)[\s&(){}]*\w+\s*:\s*"
_TYPE_BEHIND = rf"(?r)[\s&(){{}}]*[\s&({{]{lexical.TYPE}\s*(?:\{{[^{{}};]*\}}\s*)*(?::\s*|\{{[^{{}};]*)"
_MORE_ON_THE_LINE = r"[^\s]|[^\S\n]++(?!//)\S"
# `error: ;;`, and `http://x` with its `;;` on the next line.
_COLON_OF_THE_TEXT = r"""(?<=[^\s"*)}]):(?:[^\S\n]*+;;|//[^\n]*+\s*+(?:;;|\|\|))"""
_LANDMARK = rf"{lexical.ESCAPE}|{lexical.RAW}|[{{}}]|;;"
_END_HELP = "end every instruction with two semicolons"
_COLON_HELP = r'for a colon in the text, write `\:`, or use a raw literal: `~"…"`'


class _Script(Element):
    """Yields the span between the bars."""

    def read(self, scan: Scan, at: int) -> Parsed:
        start = scan.skip(at)
        if not scan.startswith("||", start):
            raise pp.ParseException(scan, at, "", self)
        culprit, help = scan.span(start, start + 2), "end it with `||;;`"
        meant_to_end = False
        for piece in regex.compile(_SCRIPT_PIECE).finditer(scan, start + 2):
            span = scan.span(*piece.span())
            if piece.lastgroup == "end":
                return span.end, [scan.span(start + 2, span.start)]
            if piece.lastgroup == "open":
                culprit, help = span, f"close this `{span.text}`: it hides the `||;;`"
                break
            if piece.lastgroup == "instruction" and meant_to_end:
                break
            if piece.lastgroup == "comment" and regex.compile(_SCRIPT_END).search(span.text):
                culprit, help = span, "the `||;;` is part of this comment; move it to the next line"
            meant_to_end |= culprit is span or piece.lastgroup == "bars"
        scan.abandon(start, "E108", culprit, "the script does not end", help)


class _NoEnd(Element):
    """Says why the `;;` is not where it should be."""

    def read(self, scan: Scan, at: int) -> Parsed:
        found, before = scan.next_word(at), scan[:at].rstrip()
        if next_start := _next_instruction(scan, at):
            place = scan.span(next_start.start(), next_start.start())
            scan.abandon(at, "E103", place, "expected `;;` before the next instruction", _END_HELP)
        if before.endswith(":") and regex.compile(_MORE_ON_THE_LINE).match(scan, at):
            colon = scan.span(len(before) - 1, len(before))
            scan.abandon(at, "E103", colon, "this `:` ends the pattern, but more text follows it", _COLON_HELP)
        if not found.text or regex.compile(lexical.INSTRUCTION_AHEAD).match(scan, at):
            found, help = scan.span(at, at), _END_HELP
        elif scan[at - 1] == '"':
            help = 'only captures may follow a raw literal; a quote inside it is written twice: `""`'
        else:
            help = r'in a pattern, write `\:`, `\;`, `\|` and (in an ensemble) `\)`, or use a raw literal: `~"…"`'
        scan.abandon(at, "E103", found, f"expected `;;`, found {scan.describe(at)}", help)


def _next_instruction(scan: Scan, at: int) -> regex.Match[str] | None:
    """Its opening, where a bare pattern has run on through its reference or its type."""
    start = scan.skip(at)
    has_reference = regex.compile(lexical.TYPE_AHEAD).match(scan, start)
    return regex.compile(_REFERENCE_BEHIND if has_reference else _TYPE_BEHIND).match(scan, 0, start)


def _colon(scan: Scan, span: Span) -> None:
    if regex.compile(_COLON_OF_THE_TEXT).match(scan, span.start):
        scan.report.add("W219", span, "this `:` ends the pattern, and is no part of it", _COLON_HELP)


def _one_semicolon(scan: Scan, span: Span) -> None:
    scan.report.add("E103", span, "expected `;;`, found one `;`", _END_HELP)


def after_instruction(scan: Scan, start: int, error: int) -> int:
    """The end of the first `;;` after the error that is not in one of the instruction's own `{{ }}` bodies."""
    braces = 0
    for landmark in regex.compile(_LANDMARK).finditer(scan, start):
        braces += {"{": 1, "}": -1}.get(landmark[0], 0)
        if landmark[0] == ";;" and landmark.start() >= error and braces < len("{{"):
            return landmark.end()
    return len(scan)


_lone_semicolon = Terminal(rf";(?={lexical.INSTRUCTION_AHEAD}|(?:[\s)}}]++|//[^\n]*+)*+\Z)", _one_semicolon)

ENDING = (
    pp.Opt(pp.Suppress(Terminal(":", _colon)))
    + maybe(_Script())
    + (Terminal(";;") | pp.Suppress(_lone_semicolon) | _NoEnd())
)
