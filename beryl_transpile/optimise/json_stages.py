"""A program that is regular but for its `json` fields, cut after each: the `stages` of the runtime's `JsonProgram`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.composition import chain
from beryl_transpile.plan.facts import facts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.guards import NoRegex

# With the second character, the `[INFO]` before a value is passed over.
_ARRAY = rx.seq(rx.text("["), rx.chars(CharSet.of(' \t\r\n[]{"-0123456789tfn')))
_OPENING = plan.Leaf(rx.look(rx.alt(_ARRAY, rx.seq(rx.text("{"), rx.chars(CharSet.of(' \t\r\n"}'))))))


def cut_after_json(root: plan.Node) -> Iterator[tuple[plan.Node, str | None]]:
    """Each part, in which the field that ends it captures only where it starts, and that field. Raises `NoRegex`."""
    nodes = list(plan.walk(root))
    if not (isinstance(root, plan.Search) and any(map(_is_json, nodes))):
        return
    known = facts(root.body)
    if not (known.pure and known.gapless and known.starts) or any(isinstance(node, plan.Window) for node in nodes):
        raise NoRegex("more than a chain")
    members: list[plan.Node] = []
    for member in _members(root.body):
        fields = [node.source for node in plan.walk(member) if _is_json(node) and isinstance(node, plan.Instruction)]
        members.append(_opened(member))
        if fields:
            if len(fields) > 1 or not (fields[0] and fields[0].captures):
                raise NoRegex("a json field without a name of its own")
            yield chain(members), fields[0].captures[0].name
            members = []
    if members:
        yield chain(members), None


def _is_json(node: plan.Node) -> bool:
    return isinstance(node, plan.Instruction) and isinstance(node.body, plan.Json)


def _only_wraps(node: plan.Node) -> bool:
    return isinstance(node, plan.Instruction) and not (node.source and node.source.captures)


def _members(node: plan.Node) -> list[plan.Node]:
    is_above = not _is_json(node) and any(map(_is_json, plan.walk(node)))
    if is_above and (isinstance(node, plan.Chain) or _only_wraps(node)):
        return [member for child in plan.children(node) for member in _members(child)]
    return [node]


def _opened(node: plan.Node) -> plan.Node:
    """Where nothing in the node follows a `json` field, it stops at its bracket. Any other stays, and is no regex."""
    if isinstance(node, plan.Instruction) and node.source and _is_json(node):
        captures = tuple(model.Capture("@", capture.name) for capture in node.source.captures)
        return replace(node, body=_OPENING, source=replace(node.source, captures=captures))
    if isinstance(node, plan.Or):
        return plan.with_children(node, list(map(_opened, node.members)))
    if isinstance(node, plan.Chain) or _only_wraps(node):
        *others, last = plan.children(node)
        return plan.with_children(node, [*others, _opened(last)])
    return node
