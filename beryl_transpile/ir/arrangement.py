"""A whole program, optimised and partitioned."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

from beryl_transpile.check import model
from beryl_transpile.ir import plan
from beryl_transpile.ir.follow import UNKNOWN
from beryl_transpile.ir.partition import Partitioner, Surroundings
from beryl_transpile.ir.rule_book import RuleBook, any_rule, rule_book
from beryl_transpile.ir.units import MachineUnit, Unit, best_unit


@dataclass(eq=False)
class Units:
    """A whole program, ready to emit. `definitions` holds those that a `plan.Call` reaches."""

    main: Unit | None = None
    rules: dict[model.Name, Unit] = field(default_factory=dict)
    definitions: dict[model.Name, plan.Node] = field(default_factory=dict)
    reasons: dict[plan.Node, str] = field(default_factory=dict)
    book: RuleBook | None = None
    # Stands in for a missing main program.
    any_rule: Unit | None = None


def arrange(lowered: plan.Lowered, *, optimise: bool) -> Units:
    partitioner = Partitioner(lowered.definitions)

    @cache
    def unit(root: plan.Node) -> Unit:
        return best_unit(root, partitioner) if optimise else MachineUnit(root, reason="the combinators back end")

    main = None if lowered.main is None else unit(lowered.main)
    units = Units(main, {name: unit(root) for name, root in lowered.rules.items()})
    if declared := lowered.declared:
        units.book = rule_book(declared, lowered, partitioner if optimise else None)
        if main is None and (root := any_rule(declared, lowered)):
            units.any_rule = unit(root)
    # A definition runs in the surroundings of each of its callers, so it must suit them all.
    anywhere = Surroundings(UNKNOWN, whole_subject=False, tracked=True, retried=True)
    pending = [*filter(None, [lowered.main]), *lowered.rules.values()]
    while pending:
        for node in plan.walk(pending.pop()):
            if isinstance(node, plan.Call) and node.name not in units.definitions:
                pending.append(body := lowered.definitions[node.name])
                units.definitions[node.name] = partitioner.partition(body, anywhere) if optimise else body
    units.reasons = partitioner.reasons
    return units
