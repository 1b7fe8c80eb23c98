"""Warnings that need the IR: ambiguous repetition, and variables that nothing sets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Diagnostic, did_you_mean
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import amounts_of, window_amounts
from beryl_transpile.rx import nodes as rx


def all_nodes(lowered: plan.Lowered) -> list[plan.Node]:
    return list(plan.walk(*filter(None, [lowered.main]), *lowered.rules.values(), *lowered.definitions.values()))


def names_captured(nodes: Iterable[plan.Node]) -> set[str]:
    """The variables, and the numbered groups, that patterns set."""
    names: set[str] = set()
    for node in nodes:
        if isinstance(node, plan.Instruction) and node.source:
            names.update(capture.name for capture in node.source.captures)
        elif isinstance(node, plan.Truth) and node.note:
            names.add(node.note)
        elif isinstance(node, plan.Dictionary):
            names.update(node.source.columns)
        elif isinstance(node, plan.Leaf):
            names.update(part.name for part in rx.walk(node.pattern) if isinstance(part, rx.Group))
    return names


def unset_variables(nodes: Iterable[plan.Node], known: Set[str]) -> Iterator[Diagnostic]:
    for node in nodes:
        for variable in amounts_read_by(node):
            if isinstance(variable, model.Variable) and variable.name not in known:
                otherwise = "set it with a capture or a script, or pass it in `variables=`"
                advice = did_you_mean(variable.name, sorted(known)) or otherwise
                yield Diagnostic("W502", f"nothing in the program sets `#{variable.name}`", variable.span, advice)


def amounts_read_by(node: plan.Node) -> Iterable[object]:
    match node:
        case plan.VariableText() | plan.Truth():
            return [node.variable]
        case plan.Fuzzy():
            return [node.phrase.text]
        case plan.InContext():
            sought = plan.walk(*(neighbour.sought for neighbour in node.neighbours))
            return [amount for each in sought for amount in amounts_read_by(each)]
        case plan.Window():
            return window_amounts(node.window)
        case plan.Repeat() | plan.RepeatSet() | plan.Scattered():
            return amounts_of(node.counts)
    return []
