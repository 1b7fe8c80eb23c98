"""Deciding an unordered AND by one search for each member."""

from __future__ import annotations

from dataclasses import dataclass

from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.optimise.search_plan import search_plan
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, width
from beryl_transpile.rx.tries import with_tries

_MOST_MEMBERS = 12


@dataclass(frozen=True)
class SeparateSearches:
    """The fields of the runtime's `UnorderedProgram`."""

    members: tuple[SearchPlan, ...]
    absent: tuple[SearchPlan, ...]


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
    # The longest first: it is the likeliest to be missing, and the hardest to place.
    wanted.sort(key=lambda search: -width(search.pattern).least)
    return SeparateSearches(tuple(wanted), tuple(unwanted))


def _sought(body: plan.Node) -> SearchPlan:
    known = facts(body)
    if not (known.sliding and known.gapless and known.consumes):
        raise NoRegex("a member that is not one stretch of text")
    return search_plan(with_tries(bare(Fuser(running=True).one(body, Site()).whole)))
