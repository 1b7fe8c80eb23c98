r"""A fused regex as a person would have put it, in any flavour.

(?=.{3})(?!.{4})  →  (?=.{3}\z)        .{2}.*?  →  .{2,}?        (?:a+|)  →  a*
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.follow import cannot_fail
from beryl_transpile.rx.guards import exactly
from beryl_transpile.rx.marks import captured_names
from beryl_transpile.rx.measures import kinds_in, width


def tidied(pattern: rx.Node, keeps: Callable[[rx.Mark], bool]) -> rx.Node:
    """`%` captures become groups. Only the marks that it `keeps` stay."""

    def rule(node: rx.Node) -> rx.Node:
        if not isinstance(node, rx.Mark):
            return _simplified(node)
        body = node.body
        for name in captured_names(node):
            body = rx.Group(body, name)
        return replace(node, body=body) if keeps(node) else body

    return rx.rewrite(pattern, rule)


def _simplified(node: rx.Node) -> rx.Node:
    match node:
        case rx.Gap():
            return node.body
        case rx.Look():
            return _simple_look(replace(node, windowed=False))
        case rx.Atomic() if not width(node).most:
            return _simplified(rx.look(node.body))
        case rx.Seq():
            items: list[rx.Node] = []
            for item in node.items:
                merged = _merged(items[-1], item) if items else None
                items[len(items) - bool(merged) :] = [merged or item]
            return rx.seq(*items)
        case rx.Alt((*options, rx.Seq(()))) if options and width(rx.alt(*options)).least:
            return _optional(rx.alt(*options), lazy=False)
        case rx.Alt((rx.Seq(()), *options)) if options and width(rx.alt(*options)).least:
            return _optional(rx.alt(*options), lazy=True)
    return node


def _optional(body: rx.Node, *, lazy: bool) -> rx.Node:
    if isinstance(body, rx.Loop) and body.least == 1 and body.lazy == lazy:
        return replace(body, least=0)
    return rx.loop(body, 0, 1, lazy)


def _simple_look(look: rx.Look) -> rx.Node:
    match look:
        case rx.Look(rx.ANY, negated=True):
            return rx.START if look.behind else rx.END
        case rx.Look(rx.Look() | rx.Boundary() as inner) if rx.Group not in kinds_in(inner):
            return replace(inner, negated=inner.negated != look.negated)
        case rx.Look(rx.Edge() as edge, negated=False):
            return edge
        case rx.Look(behind=False):
            return rx.look(_ending_ahead(look.body), negated=look.negated)
    return look


def _ending_ahead(body: rx.Node) -> rx.Node:
    """What ends a lookahead need not be one itself."""
    match body:
        case rx.Look(behind=False, negated=False):
            return body.body
        case rx.Alt():
            return rx.alt(*map(_ending_ahead, body.options))
        case rx.Seq((*items, last)) if cannot_fail(last) and not kinds_in(last) & {rx.Group, rx.Mark}:
            return _ending_ahead(rx.seq(*items))
        case rx.Seq((*items, last)):
            return _simplified(rx.seq(*items, _ending_ahead(last)))
    return body


def _merged(first: rx.Node, second: rx.Node) -> rx.Node | None:
    """One node for two neighbours, where there is one."""
    if first == second and width(first).most == 0 and not kinds_in(first) & {rx.Group, rx.Mark}:
        return first
    if first == rx.look(second) and rx.Group not in kinds_in(second):
        return second
    if isinstance(first, rx.Look) and second == rx.Distance(0, 0):
        return rx.seq(second, first)  # The cheaper test first.
    match first:
        case rx.Look(ahead, behind=False, negated=False):
            count = width(ahead).least
            if (ahead, second) == (exactly(count), rx.look(exactly(count + 1), negated=True)):
                return rx.look(rx.seq(ahead, rx.END))
    least, most = width(second)
    to_the_end = (rx.look(rx.seq(exactly(least), rx.END)), rx.look(exactly(least + 1), negated=True))
    if least == most > 0 and first in to_the_end:
        return rx.seq(second, rx.END)
    one, other = (item if isinstance(item, rx.Loop) else rx.Loop(item, 1, 1) for item in (first, second))
    if one.body != other.body or kinds_in(one.body) != {rx.Chars}:
        return None
    if one.least != one.most and other.least != other.most and one.lazy != other.lazy:
        return None
    longest = None if one.most is None or other.most is None else one.most + other.most
    return rx.loop(one.body, one.least + other.least, longest, one.lazy or other.lazy)
