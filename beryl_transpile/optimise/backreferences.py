"""Recognises a program that is one regex with backreferences, which the compiled core can run whole."""

from __future__ import annotations

from dataclasses import dataclass, replace

from beryl_transpile.check import model
from beryl_transpile.optimise.search_plan import is_anchored
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import kinds_in
from beryl_transpile.rx.references import group_names
from beryl_transpile.rx.tries import with_tries

_NOT_IN_THE_CORE = {rx.Fuzzy, rx.Longest, rx.Keep, rx.Distance, rx.Gap, rx.Mark}


@dataclass(frozen=True)
class WholeRegex:
    """The fields of the runtime's `BackreferenceProgram`."""

    search: SearchPlan
    groups: dict[str | int, str]


def regex_with_backreferences(root: plan.Node) -> WholeRegex | None:
    match root:
        case plan.Search(plan.Instruction(plan.Leaf(pattern), source=model.Instruction(script=None) as source)):
            kinds, names = kinds_in(pattern), sorted(group_names(pattern))
        case _:
            return None
    is_captured_twice = any(capture.name in names for capture in source.captures)
    if not kinds & {rx.Backref, rx.IfSet} or kinds & _NOT_IN_THE_CORE or is_captured_twice:
        return None
    if not all(name.isdigit() or (name.isascii() and name.isidentifier() and name[0] != "_") for name in names):
        return None
    # A numbered group that nothing reads would not be printed.
    groups: dict[str | int, str] = {int(n) if n.isdigit() else n: f"_{n}" if n.isdigit() else n for n in names}

    def named(node: rx.Node) -> rx.Node:
        return replace(node, name=f"_{node.name}") if isinstance(node, rx.Group) and node.name.isdigit() else node

    whole = with_tries(rx.rewrite(pattern, named))
    return WholeRegex(SearchPlan(whole, "origin" if is_anchored(whole) else "anywhere", None), groups)
