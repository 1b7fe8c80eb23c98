"""Deciding an unordered AND by one search for each member."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import permutations

from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.optimise.engines import for_searching, require_runnable
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.searching import Compiled
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import is_cheap_to_search
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, width
from beryl_transpile.rx.tries import with_tries

_MOST_MEMBERS = 12
_MOST_CLASHES = 6


@dataclass(frozen=True)
class SeparateSearches:
    """The fields of the runtime's `UnorderedProgram`; `words` are its `required`, where they are all the members."""

    words: tuple[str, ...]
    clashes: tuple[str, ...]
    members: tuple[Compiled, ...]
    absent: tuple[Compiled, ...]


def separate_searches(root: plan.Node) -> SeparateSearches | None:
    if not isinstance(root, plan.Unordered) or not facts(root).pure or len(root.members) > _MOST_MEMBERS:
        return None
    wanted, unwanted = [], []
    try:
        for member in root.members:
            match member:
                case plan.Instruction(plan.Not(plan.Search(body), only_tests=True)):
                    unwanted.append(_sought(body))
                case plan.Search(body):
                    wanted.append(_sought(body))
                case _:
                    return None
    except NoRegex:
        return None
    absent = tuple(for_searching(pattern, long_text=False) for pattern in unwanted)
    words = tuple(pattern.text for pattern in wanted if isinstance(pattern, rx.Text) and not pattern.caseless)
    if len(words) == len(wanted) and not any(one in other for one, other in permutations(words, 2)):
        clashes = tuple(dict.fromkeys(clash for pair in permutations(words, 2) for clash in _overlapped(*pair)))
        if len(clashes) <= _MOST_CLASHES:
            return SeparateSearches(tuple(sorted(words, key=len, reverse=True)), clashes, (), absent)
    wanted.sort(key=lambda pattern: -width(pattern).least)
    return SeparateSearches((), (), tuple(for_searching(pattern, long_text=False) for pattern in wanted), absent)


def _sought(body: plan.Node) -> rx.Node:
    known = facts(body)
    if not (known.sliding and known.gapless and known.consumes):
        raise NoRegex("a member that is not one stretch of text")
    pattern = with_tries(bare(Fuser(running=True).one(body, Site()).whole))
    require_runnable(pattern)
    if not is_cheap_to_search(pattern):
        raise NoRegex("a member whose search could be slow")
    return pattern


def _overlapped(first: str, second: str) -> list[str]:
    """The texts in which the second word starts inside the first."""
    return [first[:start] + second for start in range(1, len(first)) if second.startswith(first[start:])]
