"""Walks over who-refers-to-whom. They use no recursion, because a chain of names can be of any length."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from beryl_transpile.check.model import Name
from beryl_transpile.diagnostics import Span

_NAMES_SHOWN = 8

Uses = Mapping[Name, Sequence[tuple[Name, Span]]]


@dataclass(frozen=True)
class Cycle:
    """`span` is the use that closes it, and `route` reads `a → b → a`."""

    span: Span
    route: str


def order_and_cycles(uses: Uses) -> tuple[list[Name], list[Cycle]]:
    """Every name after those it uses, as far as cycles allow; and the uses that close a cycle."""
    order: dict[Name, None] = {}
    cycles = []
    for root in uses:
        path = [] if root in order else [(root, iter(uses[root]))]
        depths = {root: 0}
        while path:
            name, remaining = path[-1]
            use = next(remaining, None)
            if use is None:
                order[name] = None
                del depths[path.pop()[0]]
            elif (used := use[0]) in depths:
                start = depths[used]
                shown = [str(step) for step, _ in path[start : start + _NAMES_SHOWN]]
                omitted = ["…"] if len(path) - start > _NAMES_SHOWN else []
                cycles.append(Cycle(use[1], " → ".join([*shown, *omitted, str(used)])))
            elif used not in order:
                depths[used] = len(path)
                path.append((used, iter(uses[used])))
    return list(order), cycles
