"""Warnings that need the IR: ambiguous repetition, and variables that nothing sets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Diagnostic, did_you_mean
from beryl_transpile.ir import plan, rx
from beryl_transpile.ir.ambiguity import is_ambiguous
from beryl_transpile.ir.facts import amounts_of, height, window_amounts
from beryl_transpile.ir.fuse import Fuser
from beryl_transpile.ir.fuse_growth import TALLEST_ANALYSED
from beryl_transpile.ir.guards import NoRegex
from beryl_transpile.ir.pieces import Site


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
        elif isinstance(node, plan.Leaf):
            names.update(part.name for part in rx.walk(node.pattern) if isinstance(part, rx.Group))
    return names


def unset_variables(nodes: Iterable[plan.Node], known: Set[str]) -> Iterator[Diagnostic]:
    for node in nodes:
        for variable in _read_by(node):
            if isinstance(variable, model.Variable) and variable.name not in known:
                otherwise = "set it with a capture or a script, or pass it in `variables=`"
                advice = did_you_mean(variable.name, sorted(known)) or otherwise
                yield Diagnostic("W502", f"nothing in the program sets `#{variable.name}`", variable.span, advice)


def _read_by(node: plan.Node) -> Iterable[object]:
    match node:
        case plan.VariableText() | plan.Truth():
            return [node.variable]
        case plan.Fuzzy():
            return [node.phrase.text]
        case plan.Window():
            return window_amounts(node.window)
        case plan.Repeat() | plan.RepeatSet() | plan.Scattered():
            return amounts_of(node.counts)
    return []


def ambiguous_repetitions(nodes: Iterable[plan.Node]) -> Iterator[Diagnostic]:
    for node in nodes:
        if isinstance(node, plan.Instruction) and node.source and any(map(is_ambiguous, _own_loops(node.body))):
            yield Diagnostic(
                "W501",
                "ambiguous repetition: the same text can be split into repetitions in more than one way",
                node.source.span,
                "the matcher stays fast, but the same regex can take exponential time in another engine; "
                "let the body match a text in one way only, or make an inner ER ATOMIC",
            )


def _own_loops(body: plan.Node) -> list[rx.Loop]:
    if isinstance(body, plan.Leaf):
        return [part for part in rx.walk(body.pattern) if isinstance(part, rx.Loop)]
    if not isinstance(body, plan.Repeat) or height(body) > TALLEST_ANALYSED:
        return []
    try:
        loop = Fuser(running=False).one(body, Site()).core
    except NoRegex:
        return []
    return [loop] if isinstance(loop, rx.Loop) else []
