"""Formulas, flattened into single operators."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from beryl_runtime.rules.formulas import Formula
from beryl_transpile.check import model
from beryl_transpile.check.graphs import order_and_cycles


def flat_formulas(rules: Sequence[model.Rule]) -> dict[model.Name, Formula]:
    """Each after those it uses. `RULE a = b AND NOT c;` gives `a.1 = NOT c` and `a = b AND a.1`."""
    flat: dict[model.Name, Formula] = {}
    uses = {}
    for rule in rules:
        pending = [(rule.name, rule.body)] if isinstance(rule.body, model.Formula) else []
        part_names = (f"{rule.name}.{number}" for number in count(1))
        for name, formula in pending:
            names = [next(part_names) if isinstance(each, model.Formula) else each for each in formula.operands]
            pending += [
                (part, each)
                for part, each in zip(names, formula.operands, strict=True)
                if isinstance(each, model.Formula)
            ]
            flat[name] = Formula(formula.operator, tuple(names), formula.at_least)
            uses[name] = [(used, rule.span) for used in names]
    order, _ = order_and_cycles({name: [use for use in used if use[0] in flat] for name, used in uses.items()})
    return {name: flat[name] for name in order}
