"""The grammar of the formulas that combine rules."""

from __future__ import annotations

import pyparsing as pp

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.elements import Enclosed, Missing, Nested, Node, Terminal, keyword, word
from beryl_transpile.syntax.items import AT_LEAST
from beryl_transpile.syntax.tree import Logic, Term

FORMULA_HELP = "a formula joins rules with NOT, AND, OR, `AT LEAST n ( … )`, `ANYLINE( … )` and `EVERYLINE( … )`"

_no_operand = Missing("a rule's name", FORMULA_HELP)
_formula = pp.Forward()
_operand = pp.Forward()


def _joined(operator: str, sign: str, operand: pp.ParserElement) -> Node:
    joint = pp.Suppress(keyword(operator.upper())) | Terminal(sign)
    return Node(
        operand + pp.ZeroOrMore(joint + (operand | _no_operand)),
        lambda span, *terms: Logic(span, operator, terms) if len(terms) > 1 else terms[0],
    )


def _by_line(span: Span, scope: Span, term: Term) -> Logic:
    return Logic(span, scope.text.lower(), (term,))


_bracketed = Enclosed("(", _formula | _no_operand, ")", help=FORMULA_HELP)
_listed = Enclosed("(", pp.OneOrMore(_formula + pp.Opt(Terminal(","))) | _no_operand, ")", help=FORMULA_HELP)
_not = pp.Suppress(keyword("NOT", before=r"\s*+[\w(!~]")) | Terminal("[!~]")
_operand <<= pp.MatchFirst(
    [
        Node(_not + Nested(_operand | _no_operand), lambda span, term: Logic(span, "not", (term,))),
        Node(keyword("ANYLINE", "EVERYLINE", before=r"\s*+\(") + _bracketed, _by_line),
        Node(
            AT_LEAST + (_listed | Missing("`(`", "write `AT LEAST n (a b c)`")),
            lambda span, count, *terms: Logic(span, "at_least", terms, count),
        ),
        word(rf"(?!(?:AND|OR)\b){lexical.NAME}"),
        _bracketed,
    ]
)
_formula <<= _joined("or", r"\|", _joined("and", "&", _operand))

FORMULA = _formula | _no_operand
