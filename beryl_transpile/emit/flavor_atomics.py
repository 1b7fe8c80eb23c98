r"""Atomic parts: dropped where they cannot matter, and put another way for an engine that has none.

[^,]*+,  →  [^,]*,        [0-9]++.  →  [0-9]+(?![0-9]).        (?>a|ab)c  →  (?=(a|ab))\1c
"""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.emit.flavors import Flavor
from beryl_transpile.ir import rx
from beryl_transpile.ir.follow import SURE, UNKNOWN, Follow, is_settled
from beryl_transpile.ir.guards import rewritten, with_each_child
from beryl_transpile.ir.measures import bare, items_of, kinds_in, width
from beryl_transpile.ir.references import unused_numbers


def with_fewest_atomics(node: rx.Node, follow: Follow = SURE) -> rx.Node:
    if rx.Atomic not in kinds_in(node):
        return node
    match node:
        case rx.Seq():
            items = []
            for item in reversed(node.items):
                items.append(with_fewest_atomics(item, follow))
                follow = follow.before(items[-1])
            return rx.seq(*reversed(items))
        case rx.Loop() if follow.sure and _is_scattered_run(node.body):
            return replace(node, body=with_fewest_atomics(node.body))
        case rx.Loop():
            follow = follow.repeating(node)
        case rx.Atomic() if is_settled(node.body, follow):
            return with_fewest_atomics(node.body, follow)
        case rx.Atomic():
            return rx.atomic(with_fewest_atomics(node.body))
        case rx.Look():
            follow = UNKNOWN if node.behind else SURE
    return with_each_child(node, lambda child: with_fewest_atomics(child, follow))


def _is_scattered_run(body: rx.Node) -> bool:
    """`(?>.*?ab)`: of texts with one length the leftmost leaves most room, so moving it never gains a repetition."""
    match bare(body):
        case rx.Atomic(rx.Seq((rx.Loop(rx.ANY, 0, None, lazy=True), *sought))):
            return width(rx.seq(*sought)).is_fixed and rx.Backref not in kinds_in(body)
    return False


def without_atomics(pattern: rx.Node, flavor: Flavor) -> rx.Node:
    numbers = unused_numbers(pattern)

    def rule(node: rx.Node) -> rx.Node:
        if not isinstance(node, rx.Atomic):
            return node
        if flavor.lookbehind is None:
            raise flavor.lacks("a part that gives nothing back")
        *before, last = items_of(node.body) or (rx.EMPTY,)
        is_run = isinstance(last, rx.Loop) and last.most is None and not last.lazy and rx.single_char(bare(last.body))
        if is_run and isinstance(last, rx.Loop) and is_settled(rx.seq(*before), UNKNOWN):
            return rx.seq(node.body, rx.look(bare(last.body), negated=True))
        name = next(numbers)
        return rx.seq(rx.look(rx.Group(node.body, name)), rx.Backref(name))

    return rewritten(pattern, rule)
