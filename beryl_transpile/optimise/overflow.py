r"""A test of whether a try at one place would meet a run so long that the engine could be slow on it.

%\([^)]*\)s        %\([^)]{600}
"""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import Tameness
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import all_characters, width


def overflow(node: rx.Node, tame: Tameness) -> rx.Node:
    """Each part is tested before it is run, so the test itself meets no such run. Raises `NoRegex`."""
    match node:
        case rx.Seq():
            rest: rx.Node = rx.FAIL
            for item in reversed(node.items):
                rest = rx.alt(overflow(item, tame), rx.seq(item, rest))
            return rest
        case rx.Loop():
            chars = all_characters(node)
            own = (
                rx.loop(rx.chars(chars), most, most) for run, most in tame if run == chars and width(node).most > most
            )
            return rx.alt(*own, rx.seq(rx.loop(node.body, 0, node.most and node.most - 1), overflow(node.body, tame)))
        case rx.Look(behind=True) if overflow(node.body, tame) != rx.FAIL:
            raise NoRegex("a long run in a lookbehind")
    return rx.alt(*(overflow(child, tame) for child in rx.children(node)))
