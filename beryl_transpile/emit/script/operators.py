"""Operators as Python: Python's own where the kinds of the operands are known, and else the runtime's."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum

from beryl_runtime.script.strings import MAX_SHORT_STRING
from beryl_transpile.emit.script.kinds import ANY, BOOLEAN, COMPARISONS, STRING, Kind, result_kind

Precedence = IntEnum("Precedence", "CHOICE OR AND NOT COMPARISON BIT_OR XOR BIT_AND SHIFT SUM PRODUCT SIGN ATOM")

RUNTIME_OPERATORS = {
    "+": "op_add",
    "-": "op_subtract",
    "*": "op_multiply",
    "/": "op_divide",
    "%": "op_remainder",
    "^": "op_power",
    "div": "op_div",
    "&": "op_and",
    "|": "op_or",
    "~": "op_xor",
    "<<": "op_shift_left",
    ">>": "op_shift_right",
}
_PYTHON_OPERATORS = {
    "+": ("+", Precedence.SUM),
    "-": ("-", Precedence.SUM),
    "*": ("*", Precedence.PRODUCT),
    "/": ("/", Precedence.PRODUCT),
    "%": ("%", Precedence.PRODUCT),
    "div": ("//", Precedence.PRODUCT),
    "&": ("&", Precedence.BIT_AND),
    "|": ("|", Precedence.BIT_OR),
    "~": ("^", Precedence.XOR),
    "<<": ("<<", Precedence.SHIFT),
    ">>": (">>", Precedence.SHIFT),
}
_OPPOSITES = {"==": "!=", "!=": "==", "is": "is not"}
_MOST_SHIFT = 64


@dataclass(frozen=True)
class Term:
    """A Python expression. One that `may_overflow` is checked once, where the formula that it is part of ends."""

    code: str
    kind: Kind = ANY
    precedence: Precedence = Precedence.ATOM
    may_overflow: bool = False
    is_literal: bool = False
    literal: object = None
    opposite: Term | None = None

    def checked(self) -> Term:
        return Term(runtime_call("bounded_number", self.code), self.kind) if self.may_overflow else self

    def at_least(self, precedence: int) -> str:
        return self.code if self.precedence >= precedence else f"({self.code})"


def runtime_call(function: str, *arguments: str | Term) -> str:
    listed = (each.checked().code if isinstance(each, Term) else each for each in arguments)
    return f"{function}({', '.join(('run', *listed))})"


def as_condition(term: Term) -> Term:
    return term if term.kind == BOOLEAN else Term(runtime_call("as_boolean", term), BOOLEAN)


def negated(term: Term) -> Term:
    term = as_condition(term)
    return term.opposite or Term(f"not {term.at_least(Precedence.SIGN)}", BOOLEAN, Precedence.NOT, opposite=term)


def logical(word: str, left: Term, right: Term) -> Term:
    own = Precedence.AND if word == "and" else Precedence.OR
    # A linter would ask to drop what a literal makes needless.
    left, right = (as_condition(Term(each.code) if each.is_literal else each) for each in (left, right))
    first, second = (each.code if each.precedence == own else each.at_least(Precedence.NOT) for each in (left, right))
    return Term(f"{first} {word} {second}", BOOLEAN, own)


def operation(operator: str, left: Term, right: Term) -> Term:
    """For an operator that evaluates both sides."""
    if operator in COMPARISONS:
        return _comparison(operator, left.checked(), right.checked())
    kind = result_kind(operator, left.kind, right.kind)
    if not _is_as_in_python(operator, left, right):
        function = RUNTIME_OPERATORS[operator]
        if operator == "+" and kind != ANY:
            function = "add_strings" if kind == STRING else "add_numbers"
        return Term(runtime_call(function, left, right), kind)
    if operator not in "+-*/":
        left, right = left.checked(), right.checked()
    sign, precedence = _PYTHON_OPERATORS[operator]
    code = f"{left.at_least(precedence)} {sign} {right.at_least(precedence + 1)}"
    return Term(code, kind, precedence, may_overflow=not kind.is_bounded and operator not in ("%", "div", ">>"))


def _is_as_in_python(operator: str, left: Term, right: Term) -> bool:
    if not (left.kind.is_number and right.kind.is_number):
        return False
    if operator in "+-*":
        return True
    if operator == "/":
        return bool(right.literal)
    if not (left.kind.is_integer and right.kind.is_integer):
        return False
    if operator in ("%", "div"):
        return left.kind.is_natural and right.kind.is_natural and bool(right.literal)
    if operator in ("<<", ">>"):
        return isinstance(right.literal, int) and 0 <= right.literal <= _MOST_SHIFT
    return operator != "^"


def _comparison(operator: str, left: Term, right: Term) -> Term:
    if left.is_literal and not right.is_literal and operator in _OPPOSITES:
        left, right = right, left
    if left.kind.is_number and right.kind.is_number and not left.is_literal:
        return _compared(left, operator, right)
    if operator not in _OPPOSITES:
        return _compared(Term(runtime_call("op_compare", left, right)), operator, Term("0"))
    # A string that is kept in pieces is always longer than that.
    is_short_string = isinstance(right.literal, str) and len(right.literal) <= MAX_SHORT_STRING
    if right.is_literal and right.literal is None and left.kind == ANY:
        equal = _compared(left, "is", right)
    elif is_short_string and (left.kind == ANY or left.kind.is_string) and not left.is_literal:
        equal = _compared(left, "==", right)
    else:
        equal = Term(runtime_call("op_equal", left, right), BOOLEAN)
    return equal if operator == "==" else negated(equal)


def _compared(left: Term, operator: str, right: Term) -> Term:
    def written(sign: str) -> Term:
        code = f"{left.at_least(Precedence.SHIFT)} {sign} {right.at_least(Precedence.SHIFT)}"
        return Term(code, BOOLEAN, Precedence.COMPARISON)

    term = written(operator)
    if operator not in _OPPOSITES:
        return term
    return replace(term, opposite=replace(written(_OPPOSITES[operator]), opposite=term))
