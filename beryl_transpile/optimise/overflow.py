r"""A test of whether a try at one place would meet a run so long that the engine could be slow on it.

%\([^)]*\)s        %\([^)]{600}
"""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.cost import Tameness
from beryl_transpile.rx.follow import UNKNOWN, are_exclusive
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import all_characters, first_characters, is_run, width

_LONGEST_STEP = 12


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
            own = (_going_on(node, most) for run, most in tame if run == chars and width(node).most > most)
            return rx.alt(*own, rx.seq(rx.loop(node.body, 0, node.most and node.most - 1), overflow(node.body, tame)))
        case rx.Look(behind=True) if overflow(node.body, tame) != rx.FAIL:
            raise NoRegex("a long run in a lookbehind")
    return rx.alt(*(overflow(child, tame) for child in rx.children(node)))


def _going_on(loop: rx.Loop, length: int) -> rx.Node:
    r"""Matches wherever the loop can take so many characters.

    `(?:\\.|[^"\\]+)*` can hold any character, and still stops at a quote. So it is followed in short steps.
    """
    body = loop.body.body if isinstance(loop.body, rx.Atomic) else loop.body
    if isinstance(body, rx.Alt) and width(body).least and are_exclusive(body.options, UNKNOWN):
        steps = [
            rx.atomic(rx.loop(rx.chars(first_characters(option)), 1, _LONGEST_STEP)) if is_run(option) else option
            for option in body.options
        ]
        if all(rx.atomic(step) is step and width(step).most <= _LONGEST_STEP for step in steps):
            return rx.loop(rx.alt(*steps), length // _LONGEST_STEP, length // _LONGEST_STEP)
    return rx.loop(rx.chars(all_characters(loop)), length, length)
