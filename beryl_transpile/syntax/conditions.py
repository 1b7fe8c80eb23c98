"""The grammar of an EN's conditions."""

from __future__ import annotations

from typing import NoReturn

import pyparsing as pp

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.elements import (
    Enclosed,
    Missing,
    Nested,
    Node,
    Scan,
    Terminal,
    keyword,
    maybe,
    mistake,
    word,
)
from beryl_transpile.syntax.patterns import text
from beryl_transpile.syntax.report import quote, suggest
from beryl_transpile.syntax.tree import Logic, Nearby, Noted, Term, Text

TRUTH_VALUES = ("TRUE", "FALSE", "T", "F")
NEARBY = ("LOOKFORWARD", "LOOKBACKWARD", "FOLLOWED BY", "PRECEDED BY")

_HELP = "a condition is TRUE, FALSE, `#name`, LOOKFORWARD, LOOKBACKWARD, FOLLOWED BY, PRECEDED BY or NOT"
_NO_CONDITION = Missing("a condition", _HELP, "E111")

_NO_TEXT = Missing("text that ends in `;`", r"write `LOOKFORWARD text;`, with `\:` for a colon in the text")

_NOTE_AHEAD = r"\[\s*+\$"
_PIECE = rf"(?!{_NOTE_AHEAD})(?:\w++|[^\\:;|]|{lexical.ESCAPE}|{lexical.SINGLE_BAR})"
# Text runs to its `;`. Where that is left out, the bracket that closes the conditions ends it.
NEARBY_TEXT = rf"(?:(?!\s[)}}]++\s){_PIECE})++(?=;|{_NOTE_AHEAD})|(?:(?![)}}]){_PIECE})++(?=[)}}]|{_NOTE_AHEAD})"
# Conditions and bodies open with the same brackets; the first word inside them tells which this is.
BODY_AHEAD = rf"(?:[\s({{]++|//[^\n]*+)*+(?:{lexical.NAME}\s*+:|{lexical.TYPE_AHEAD}|[0-9]|(?i:AT\s++LEAST)\b)"


def _unknown(scan: Scan, span: Span) -> NoReturn:
    help = suggest(span.text, (*TRUTH_VALUES, *NEARBY, "NOT"), _HELP)
    scan.abandon(span.start, "E111", span, f"{quote(span.text)} is not a condition", help)


def _nearby(span: Span, where: Span, sought: Text) -> Nearby:
    return Nearby(where.text.split()[0].upper(), sought)


def _joined(operator: str, inner: pp.ParserElement) -> Node:
    return Node(inner, lambda span, *terms: Logic(span, operator, terms) if len(terms) > 1 else terms[0])


def _noted(span: Span, condition: Term, capture: Span | None) -> Term:
    return Noted(condition, capture) if capture else condition


_semicolon = pp.Opt(Terminal(";"))
_plain = pp.Forward()
_note = Enclosed("[", word(rf"\${lexical.IDENTIFIER}") | Missing("`$name`", "write `[$name]`"), "]", nests=False)
_condition = Node(_plain + _semicolon + maybe(_note + _semicolon), _noted)
_several = pp.OneOrMore(~Terminal(BODY_AHEAD) + _condition)
_plain <<= pp.MatchFirst(
    [
        word(lexical.VARIABLE),
        keyword(*TRUTH_VALUES),
        Node(keyword(*NEARBY) + (text(NEARBY_TEXT) | _NO_TEXT), _nearby),
        Node(keyword("NOT") + Nested(_plain | _NO_CONDITION), lambda span, _, term: Logic(span, "not", (term,))),
        _joined("and", Enclosed("{", _several | _NO_CONDITION, "}")),
        _joined("or", Enclosed("(", _several | _NO_CONDITION, ")")),
        mistake("&", "E111", "`&` cannot join conditions", "leave it out: conditions side by side must all hold"),
        Terminal(lexical.IDENTIFIER, _unknown),
    ]
)

CONDITIONS = _joined("and", _several)
