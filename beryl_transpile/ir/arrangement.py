"""A whole program, optimised and partitioned."""

from __future__ import annotations

from dataclasses import dataclass, field

from beryl_runtime.formulas import Formula
from beryl_transpile.check import model
from beryl_transpile.check.program import check_program
from beryl_transpile.ir import plan
from beryl_transpile.ir.composition import consuming
from beryl_transpile.ir.follow import UNKNOWN
from beryl_transpile.ir.formulas import flat_formulas
from beryl_transpile.ir.partition import Partitioner, Surroundings
from beryl_transpile.ir.units import MachineUnit, Unit, best_unit
from beryl_transpile.ir.whole_regex import first_span


@dataclass(frozen=True, eq=False)
class RuleBook:
    """What a program's rules need beside their own units. `any_rule` stands in for a missing main program."""

    declared: tuple[model.Rule, ...]
    formulas: dict[model.Name, Formula]
    forms: list[tuple[model.Name, MachineUnit]]
    any_rule: Unit | None


@dataclass(eq=False)
class Units:
    """A whole program, ready to emit. `definitions` holds those that a `plan.Call` reaches."""

    main: Unit | None = None
    rules: dict[model.Name, Unit] = field(default_factory=dict)
    definitions: dict[model.Name, plan.Node] = field(default_factory=dict)
    reasons: dict[plan.Node, str] = field(default_factory=dict)
    book: RuleBook | None = None


def arrange(lowered: plan.Lowered, *, optimise: bool) -> Units:
    partitioner = Partitioner(lowered.definitions)

    def unit(root: plan.Node) -> Unit:
        return best_unit(root, partitioner) if optimise else MachineUnit(root, reason="the combinators back end")

    main = None if lowered.main is None else unit(lowered.main)
    units = Units(main, {name: unit(root) for name, root in lowered.rules.items()})
    if declared := _declared(lowered):
        visible = [rule for rule in declared if not rule.hidden and rule.name in lowered.rules]
        options = [option for rule in visible for option in _options(lowered.rules[rule.name])]
        any_rule = None
        if main is None and visible:
            any_rule = (
                unit(plan.Either(tuple(options), visible[0].span)) if visible[1:] else units.rules[visible[0].name]
            )
        forms = [(name, MachineUnit(consuming(root))) for name, root in lowered.tokens.items()]
        units.book = RuleBook(declared, flat_formulas(declared), forms, any_rule)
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


def _declared(lowered: plan.Lowered) -> tuple[model.Rule, ...]:
    """A plan holds neither formulas nor HIDDEN, so they are read from the source of the rules."""
    span = next(map(first_span, lowered.rules.values()), None)
    return tuple(check_program(span.source)[0].rules) if span else ()


def _options(root: plan.Node) -> tuple[plan.Node, ...]:
    return root.members if isinstance(root, plan.Either) else (root,)
