"""Which rules a subject meets."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from beryl_runtime.match import RuleName

# Of some rules with a body, those that match a subject.
BodyTest = Callable[[frozenset[RuleName], str], set[RuleName]]


class Formula(NamedTuple):
    """One operator over rules. A part of a longer formula has a name that no rule can have, such as `alert.1`."""

    operator: Literal["and", "or", "not", "at_least", "anyline", "everyline"]
    operands: tuple[RuleName, ...]
    at_least: int = 1

    @property
    def goes_by_line(self) -> bool:
        return self.operator in ("anyline", "everyline")

    def holds(self, met: Collection[RuleName]) -> bool:
        number = sum(map(met.__contains__, self.operands))
        if self.operator == "not":
            return not number
        return number >= (len(self.operands) if self.operator == "and" else self.at_least)


class Circuit:
    """All that decides the `wanted` rules, each part once. In `formulas`, each stands after those it uses."""

    def __init__(self, formulas: Mapping[RuleName, Formula], wanted: Iterable[RuleName]) -> None:
        needed = set(wanted)
        for name, formula in reversed(list(formulas.items())):
            if name in needed and not formula.goes_by_line:
                needed.update(formula.operands)
        used = [(name, formula) for name, formula in formulas.items() if name in needed]
        self.bodies = frozenset(needed - formulas.keys())
        self.logic = [(name, formula) for name, formula in used if not formula.goes_by_line]
        self.by_line = {name: formula for name, formula in used if formula.goes_by_line}
        in_lines = [formula.operands[0] for formula in self.by_line.values()]
        self.of_a_line = Circuit(formulas, in_lines) if in_lines else self

    def met(self, text: str, test: BodyTest) -> set[RuleName]:
        met = test(self.bodies, text)
        if self.by_line:
            met.update(self._met_by_lines(text, test))
        for name, formula in self.logic:
            if formula.holds(met):
                met.add(name)
        return met

    def _met_by_lines(self, text: str, test: BodyTest) -> list[RuleName]:
        # One line decides: for ANYLINE one that meets the operand, for EVERYLINE one that does not.
        undecided = {name: (each.operands[0], each.operator == "anyline") for name, each in self.by_line.items()}
        for line in _lines_of(text):
            met = self.of_a_line.met(line, test)
            for name in [name for name, (operand, decisive) in undecided.items() if (operand in met) == decisive]:
                del undecided[name]
            if not undecided:
                break
        return [name for name, each in self.by_line.items() if (name in undecided) == (each.operator == "everyline")]


def _lines_of(text: str) -> Iterator[str]:
    return (line[1] for line in re.finditer(r"(?!\Z)([^\r\n]*)\r?\n?", text))
