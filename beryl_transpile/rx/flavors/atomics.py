r"""Atomic parts: dropped where they cannot matter, and put another way for an engine that has none.

[^,]*+,    →  [^,]*,                   (?>.*?ab)  →  (?:(?!ab).)*ab
[0-9]++.   →  [0-9]+(?![0-9]).         (?>a|ab)c  →  (?=(a|ab))\1c
"""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.catalog import PCRE2, Flavor
from beryl_transpile.rx.follow import SURE, UNKNOWN, Follow, is_settled
from beryl_transpile.rx.guards import absent
from beryl_transpile.rx.marks import definition_of
from beryl_transpile.rx.measures import bare, items_of, kinds_in, width
from beryl_transpile.rx.references import group_names, unused_numbers


def with_fewest_atomics(node: rx.Node, flavor: Flavor, follow: Follow = SURE) -> rx.Node:
    if rx.Atomic not in kinds_in(node):
        return node
    match node:
        case rx.Seq():
            items = []
            for item in reversed(node.items):
                items.append(with_fewest_atomics(item, flavor, follow))
                follow = follow.before(items[-1])
            return rx.seq(*reversed(items))
        case rx.Loop() if flavor.lookbehind is None and follow.sure and _is_scattered_run(node.body):
            # An engine that backtracks would give the same answer, but try every choice of repetitions first.
            return replace(node, body=with_fewest_atomics(node.body, flavor))
        case rx.Loop():
            follow = follow.repeating(node)
        case rx.Atomic() if is_settled(node.body, follow):
            return with_fewest_atomics(node.body, flavor, follow)
        case rx.Atomic():
            return rx.atomic(with_fewest_atomics(node.body, flavor))
        case rx.Mark() if flavor is PCRE2 and definition_of(node) is not None:
            follow = UNKNOWN  # One subroutine is to serve wherever the definition is used.
        case rx.Look():
            follow = UNKNOWN if node.behind else SURE
    return rx.rebuilt(node, [with_fewest_atomics(child, flavor, follow) for child in rx.children(node)])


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
        if (spelt := stop_spelt_out(node.body)) is not None:
            return rx.rewrite(spelt, rule)
        name = next(numbers)
        return rx.seq(rx.look(rx.Group(node.body, name)), rx.Backref(name))

    return rx.rewrite(pattern, rule)


def stop_spelt_out(body: rx.Node) -> rx.Node | None:
    """The first solution of a body that opens with a run of characters, with a lookahead to say where the run stops."""
    items = items_of(body)
    index = next((index for index, item in enumerate(items) if rx.atomic(item) is not item), None)
    run = rx.EMPTY if index is None else items[index]
    if (
        index is None
        or not isinstance(run, rx.Loop)
        or width(run.body) != (1, 1)
        or rx.atomic(run.body) is not run.body
    ):
        return None
    before, after = items[:index], rx.seq(*items[index + 1 :])
    if run.lazy and not group_names(run):
        steps = rx.loop(rx.seq(absent(after), run.body), 0, run.most and run.most - run.least)
        return rx.seq(*before, rx.loop(run.body, run.least, run.least), steps, rx.atomic(after))
    if not run.lazy and run.most is None and after == rx.EMPTY:
        return rx.seq(*before, run, absent(run.body))
    return None
