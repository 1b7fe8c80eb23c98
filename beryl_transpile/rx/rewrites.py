"""Rewrites that make a regex faster and leave its first solution as it was."""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import is_long, start_guard
from beryl_transpile.rx.follow import SURE, Follow, is_settled
from beryl_transpile.rx.measures import bare, items_of, width

_REPETITIONS_AT_A_TIME = 1_000


def with_possessive_runs(node: rx.Node, follow: Follow = SURE) -> rx.Node:
    """`[0-9]+,` becomes `[0-9]++,`: what the run could give back, nothing that follows could use."""
    match node:
        case rx.Seq():
            items = []
            for item in reversed(node.items):
                items.append(with_possessive_runs(item, follow))
                follow = follow.before(item)
            return rx.seq(*reversed(items))
        case rx.Loop():
            loop = replace(node, body=with_possessive_runs(node.body, follow.repeating(node)))
            # An engine's possessive loop may not go back into a repetition to reach the least count.
            is_safe = is_settled(node, follow) and (node.least <= 1 or is_settled(node.body, Follow()))
            # A run that is never asked to give back gains nothing, and being possessive has a cost of its own.
            is_useful = is_long(node) and not node.lazy and (not follow.sure or _is_long_group_loop(node))
            return rx.Atomic(loop) if is_safe and is_useful else loop
        case rx.Atomic():
            body = with_possessive_runs(node.body)
            return body if isinstance(body, rx.Atomic) else rx.Atomic(body)
        case rx.Alt() | rx.Group() | rx.Gap() | rx.Mark():
            return rx.rebuilt(node, [with_possessive_runs(child, follow) for child in rx.children(node)])
    return node


def has_long_group_loop(pattern: rx.Node) -> bool:
    """An engine keeps a record of each repetition of such a loop."""
    return any(_is_long_group_loop(part) for part in rx.walk(pattern))


def _is_long_group_loop(node: rx.Node) -> bool:
    return isinstance(node, rx.Loop) and node.most is None and rx.single_char(bare(node.body)) is None


def with_batched_loops(pattern: rx.Node) -> rx.Node:
    """`(?:ab)++` becomes `(?:(?:ab){1,1000}+)++`, so that `regex` drops most of its records as it goes."""

    def rule(node: rx.Node) -> rx.Node:
        match node:
            case rx.Atomic(rx.Loop(least=0 | 1, lazy=False) as loop) if _is_long_group_loop(loop):
                return rx.Atomic(replace(loop, body=rx.Atomic(rx.Loop(loop.body, 1, _REPETITIONS_AT_A_TIME))))
        return node

    return rx.rewrite(pattern, rule)


def leading_run(pattern: rx.Node) -> rx.Loop | None:
    """The unbounded run of one class of characters that a pattern opens with."""
    head = (items_of(bare(pattern)) or (rx.EMPTY,))[0]
    if isinstance(head, rx.Atomic) and isinstance(head.body, rx.Loop) and not head.body.lazy:
        head = head.body
    return head if isinstance(head, rx.Loop) and head.most is None and rx.single_char(head.body) else None


def with_start_guard(pattern: rx.Node) -> rx.Node:
    """`[a-z]+@` is tried only where a run of letters starts: a match from inside the run is one from its start too."""
    run = leading_run(pattern)
    members = run and rx.single_char(run.body)
    return rx.seq(start_guard(members), pattern) if members else pattern


def with_first_character_apart(pattern: rx.Node) -> rx.Node:
    """`[0-9]{1,3}` becomes `[0-9][0-9]{0,2}`: `re` skips ahead to a plain first character, not to a loop's."""
    head, *rest = items_of(pattern) or (rx.EMPTY,)
    if isinstance(head, rx.Group):
        return rx.seq(replace(head, body=with_first_character_apart(head.body)), *rest)
    loop = head.body if isinstance(head, rx.Atomic) else head
    if not (isinstance(loop, rx.Loop) and loop.least and isinstance(loop.body, rx.Chars | rx.Text)):
        return pattern
    others = rx.loop(loop.body, loop.least - 1, loop.most and loop.most - 1, loop.lazy)
    return rx.seq(loop.body, others if loop is head else rx.atomic(others), *rest)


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
