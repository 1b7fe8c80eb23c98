"""`fullmatch` runs a program as if it stood in a chain between `!START` and `!END`."""

from __future__ import annotations

from beryl_transpile.optimise.strategies import RegexStrategy, Strategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import chain
from beryl_transpile.plan.facts import facts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import NO_CHAR
from beryl_transpile.rx.follow import Follow, is_settled
from beryl_transpile.rx.measures import kinds_in


def anchored(tight: plan.Node) -> plan.Node:
    members = tight.members if isinstance(tight, plan.Chain) else (tight,)
    return chain([plan.Leaf(rx.START), *members, plan.Leaf(rx.END)])


def first_match_decides(strategy: Strategy) -> bool:
    """Whether the first match is the only solution that can span a text. Errs towards False."""
    if not isinstance(strategy, RegexStrategy) or not isinstance(root := strategy.original, plan.Search):
        return False
    pattern, known = strategy.layout.quick, facts(root.body)
    is_plain = known.gapless and known.starts and not strategy.offset and rx.Keep not in kinds_in(pattern)
    return is_plain and is_settled(pattern, Follow(NO_CHAR))
