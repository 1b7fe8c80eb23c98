"""What each engine can run, and the form in which it runs a pattern fastest."""

from __future__ import annotations

from beryl_transpile.caching import kept_on_node
from beryl_transpile.plan.searching import Compiled
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, depth, items_of, kinds_in, unrolled, width
from beryl_transpile.rx.nfa import nfa_size
from beryl_transpile.rx.rewrites import (
    has_long_group_loop,
    with_batched_loops,
    with_first_character_apart,
    with_literal_first,
    with_one_sided_boundaries,
    with_possessive_runs,
)

# `regex` parses by recursion, and writes out the minimum count of every quantifier.
_DEEPEST = 60
_MOST_UNROLLED = 5_000
_MOST_RANGES_FOR_RE = 40
_DEEPEST_FOR_THE_DFA = 150
MOST_NODES = 200_000


@kept_on_node
def fits_re(node: rx.Node) -> bool:
    """Whether `re` can say it, and reads it just as `regex` does."""
    members = node.set if isinstance(node, rx.Chars) else node.word if isinstance(node, rx.Boundary) else None
    if members is not None:
        return len(members.ranges) <= _MOST_RANGES_FOR_RE
    if isinstance(node, rx.Look) and node.behind and not width(node.body).is_fixed:
        return False
    return not isinstance(node, rx.Distance | rx.Keep) and all(map(fits_re, rx.children(node)))


def for_regex(pattern: rx.Node) -> Compiled:
    return Compiled(with_batched_loops(with_possessive_runs(with_one_sided_boundaries(pattern))), "regex")


def compiled_for(pattern: rx.Node, *, searching: bool) -> Compiled:
    """`re` starts several times faster, so it runs whatever it can. But only `regex` skips to a caseless literal."""
    if searching:
        pattern = with_literal_first(pattern)
    head = next((item for item in items_of(bare(pattern)) if width(item).most), None)
    if not fits_re(pattern) or (searching and isinstance(head, rx.Text) and head.caseless and len(head.text) > 1):
        return for_regex(pattern)
    if searching:
        pattern = with_first_character_apart(pattern)
    if rx.Atomic in kinds_in(pattern) or has_long_group_loop(pattern):
        return Compiled(with_batched_loops(with_possessive_runs(pattern)), "possessive_re")
    return Compiled(pattern, "re")


def automaton_obstacle(pattern: rx.Node) -> str | None:
    if depth(pattern) > _DEEPEST_FOR_THE_DFA or nfa_size(pattern) > MOST_NODES:
        return "more nesting or larger counts than the automaton can hold"
    if _has_group_in_lookbehind(pattern):
        return "a group in a lookbehind"
    return "a test of where the search began" if rx.Distance in kinds_in(pattern) else None


@kept_on_node
def _has_group_in_lookbehind(node: rx.Node) -> bool:
    is_lookbehind = isinstance(node, rx.Look) and node.behind
    return rx.Group in kinds_in(node) and (is_lookbehind or any(map(_has_group_in_lookbehind, rx.children(node))))


def _obstacle(pattern: rx.Node) -> str | None:
    if depth(pattern) > _DEEPEST or unrolled(pattern) > _MOST_UNROLLED:
        return "more nesting or larger counts than `regex` compiles quickly"
    return _disputed_part(pattern)


@kept_on_node
def _disputed_part(node: rx.Node) -> str | None:
    if isinstance(node, rx.Loop) and node.most != 1 and width(node.body).least == 0:
        return "a regex loop over something that can be empty, on which engines differ"
    if isinstance(node, rx.Look) and node.behind and kinds_in(node) & {rx.Atomic, rx.Group}:
        return "a group or an atomic part in a lookbehind, on which engines differ"
    return next(filter(None, map(_disputed_part, rx.children(node))), None)


def is_runnable(pattern: rx.Node) -> bool:
    return _obstacle(pattern) is None


def require_runnable(pattern: rx.Node) -> None:
    if obstacle := _obstacle(pattern):
        raise NoRegex(obstacle)
