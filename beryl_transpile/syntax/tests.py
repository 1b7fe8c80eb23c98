"""The grammar of a TEST: a subject, and what is expected of it."""

from __future__ import annotations

import pyparsing as pp

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.elements import Enclosed, Missing, Node, Terminal, keyword, maybe, mistake, word
from beryl_transpile.syntax.patterns import RAW, bare
from beryl_transpile.syntax.tree import Test, Text

_HELP = 'write `TEST [name] ~"subject"`, and then `MATCHES;`, `FAILS;` or `GIVES { name = value; }`'


def _test(span: Span, _: Span, name: Span | None, subject: tuple[Text, ...], verb: Span, *given: object) -> Test:
    return Test(span, name, subject, verb.text.upper() != "FAILS", given)  # type: ignore[arg-type]


_piece = RAW | bare(lexical.ESCAPE)
_text = Node(pp.OneOrMore(_piece), lambda span, *pieces: pieces)
_no_value = Missing("a value", "a value is a raw literal, a number, TRUE, FALSE or NULL")
_value = _text | word(r"[-+]?[0-9]++(?:\.[0-9]++)?(?:[eE][-+]?[0-9]++)?|(?ai:TRUE|FALSE|NULL)\b") | _no_value
_variable = Node(
    word(lexical.IDENTIFIER) + (Terminal("=") | Missing("`=`", _HELP)) + _value + pp.Opt(Terminal(";")),
    lambda span, name, value: (name, value),
)
_gives = keyword("GIVES") + (Enclosed("{", pp.ZeroOrMore(_variable), "}", nests=False) | Missing("`{`", _HELP))
_end = mistake(";;", "E101", "a test ends in one `;`", "only an instruction ends in `;;`") | Terminal(";")
_outcome = (
    _gives + pp.Opt(_end)
    | keyword("MATCHES", "FAILS") + (_end | Missing("`;`", _HELP))
    | Missing("MATCHES, FAILS or GIVES", _HELP)
)

TEST = Node(
    keyword("TEST", before=r"(?!\s*+:)") + maybe(word(lexical.NAME)) + (_text | Missing("a subject", _HELP)) + _outcome,
    _test,
)
