"""Formulas as Boolean functions of rules about which nothing else is known. That holds for rules with scripts too."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import pairwise

from beryl_transpile.check import model
from beryl_transpile.optimise.table.conditions import ALWAYS, NEVER, Condition, Conditions
from beryl_transpile.review.questions.parts import Parts


class Logic:
    """`number` gives one for each rule with a body, the same for rules that are the same, and `None` for a dead one."""

    def __init__(self, parts: Parts, conditions: Conditions, number: Callable[[model.Name], int | None]) -> None:
        self._parts, self._conditions, self._number = parts, conditions, number
        self.of = cache(self._of)

    def _of(self, formula: model.Formula | model.Name) -> Condition:
        choice, branch = self._conditions.choice, self._conditions.branch
        if not isinstance(formula, model.Formula):
            if isinstance(body := self._parts.body(formula), model.Formula):
                return self.of(body)
            return NEVER if (number := self._number(formula)) is None else branch((0, number))
        operands = list(map(self.of, formula.operands))
        match formula.operator:
            case "not":
                return choice(operands[0], NEVER, ALWAYS)
            case "anyline":
                return operands[0] and branch((1, operands[0]))
            case "everyline":
                opposite = choice(operands[0], NEVER, ALWAYS)
                return branch((1, opposite), NEVER, ALWAYS) if opposite else ALWAYS
        met = [ALWAYS, *[NEVER] * (len(operands) if formula.operator == "and" else formula.at_least)]
        for operand in operands:
            met[1:] = [choice(operand, fewer, enough) for fewer, enough in pairwise(met)]
        return met[-1]
