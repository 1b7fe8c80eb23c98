"""Turns a flat run of operands and operators into a tree, without recursion however long it is."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.script import tree
from beryl_transpile.syntax.script.tokens import Token, covering

_STANDARD_SPELLING = {"||": "or", "&&": "and", "!": "not", "=": "==", "<>": "!="}
_LOOSEST_FIRST = ("or |", "and &", "not", "== !=", "< <= > >=", "~", "<< >>", "+ -", "* / % div", "sign", "^")
_LEVELS = {operator: level for level, operators in enumerate(_LOOSEST_FIRST) for operator in operators.split()}


@dataclass
class _Open:
    """Operators of one level that wait for their last operand. A prefix operator has no operands before it."""

    level: int
    start: Span
    operators: list[str]
    operands: list[tree.Expression] = field(default_factory=list)

    def closed_by(self, last: tree.Expression) -> tree.Expression:
        span = covering(self.start, last.span)
        if not self.operands:
            return tree.Unary(span, self.operators[0], last)
        return tree.Chain(span, (*self.operands, last), tuple(self.operators))


def by_precedence(parts: Iterable[Token | tree.Expression]) -> tree.Expression:
    waiting: list[_Open] = []
    operand: tree.Expression | None = None
    for part in parts:
        if not isinstance(part, Token):
            operand = part
            continue
        operator = _STANDARD_SPELLING.get(part.text, part.text)
        if operand is None:
            waiting.append(_Open(_LEVELS["not" if operator == "not" else "sign"], part.span, [operator]))
            continue
        level = _LEVELS[operator]
        while waiting and waiting[-1].level > level:
            operand = waiting.pop().closed_by(operand)
        # `^` groups from the right, so each one opens a chain of its own.
        if not waiting or waiting[-1].level < level or operator == "^":
            waiting.append(_Open(level, operand.span, []))
        waiting[-1].operands.append(operand)
        waiting[-1].operators.append(operator)
        operand = None
    assert operand is not None
    while waiting:
        operand = waiting.pop().closed_by(operand)
    return operand
