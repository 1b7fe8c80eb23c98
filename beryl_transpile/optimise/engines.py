"""Which of Python's regex engines runs a pattern."""

from __future__ import annotations

from beryl_transpile.caching import kept_on_node
from beryl_transpile.plan.literals import required_texts
from beryl_transpile.plan.searching import Compiled
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ASCII_WORD
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, depth, first_characters, items_of, kinds_in, unrolled, width
from beryl_transpile.rx.rewrites import (
    has_long_group_loop,
    is_sparse,
    with_batched_loops,
    with_first_character_apart,
    with_lazy_runs_sped,
    with_literal_first,
    with_one_sided_boundaries,
    with_possessive_runs,
)

# `regex` parses by recursion, and writes out the minimum count of every quantifier.
_DEEPEST = 60
_MOST_UNROLLED = 5_000
_MOST_RANGES_FOR_RE = 40
# From this length on `regex` skips through text faster than `re` steps through it.
_LONG_LITERAL = 8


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


def for_one_place(pattern: rx.Node) -> Compiled:
    """`re` starts up several times faster, so it runs whatever it can."""
    if not fits_re(pattern):
        return for_regex(pattern)
    pattern = with_lazy_runs_sped(pattern)
    if rx.Atomic in kinds_in(pattern) or has_long_group_loop(pattern):
        return Compiled(with_possessive_runs(pattern), "possessive_re")
    return Compiled(pattern, "re")


def for_searching(pattern: rx.Node, *, long_text: bool) -> Compiled:
    """`regex` skips faster to a caseless or long literal, and to one at a bounded distance."""
    pattern = with_literal_first(pattern)
    items = [item for item in items_of(bare(pattern)) if width(item).most]
    head = items[0] if items else rx.EMPTY
    if isinstance(head, rx.Text):
        skips = len(head.text) > 1 if head.caseless else long_text and len(head.text) >= _LONG_LITERAL
    else:
        literal = next((index for index, item in enumerate(items) if required_texts(item)), None)
        before = width(rx.seq(*items[:literal]))
        skips = literal is not None and (before.most < _LONG_LITERAL or (long_text and before.is_fixed))
        # It passes over text ten times as fast to one range of characters, but not to several.
        starts = first_characters(pattern)
        skips = skips or (long_text and len(starts.ranges) == 1 and is_sparse(starts) and _opens_with_class(head))
        # `re` skips to a choice only if each option opens with one plain character.
        skips = skips or (long_text and isinstance(head, rx.Alt) and _has_rare_starts(head, pattern))
    # Such a loop takes memory in `regex`, which is worth it only where `re` has nothing to skip to.
    is_worthwhile = not has_long_group_loop(pattern) or not width(head).least
    if (skips and is_worthwhile) or not fits_re(pattern):
        return for_regex(pattern)
    return for_one_place(with_first_character_apart(pattern))


def _opens_with_class(head: rx.Node) -> bool:
    loop = head.body if isinstance(head, rx.Atomic) else head
    return isinstance(loop.body if isinstance(loop, rx.Loop) and loop.least else loop, rx.Chars)


def _has_rare_starts(choice: rx.Alt, pattern: rx.Node) -> bool:
    starts, written = first_characters(choice), items_of(pattern)[0]
    heads = (items_of(option)[:1] for option in (written if isinstance(written, rx.Alt) else choice).options)
    is_plain = all(isinstance(head, rx.Text) and not head.caseless for (head,) in filter(None, heads))
    return not is_plain and is_sparse(starts) and not starts.overlaps(ASCII_WORD)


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
