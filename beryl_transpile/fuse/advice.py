"""The warning about ambiguous repetition, which needs a loop as a regex."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from beryl_transpile.diagnostics import Diagnostic
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.growth import TALLEST_ANALYSED
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import height
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.nfa import is_ambiguous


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
