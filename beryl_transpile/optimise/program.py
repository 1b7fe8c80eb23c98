"""A whole program, optimised and partitioned."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

from beryl_transpile.check import model
from beryl_transpile.optimise.partition import Partitioner, Surroundings
from beryl_transpile.optimise.rules.book import RuleBook, any_rule, rule_book
from beryl_transpile.optimise.strategies import MachineStrategy, Strategy, choose_strategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx.follow import UNKNOWN


@dataclass(eq=False)
class Optimised:
    """A whole program, ready to emit. `definitions` holds those that a `plan.Call` reaches."""

    main: Strategy | None = None
    rules: dict[model.Name, Strategy] = field(default_factory=dict)
    definitions: dict[model.Name, plan.Node] = field(default_factory=dict)
    reasons: dict[plan.Node, str] = field(default_factory=dict)
    book: RuleBook | None = None
    # Stands in for a missing main program.
    any_rule: Strategy | None = None


def optimised_program(lowered: plan.Lowered, backend: str) -> Optimised:
    optimise = backend != "combinators"
    partitioner = Partitioner(lowered.definitions, backend)

    @cache
    def strategy(root: plan.Node) -> Strategy:
        return (
            choose_strategy(root, partitioner) if optimise else MachineStrategy(root, reason="the combinators back end")
        )

    main = None if lowered.main is None else strategy(lowered.main)
    chosen = Optimised(main, {name: strategy(root) for name, root in lowered.rules.items()})
    if declared := lowered.declared:
        chosen.book = rule_book(declared, lowered, partitioner if optimise else None)
        if main is None and (root := any_rule(declared, lowered)):
            chosen.any_rule = strategy(root)
    # A definition runs in the surroundings of each of its callers, so it must suit them all.
    anywhere = Surroundings(UNKNOWN, whole_subject=False, tracked=True)
    pending = [*filter(None, [lowered.main]), *lowered.rules.values()]
    while pending:
        for node in plan.walk(pending.pop()):
            if isinstance(node, plan.Call) and node.name not in chosen.definitions:
                pending.append(body := lowered.definitions[node.name])
                chosen.definitions[node.name] = partitioner.partition(body, anywhere) if optimise else body
    chosen.reasons = partitioner.reasons
    return chosen
