"""The grammar of text: raw literals, bare patterns, ensembles and commands."""

from __future__ import annotations

import pyparsing as pp
import regex

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.counts import counts
from beryl_transpile.syntax.elements import (
    Enclosed,
    Missing,
    Node,
    Parsed,
    Scan,
    Terminal,
    Terminals,
    Wrapper,
    many,
    mistake,
    word,
)
from beryl_transpile.syntax.report import quote
from beryl_transpile.syntax.tree import Bracket, Command, Text

_CAPTURE = regex.compile(lexical.CAPTURE)
_WORD = regex.compile(lexical.WORD)

_NO_PATTERN = Missing("a pattern", r"write the text to match; a `:` or `;` in it needs a backslash: `\:`", "E110")

RAW = (
    Terminal(lexical.RAW, lambda scan, span: Text(span, raw=True), comments=False)
    | mistake('~"', "E106", "this raw literal is not closed", 'end it with a straight `"`', comments=False)
    | mistake("~[“”„‟«]", "E107", "curly quotes do not make a raw literal", 'write `~"…"`', comments=False)
)
CAPTURES = many(word(lexical.CAPTURE))


def words_of(span: Span) -> list[Span]:
    """What white space separates, unless it is escaped."""
    return [Span(span.source, *found.span()) for found in _WORD.finditer(span.source.text, span.start, span.end)]


def bare(spelling: str) -> Terminal:
    return Terminal(spelling, lambda scan, span: Text(span), comments=False)


def text(spelling: str) -> pp.ParserElement:
    """A raw literal, or else bare text with its ends trimmed."""
    trimmed = Terminal(spelling, lambda scan, span: _joined(words_of(span)), comments=False)
    return RAW | trimmed


def _joined(words: list[Span]) -> Text:
    return Text(Span(words[0].source, words[0].start, words[-1].end))


def _count_captures(words: list[Span]) -> int:
    """How many of the last words are captures; the first word never is one."""
    count = 0
    while count < len(words) - 1 and _CAPTURE.fullmatch(words[-1 - count].text):
        count += 1
    return count


class _BarePattern(Wrapper):
    """Yields the pattern and the tuple of its captures."""

    def read(self, scan: Scan, at: int) -> Parsed:
        end, (whole,) = super().read(scan, at)
        words = words_of(whole.span)
        kept = len(words) - _count_captures(words)
        return end, [_joined(words[:kept]), tuple(words[kept:])]


class _Ensemble(Wrapper):
    """Yields the ensemble and the tuple of its captures."""

    def read(self, scan: Scan, at: int) -> Parsed:
        end, parts = super().read(scan, at)
        spans = [part.span for part in parts]
        kept = len(spans) - _count_captures(spans)
        whole = scan.span(spans[0].start, spans[kept - 1].end)
        return end, [Bracket(whole, "", tuple(parts[:kept])), tuple(spans[kept:])]


def _symbol(scan: Scan, span: Span) -> Text:
    if scan.startswith(("(", "{"), span.end):
        message = f"the symbol {quote(span.text)} stands directly before a bracket"
        help = r"to match one after the other, chain an EX and an ES with `&`; for the bracket itself, write `\(`"
        scan.report.add("E109", span, message, help)
    return Text(span)


def _bracket(opener: str, closer: str) -> Node:
    help = rf"close it with `{closer}`; as symbols, brackets, `:` and `;` need a backslash: `\{opener}`, `\:`"
    enclosed = Enclosed(opener, pp.ZeroOrMore(_part), closer, help=help, comments=False)
    return Node(enclosed, lambda span, *parts: Bracket(span, opener, parts), comments=False)


def _with_its_list(span: Span, *parts: Text | Bracket) -> Command:
    words = tuple(part if isinstance(part, Text) else Text(part.span) for part in parts)
    return Command(span, words, listed=next((part for part in parts if isinstance(part, Bracket)), None))


_part = pp.Forward()
LIST = _bracket("(", ")")
_part <<= pp.MatchFirst(
    [
        Terminals(rf'(?!~["“”„‟«]){lexical.SYMBOL}', _symbol, comments=False),
        bare("&"),
        LIST,
        _bracket("{", "}"),
        RAW,
    ]
)

_command_word = bare(rf'(?!~["“”„‟«]){lexical.COMMAND_WORD}') | RAW
_command = Node(pp.OneOrMore(_command_word), lambda span, *words: Command(span, words))
_repeat = Node(
    bare(r"(?ai:REPEAT)\b") + counts("counts are `N`, `N+`, `N-`, `M N` or `(N1 N2 …)`, as in `{REPEAT 1+;}`"),
    lambda span, keyword, repeat, counter: Command(span, (keyword,), repeat, counter),
)
# To any other command, such as UNTIL, a bracket is text.
_takes_a_list = Terminal(r"(?=(?ai:FUZZY|NOT|NEAR|PRECEDED|FOLLOWED)\b)")
_word_before_a_list = bare(r"(?ai:ONLY|NEAR|BY)(?=\()")
_listing_command = Node(_takes_a_list + pp.OneOrMore(LIST | _word_before_a_list | _command_word), _with_its_list)
_commands = pp.ZeroOrMore((_repeat | _listing_command | _command) + pp.Opt(Terminal(";")))

COMMANDS = many(Enclosed("{", _commands, "}", nests=False))
PHRASE = RAW + CAPTURES | _BarePattern(bare(lexical.BARE)) | _NO_PATTERN
TEMPLATE = RAW + CAPTURES | _BarePattern(bare(lexical.BARE_TEMPLATE)) | _NO_PATTERN
ENSEMBLE = _Ensemble(pp.OneOrMore(_part)) | _NO_PATTERN
