"""Quantifiers that an engine would refuse, or would read another way.

(?:a*)*  →  (?:a+)*        a{70000}  →  a{65535}a{4465}
"""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.emptiness import Emptiness, is_always_possible
from beryl_transpile.rx.flavors.catalog import JS, PCRE2, Flavor
from beryl_transpile.rx.follow import UNKNOWN, is_settled
from beryl_transpile.rx.guards import non_empty
from beryl_transpile.rx.measures import kinds_in

_LARGEST_COUNT = 65_535


def with_sayable_loops(pattern: rx.Node, flavor: Flavor) -> rx.Node:
    emptiness = Emptiness(pattern)

    def rule(node: rx.Node) -> rx.Node:
        if not isinstance(node, rx.Loop):
            return node
        if flavor is PCRE2:
            return _in_blocks(node) if max(node.least, node.most or 0) > _LARGEST_COUNT else node
        if node.least == node.most or not emptiness.is_possible(node.body):
            return node
        # A regex's loop counts an empty repetition as PCRE2 does; each other engine has a rule of its own.
        if node.most == 1:
            options = (rx.EMPTY, node.body) if node.lazy else (node.body, rx.EMPTY)
            return rx.Alt(options) if flavor is JS else node
        is_harmless = emptiness.comes_last(node.body) and (not node.least or is_always_possible(node.body))
        if not is_harmless or node.lazy or rx.Group in kinds_in(node):
            raise flavor.lacks("a regex loop over something that can be empty")
        return rx.loop(non_empty(node.body), 0, node.most)

    return rx.rewrite(pattern, rule)


def _in_blocks(loop: rx.Loop) -> rx.Node:
    """Whole blocks and a remainder, so that each count is still reached in one way only."""
    body, lazy = loop.body, loop.lazy
    block = rx.loop(body, _LARGEST_COUNT, _LARGEST_COUNT)
    blocks, rest = divmod(loop.least, _LARGEST_COUNT)
    required = rx.loop(block, blocks, blocks)
    if loop.most is None or loop.most - loop.least + rest <= _LARGEST_COUNT:
        return rx.seq(required, rx.loop(body, rest, loop.most and loop.most - loop.least + rest, lazy))
    if not is_settled(body, UNKNOWN):
        raise PCRE2.lacks(f"a count above {_LARGEST_COUNT:,}")
    more, last = divmod(loop.most - loop.least, _LARGEST_COUNT)
    options = [rx.seq(rx.loop(block, more, more), rx.loop(body, 0, last, lazy))]
    if more:
        options.append(rx.seq(rx.loop(block, 0, more - 1, lazy), rx.loop(body, 0, _LARGEST_COUNT - 1, lazy)))
    return rx.seq(required, rx.loop(body, rest, rest), rx.alt(*(reversed(options) if lazy else options)))
