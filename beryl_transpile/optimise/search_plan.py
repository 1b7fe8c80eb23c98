"""`search_plan`: the one place that chooses how a regex is searched for. A plan changes speed, and never a result."""

from __future__ import annotations

import math

from beryl_runtime.search.plan import MatchStarts
from beryl_transpile.caching import kept_on_node
from beryl_transpile.optimise.engines import automaton_obstacle, compiled_for, is_runnable
from beryl_transpile.plan.literals import required_texts
from beryl_transpile.plan.searching import SearchPlan
from beryl_transpile.plan.templates import AFTER_LINE_END
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR
from beryl_transpile.rx.cost import is_cheap_to_search, is_cheap_to_try, longest_harmless_text, rescans, search_steps
from beryl_transpile.rx.follow import UNKNOWN
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import all_characters, bare, items_of, kinds_in, rarity, width
from beryl_transpile.rx.rewrites import with_atomic_fields, with_greedy_runs

# A word list that is too long for the DFA may take this many steps for each character. That is still linear.
_MOST_STEPS_WITHOUT_A_DFA = 100_000
# Literals that are at least this rare are equally good to search from, so the first of them is taken.
_RARE = 6
_MOST_RUNS = 12


def search_plan(
    pattern: rx.Node,
    starts: MatchStarts = "anywhere",
    *,
    dfa_only: bool = False,
    longest: bool = False,
    has_rivals: bool = False,
) -> SearchPlan:
    """Raises `NoRegex` if neither a backtracking engine nor the DFA can run the pattern in linear time.

    `has_rivals`: other rules move the origin on, so that a try there can be made in vain at every position.
    """
    obstacle, plain = automaton_obstacle(pattern), bare(pattern)
    tuned = with_atomic_fields(with_greedy_runs(pattern))
    can_backtrack = is_runnable(tuned) and not longest
    is_linear = can_backtrack and (
        _is_linear(tuned, starts) or (obstacle is not None and search_steps(tuned) < _MOST_STEPS_WITHOUT_A_DFA)
    )
    if is_linear and has_rivals and starts != "anywhere" and not obstacle:
        is_linear = is_anchored(tuned) or is_cheap_to_search(tuned, UNKNOWN)
    if obstacle and not is_linear:
        raise NoRegex(obstacle)
    if dfa_only and not obstacle:
        return SearchPlan(pattern, starts, None, -1, longest=longest, dfa_only=True)
    safe_length = None
    if not is_linear:
        safe_length = longest_harmless_text(tuned, pinned=starts != "anywhere") if can_backtrack else -1
    return SearchPlan(
        pattern,
        starts,
        None if safe_length == -1 else compiled_for(tuned, searching=starts == "anywhere"),
        safe_length,
        # One cheap try is over sooner than a search of the whole text for a literal.
        required="" if is_linear and starts == "origin" else next(iter(required_texts(plain)), ""),
        inner=None if starts == "origin" else _inner_literal(plain, is_linear),
        reach=None if safe_length in (None, -1) else _reach(bare(tuned)),
        longest=longest,
    )


def single_try(pattern: rx.Node) -> SearchPlan:
    """For a pattern that is tried at one position at a time, and that the caller has shown to be cheap there."""
    return SearchPlan(pattern, "origin", compiled_for(pattern, searching=False))


def is_anchored(pattern: rx.Node) -> bool:
    """Only the subject's start can match."""
    return items_of(bare(pattern))[:1] == (rx.START,)


def _is_linear(pattern: rx.Node, starts: MatchStarts) -> bool:
    if starts == "origin":
        return is_cheap_to_try(pattern) and (is_anchored(pattern) or not rescans(pattern))
    if starts == "lines":
        return _is_linear(pattern, "origin") and is_cheap_to_search(rx.seq(AFTER_LINE_END, pattern))
    return is_cheap_to_search(pattern)


def _inner_literal(pattern: rx.Node, is_linear: bool) -> tuple[str, rx.Node] | None:
    r"""The rarest literal, and the runs before it: for `[A-Z]{3}\s+total`, `total` and `[A-Z]{0,3}\s*`."""
    items = items_of(pattern)
    literals = {index: item.text for index, item in enumerate(items) if isinstance(item, rx.Text) and not item.caseless}
    # An engine that runs in linear time skips to a literal at the start by itself.
    if not literals or (is_linear and not width(rx.Seq(items[: min(literals)])).most):
        return None
    index = max(literals, key=lambda each: min(rarity(literals[each]), _RARE))
    if rarity(literals[index]) < 1:
        return None
    before = _runs(items[:index])
    return None if before is None else (literals[index], before)


def _reach(pattern: rx.Node) -> rx.Node | None:
    """Runs that take whatever a try can read, in its lookarounds too."""
    return _runs(items_of(_taking(pattern)))


@kept_on_node
def _taking(node: rx.Node) -> rx.Node:
    if rx.Look not in kinds_in(node):
        return node
    parts = list(map(_taking, rx.children(node)))
    return rx.loop(parts[0], 0, 1) if isinstance(node, rx.Look) else rx.rebuilt(node, parts)


def _runs(items: tuple[rx.Node, ...]) -> rx.Node | None:
    """Taken greedily from either end, they get as far as any match of the items. `None` if nothing stops them."""
    runs = [(all_characters(item), width(item).most) for item in items if width(item).most]
    if len(runs) > _MOST_RUNS:
        runs = [(all_characters(rx.Seq(items)), width(rx.Seq(items)).most)]
    if (ANY_CHAR, math.inf) in runs:
        return None
    return rx.seq(*(rx.loop(rx.chars(chars), 0, None if most > 65_535 else int(most)) for chars, most in runs))
