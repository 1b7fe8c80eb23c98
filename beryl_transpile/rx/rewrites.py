"""Rewrites that make a regex faster and leave its first solution as it was."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.follow import SURE, Follow, is_settled
from beryl_transpile.rx.measures import (
    all_characters,
    bare,
    first_characters,
    has_lazy_loop,
    has_long_part,
    is_long,
    items_of,
    kinds_in,
    last_characters,
    width,
    written_size,
)

_REPETITIONS_AT_A_TIME = 1_000
_MOST_CHARACTERS_SKIPPED_TO = 40
_LARGEST_COPIED = 20
_FILLING = CharSet.of(" etaoin")


def _with_loops(
    pattern: rx.Node,
    last: Follow,
    concerns: Callable[[rx.Node], bool],
    rule: Callable[[rx.Loop, rx.Loop, Follow], rx.Node],
) -> rx.Node:
    """`rule` is given each loop outside a lookaround: as it was, with its body rewritten, and what follows it.

    A part is passed over unless the rule `concerns` some loop in it.
    """

    def visit(node: rx.Node, follow: Follow) -> rx.Node:
        match node if concerns(node) else None:
            case rx.Seq(items):
                visited = []
                for item in reversed(items):
                    visited.append(visit(item, follow))
                    follow = follow.before(item)
                return rx.rebuilt(node, reversed(visited))
            case rx.Loop() as loop:
                body = visit(loop.body, follow.repeating(loop))
                return rule(loop, loop if body is loop.body else replace(loop, body=body), follow)
            case rx.Atomic(body):
                return rx.rebuilt(node, [visit(body, SURE)])
            case rx.Alt() | rx.Group() | rx.Gap() | rx.Mark():
                return rx.rebuilt(node, [visit(child, follow) for child in rx.children(node)])
        return node

    return visit(pattern, last)


@kept_on_node
def with_possessive_runs(pattern: rx.Node) -> rx.Node:
    """`[0-9]+,` becomes `[0-9]++,`: what the run could give back, nothing that follows could use."""

    def rule(node: rx.Loop, loop: rx.Loop, follow: Follow) -> rx.Node:
        # An engine's possessive loop may not go back into a repetition to reach the least count.
        is_safe = is_settled(node, follow) and (node.least <= 1 or is_settled(node.body, Follow()))
        # A run that is never asked to give back gains nothing, and being possessive has a cost of its own.
        is_useful = is_long(node) and not node.lazy and (not follow.sure or _is_long_group_loop(node))
        return rx.Atomic(loop) if is_safe and is_useful else loop

    return _with_loops(pattern, SURE, has_long_part, rule)


def with_greedy_runs(pattern: rx.Node, follow: Follow = SURE) -> rx.Node:
    r"""`[^;]*?;x` becomes `[^;]*;x`, and `.*?;` at the end `[^;\n]*;`: engines take a greedy run in one go."""

    def rule(node: rx.Loop, loop: rx.Loop, follow: Follow) -> rx.Node:
        if node.lazy and node.least == 0 and follow.first_suffices and (members := rx.single_char(node.body)):
            return rx.loop(rx.chars(members - follow.first), 0, node.most)
        stops_once = width(node.body).least and not (follow.sure or first_characters(node).overlaps(follow.first))
        return replace(loop, lazy=False) if stops_once and loop.lazy else loop

    return _with_loops(pattern, follow, has_lazy_loop, rule)


def with_atomic_fields(pattern: rx.Node) -> rx.Node:
    """`(?:a|ab|b){1,9};` becomes `(?>(?:a|ab|b){1,9}(?![^;]));`: all ways that can go on end at the same place."""
    items, follow = [], SURE
    for item in reversed(items_of(pattern)):
        is_field = not (is_long(item) or all_characters(item).overlaps(follow.first) or is_settled(item, follow))
        items.append(rx.atomic(rx.seq(item, rx.look(rx.chars(~follow.first), negated=True))) if is_field else item)
        follow = follow.before(item)
    return rx.rebuilt(pattern, reversed(items)) if isinstance(pattern, rx.Seq) else pattern


@kept_on_node
def with_one_sided_boundaries(pattern: rx.Node) -> rx.Node:
    r"""`\b\w+\b` becomes `(?<!\w)\w+(?!\w)`: where one side of a boundary is known, only the other is tested."""

    def one_sided(items: tuple[rx.Node, ...], index: int) -> rx.Node:
        if isinstance(boundary := items[index], rx.Boundary):
            after, before = rx.Seq(items[index + 1 :]), rx.Seq(items[:index])
            for side, chars in ((after, first_characters(after)), (before, last_characters(before))):
                if width(side).least and ((is_word := chars <= boundary.word) or not chars.overlaps(boundary.word)):
                    return rx.look(rx.chars(boundary.word), behind=side is after, negated=is_word != boundary.negated)
        return boundary

    def rule(node: rx.Node) -> rx.Node:
        is_affected = isinstance(node, rx.Seq) and any(isinstance(item, rx.Boundary) for item in node.items)
        items = items_of(node)
        return rx.seq(*(one_sided(items, index) for index in range(len(items)))) if is_affected else node

    return rx.rewrite(pattern, rule) if rx.Boundary in kinds_in(pattern) else pattern


@kept_on_node
def has_long_group_loop(pattern: rx.Node) -> bool:
    """An engine keeps a record of each repetition of such a loop."""
    return _is_long_group_loop(pattern) or any(map(has_long_group_loop, rx.children(pattern)))


def _is_long_group_loop(node: rx.Node) -> bool:
    return isinstance(node, rx.Loop) and node.most is None and rx.single_char(bare(node.body)) is None


def with_batched_loops(pattern: rx.Node) -> rx.Node:
    """`(?:ab)++` becomes `(?:(?:ab){1,1000}+)++`, so that `regex` drops most of its records as it goes."""

    def rule(node: rx.Node) -> rx.Node:
        match node:
            case rx.Atomic(rx.Loop(least=0 | 1, lazy=False) as loop) if _is_long_group_loop(loop):
                return rx.Atomic(replace(loop, body=rx.Atomic(rx.Loop(loop.body, 1, _REPETITIONS_AT_A_TIME))))
        return node

    return rx.rewrite(pattern, rule) if has_long_group_loop(pattern) else pattern


def with_first_character_apart(pattern: rx.Node) -> rx.Node:
    """`[0-9]{1,3}` becomes `[0-9][0-9]{0,2}`: `re` skips ahead to a plain first character, not to a loop's."""
    head, *rest = items_of(pattern) or (rx.EMPTY,)
    if isinstance(head, rx.Group):
        return rx.seq(replace(head, body=with_first_character_apart(head.body)), *rest)
    loop = head.body if isinstance(head, rx.Atomic) else head
    if not (isinstance(loop, rx.Loop) and loop.least and len(first_characters(loop)) <= _MOST_CHARACTERS_SKIPPED_TO):
        return pattern
    if not isinstance(loop.body, rx.Chars | rx.Text):
        can_be_copied = loop is head and rx.Group not in kinds_in(loop) and written_size(loop) <= _LARGEST_COPIED
        if not (can_be_copied and isinstance(items_of(loop.body)[0], rx.Chars | rx.Text)):
            return pattern
    others = rx.loop(loop.body, loop.least - 1, loop.most and loop.most - 1, loop.lazy)
    return rx.seq(loop.body, others if loop is head else rx.atomic(others), *rest)


@kept_on_node
def with_literal_first(pattern: rx.Node) -> rx.Node:
    r"""`\bword` becomes `word(?<!\wword)`: an engine skips ahead to a literal, or a class, only if that comes first."""
    items = items_of(pattern)
    count = next((index for index, item in enumerate(items) if not isinstance(item, rx.Look | rx.Boundary)), 0)
    if not count or any(kinds_in(test) & {rx.Group, rx.Atomic, rx.Loop} for test in items[:count]):
        return pattern
    return _with_tests_after_its_head(items[:count], rx.seq(*items[count:])) or pattern


def _with_tests_after_its_head(tests: tuple[rx.Node, ...], node: rx.Node) -> rx.Node | None:
    head, *rest = items_of(node) or (rx.EMPTY,)
    if isinstance(head, rx.Group):
        inner = _with_tests_after_its_head(tests, head.body)
        return inner and rx.seq(replace(head, body=inner), *rest)
    if not isinstance(head, rx.Text):
        head, *rest = items_of(with_first_character_apart(node)) or (rx.EMPTY,)
        if not isinstance(head, rx.Text | rx.Chars) or not _is_sparse(first_characters(head)):
            return None
    match items_of(tested := with_one_sided_boundaries(rx.seq(*tests, head))):
        case (rx.Look(behind=True) as look, _) if rx.single_char(look.body) is not None:
            return rx.seq(head, replace(look, body=rx.seq(look.body, head)), *rest)
    return rx.seq(head, rx.look(tested, behind=True), *rest)


def _is_sparse(chars: CharSet) -> bool:
    """A guess that most of a text is other characters."""
    return len(chars) <= _MOST_CHARACTERS_SKIPPED_TO and not chars.overlaps(_FILLING)


def shortest_test(pattern: rx.Node) -> rx.Node:
    """Matches at the same starts, without running on through a final loop."""
    items = list(items_of(pattern))
    while items and isinstance(loop := items[-1].body if isinstance(items[-1], rx.Atomic) else items[-1], rx.Loop):
        items.pop()
        if loop.least:
            return rx.seq(*items, rx.loop(loop.body, loop.least, loop.least))
    return rx.seq(*items)


def bounded_prefix(pattern: rx.Node) -> rx.Node:
    """Matches wherever the pattern does, and perhaps elsewhere, after a bounded look."""
    if not any(is_long(part) for part in rx.walk(pattern)):
        return pattern
    match pattern:
        case rx.Seq():
            whole = [item for item in pattern.items if not isinstance(item, rx.Look) or bounded_prefix(item) is item]
            cut = next((index for index, item in enumerate(whole) if bounded_prefix(item) is not item), len(whole))
            return rx.seq(*whole[:cut], *map(bounded_prefix, whole[cut : cut + 1]))
        case rx.Alt():
            return rx.alt(*map(bounded_prefix, pattern.options))
        case rx.Atomic():
            return bounded_prefix(pattern.body)
        case rx.Loop() if width(pattern).least:
            return bounded_prefix(pattern.body)
    return rx.EMPTY
