"""The grammar of REPEAT, which an ER has as a block and other instructions as a command."""

from __future__ import annotations

import pyparsing as pp

from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.elements import Enclosed, Missing, Node, maybe, word
from beryl_transpile.syntax.tree import Repeat

_counter = Enclosed("[", word(f"_{lexical.IDENTIFIER}") | Missing("`_name`", "write `[ _name ]`"), "]", nests=False)


def counts(help: str) -> pp.ParserElement:
    """What follows the keyword. Yields a `Repeat`, and the span of its `[ _name ]` or `None`."""
    amount, no_count = word(lexical.AMOUNT), Missing("a count", help)
    listed = Enclosed("(", pp.OneOrMore(amount) | no_count, ")", help=help, nests=False)
    return (
        Node(amount + word(r"[+-](?![0-9])"), lambda span, amount, sign: Repeat(span, (amount,), sign.text))
        | Node(amount + pp.Opt(amount), lambda span, *amounts: Repeat(span, amounts, ""))
        | Node(listed, lambda span, *amounts: Repeat(span, amounts, "("))
        | no_count
    ) + maybe(_counter)
