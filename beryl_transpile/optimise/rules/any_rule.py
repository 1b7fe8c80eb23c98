"""What the main program of a file that has only rules needs, beside the rules' own programs."""

from __future__ import annotations

from beryl_transpile.check import model
from beryl_transpile.optimise.partition import Partitioner, Surroundings
from beryl_transpile.optimise.strategies import MachineStrategy, Strategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import followed_by
from beryl_transpile.plan.facts import facts


def visible_rules(lowered: plan.Lowered) -> list[model.Rule]:
    return [rule for rule in lowered.declared if not rule.hidden and rule.name in lowered.rules]


def sliding_rules(lowered: plan.Lowered, strategies: dict[model.Name, Strategy]) -> tuple[model.Name, ...]:
    """Those run by combinators whose next match stays the next until the origin passes its start."""
    return tuple(
        rule.name
        for rule in visible_rules(lowered)
        if isinstance(strategies[rule.name], MachineStrategy) and all(map(_slides, _options(lowered.rules[rule.name])))
    )


def _slides(option: plan.Node) -> bool:
    return isinstance(option, plan.Search) and facts(option).sliding and facts(option).starts


def marked_rules(lowered: plan.Lowered, partitioner: Partitioner | None) -> MachineStrategy | None:
    """The loose OR of the rules, for the runtime's `MarkedRulesProgram`; `None` where they can search apart."""
    visible = visible_rules(lowered)
    if len(visible) < 2 or (partitioner and not any(_has_script(lowered, rule) for rule in visible)):
        return None
    options = (option for rule in visible for option in _options(followed_by(lowered.rules[rule.name], _mark(rule))))
    root = plan.Either(tuple(options), visible[0].span)
    return MachineStrategy(partitioner.partition(root, Surroundings()) if partitioner else root)


def _options(root: plan.Node) -> tuple[plan.Node, ...]:
    return root.members if isinstance(root, plan.Either) else (root,)


def _has_script(lowered: plan.Lowered, rule: model.Rule) -> bool:
    nodes = plan.reached(lowered.rules[rule.name], lowered.definitions)
    return any(isinstance(node, plan.Instruction) and node.source and node.source.script for node in nodes)


def _mark(rule: model.Rule) -> plan.Node:
    captures = (model.Capture("%", f"={rule.name}"),)
    source = model.Instruction(model.NO_REFERENCE, "EY", model.Empty(), model.Window(), captures, None, rule.span)
    return plan.Instruction(plan.Nothing(), "none", source)
