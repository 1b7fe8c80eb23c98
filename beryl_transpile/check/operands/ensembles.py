"""ES and EC: symbols, echelons, ranges and their brackets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal

import regex

from beryl_transpile.check import values
from beryl_transpile.check.advice.habits import warn_of_symbols
from beryl_transpile.check.context import Context
from beryl_transpile.check.model import Echelon, Element, Elements, Ensemble, Symbol
from beryl_transpile.check.operands import ranges
from beryl_transpile.check.operands.alphabets import check_equivalence, check_letters
from beryl_transpile.check.operands.commands import Commands
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.report import quote, suggest
from beryl_transpile.syntax.tree import Bracket, Text

PLACES = ("START", "END", "LINESTART", "LINEEND", "BOUNDARY")
_ECHELONS = tuple(f"!{name}" for name in (*"cCdwsopu", *PLACES))
_UNSPACED_RANGE = regex.compile(r"[^\W_]-[^\W_]")
_UNSPACED_RANGES = r"(?:[a-z]-[a-z]|[A-Z]-[A-Z]|0-9){2,}_?"
_RANGE_WITH_DASH = regex.compile(r"[^\W_] [\u2010-\u2015\u2212] [^\W_]")
_CODE_POINT = regex.compile(r"\\x\{\w*+\}")

_Part = Text | Bracket


def check_ensemble(pattern: Bracket, commands: Commands, context: Context) -> Ensemble:
    reader = _Reader(commands, context)
    element = reader.bracket(pattern)
    return Ensemble(element, reader.letters.alphabet, check_equivalence(commands, context), "EXCEPT" in commands)


def _is(part: _Part, sign: str) -> bool:
    return isinstance(part, Text) and part.span.text == sign


class _Reader:
    def __init__(self, commands: Commands, context: Context) -> None:
        self._commands, self._report = commands, context.report
        self.letters = check_letters(commands, context)

    def bracket(self, bracket: Bracket) -> Element:
        relation: Literal["all", "any"] = "all" if bracket.opener == "{" else "any"
        if not bracket.parts:
            self._report.add(
                "E110", bracket.span, "the brackets are empty", rf"list symbols in them, or write `\{bracket.opener}`"
            )
            return Symbol(bracket.span.text)
        warn_of_symbols(bracket, self._report)
        elements: list[Element] = []
        sequences = list(self._sequences(bracket))
        for sequence in sequences:
            if len(sequence) == 1:
                elements += sequence[0]
            else:
                steps = (step[0] if len(step) == 1 else Elements(relation, tuple(step)) for step in sequence)
                elements.append(Elements("ordered", tuple(steps)))
        if "EXCEPT" in self._commands and (relation == "all" or any(len(sequence) > 1 for sequence in sequences)):
            help = "list what the character must not be in `( )`; to negate more, use an ER with `REPEAT 0`"
            self._report.add("E216", bracket.span, "EXCEPT cannot take `{ }` or `&`", help)
        # `{a}` keeps its braces, because they make the result a list.
        if len(elements) == 1 and (relation == "any" or len(sequences[0]) > 1):
            return elements[0]
        return Elements(relation, tuple(elements))

    def _sequences(self, bracket: Bracket) -> Iterator[list[list[Element]]]:
        """The runs that `&` joins. Each step of a run is one element, or the members of a range."""
        sequence: list[list[Element]] = []
        joined = False
        parts, at = bracket.parts, 0
        while at < len(parts):
            if _is(parts[at], "&"):
                joined = self._joins(bracket, at)
                at += 1
                continue
            if sequence and not joined:
                yield sequence
                sequence = []
            self._warn_of_dash(parts[at : at + 3])
            may_be_range = at + 2 < len(parts) and _is(parts[at + 1], "-")
            members = self._range(parts[at], parts[at + 2], bracket) if may_be_range else None
            sequence.append(members or [self._element(parts[at])])
            at += 3 if members else 1
            joined = False
        yield sequence or [[Symbol("&")]]

    def _joins(self, bracket: Bracket, at: int) -> bool:
        parts, span = bracket.parts, bracket.parts[at].span
        if at == 0 or at == len(parts) - 1 or _is(parts[at + 1], "&"):
            self._report.add("E217", span, "`&` needs a symbol on each side", r"for the character itself, write `\&`")
            return False
        if bracket.opener != "{" and parts[at - 1].span.end == span.start and span.end == parts[at + 1].span.start:
            help = r"write `\&` to make one symbol, or put spaces round the `&`"
            self._report.add("W210", span, "this `&` separates two symbols, which may match with a gap", help)
        return True

    def _warn_of_dash(self, parts: Sequence[_Part]) -> None:
        written = " ".join(part.span.text if isinstance(part, Text) else "(" for part in parts)
        if _RANGE_WITH_DASH.fullmatch(written):
            help = rf"for a range, type a plain `-`; for the dash itself, write `\{written[2]}`"
            self._report.add("W212", parts[1].span, "this dash is a symbol, and makes no range", help)

    def _range(self, low: _Part, high: _Part, bracket: Bracket) -> list[Element] | None:
        if not (isinstance(low, Text) and isinstance(high, Text)):
            return None
        ends = values.decoded(low, self._report), values.decoded(high, self._report)
        span = Span(low.span.source, low.span.start, high.span.end)
        if _CODE_POINT.fullmatch(low.span.text) and _CODE_POINT.fullmatch(high.span.text):
            return ranges.expand_code_points(*ends, span, self._report, needs_all=bracket.opener == "{")
        first, last = map(ranges.as_range_end, ends)
        return None if first is None or last is None else ranges.expand(first, last, span, self.letters, self._report)

    def _element(self, part: _Part) -> Element:
        if isinstance(part, Bracket):
            return self.bracket(part)
        if part.raw:
            return Symbol(values.literal(part, self._report))
        written = part.span.text
        if written.startswith("!") and written[1:2].isalpha():
            return self._echelon(part.span)
        if _UNSPACED_RANGE.fullmatch(written):
            first, last = written[0], written[-1]
            help = rf"for a range, write `{first} - {last}`; for the symbol, `{first}\-{last}`"
            self._report.add("W203", part.span, f"`{written}` is one symbol of three characters", help)
        elif regex.fullmatch(_UNSPACED_RANGES, written):
            help = r"write ranges with spaces, as in `a - z 0 - 9`; for a hyphen in a symbol, write `\-`"
            self._report.add("W203", part.span, f"{quote(written)} is one symbol, and holds no range", help)
        return Symbol(values.decoded(part, self._report))

    def _echelon(self, span: Span) -> Element:
        if span.text not in _ECHELONS:
            listed = rf"the echelons are {' '.join(_ECHELONS)}; for the character itself, write `\!`"
            help = suggest(span.text, (f"!{place}" for place in PLACES), listed)
            if span.text[:2] in _ECHELONS and not span.text[2].isalpha():
                help = "put white space after an echelon; to repeat one, use an ER"
            self._report.add("E214", span, f"unknown echelon {quote(span.text)}", help)
            return Symbol(span.text)
        if span.text == "!u" and "IMPLEMENT" not in self._commands:
            self._report.add("E215", span, "`!u` has no table file", "name one: `EC {IMPLEMENT symbols.txt;} : !u`")
        return Echelon(span.text[1:])
