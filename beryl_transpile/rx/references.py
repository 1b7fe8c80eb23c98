"""Which group a backreference reads, once several regexes, or copies of one, stand in a single pattern."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import kinds_in


@kept_on_node
def group_names(node: rx.Node) -> frozenset[str]:
    return frozenset([node.name] if isinstance(node, rx.Group) else []).union(*map(group_names, rx.children(node)))


@kept_on_node
def surely_set(node: rx.Node) -> frozenset[str]:
    """The groups that every match sets. Errs towards fewer."""
    inner = [surely_set(child) for child in rx.children(node)]
    match node:
        case rx.Loop(least=0) | rx.Look(negated=True):
            return frozenset()
        case rx.Alt() | rx.IfSet() if inner:
            return frozenset.intersection(*inner)
    return frozenset([node.name] if isinstance(node, rx.Group) else []).union(*inner)


def unused_numbers(pattern: rx.Node) -> Iterator[str]:
    """Names for more numbered groups."""
    return map(str, count(max((int(name) for name in group_names(pattern) if name.isdigit()), default=0) + 1))


def without_unread_numbers(pattern: rx.Node) -> rx.Node:
    if rx.Group not in kinds_in(pattern):
        return pattern
    read = {node.name for node in rx.walk(pattern) if isinstance(node, rx.Backref | rx.IfSet)}

    def rule(node: rx.Node) -> rx.Node:
        return node.body if isinstance(node, rx.Group) and node.name.isdigit() and node.name not in read else node

    return rx.rewrite(pattern, rule)


def with_bound_references(pattern: rx.Node, *, unset_fails: bool) -> rx.Node:
    """Each numbered group gets a number of its own, and stays only if it is read. Raises `NoRegex`.

    Without `unset_fails`, every reference must come after its group on every path.
    """
    return without_unread_numbers(_Binding(pattern, unset_fails).bound(pattern, {}))


class _Binding:
    def __init__(self, pattern: rx.Node, unset_fails: bool) -> None:
        uses = Counter(node.name for node in rx.walk(pattern) if isinstance(node, rx.Group) and node.name.isdigit())
        self.unique = {name for name, times in uses.items() if times == 1}
        self.numbers = unused_numbers(pattern)
        self.unset_fails = unset_fails

    def bound(self, node: rx.Node, current: dict[str, str]) -> rx.Node:
        """`current` maps a number to that of the one group which is sure to have set it last. It is kept up to date."""
        if not kinds_in(node) & {rx.Group, rx.Backref, rx.IfSet}:
            return node
        if isinstance(node, rx.Group) and node.name.isdigit():
            body = self.bound(node.body, current)
            current[node.name] = node.name if node.name in self.unique else next(self.numbers)
            return rx.Group(body, current[node.name])
        if isinstance(node, rx.Backref | rx.IfSet):
            if node.name not in current and not (self.unset_fails and node.name in self.unique):
                raise NoRegex("a reference to a group that may not be set")
            node = replace(node, name=current.get(node.name, node.name))
        if isinstance(node, rx.Loop):
            _forget(current, node)
        match node:
            case rx.Alt() | rx.IfSet() | rx.Loop(least=0) | rx.Look(negated=True):
                rebuilt = rx.rebuilt(node, [self.bound(child, dict(current)) for child in rx.children(node)])
                _forget(current, node)
                return rebuilt
        return rx.rebuilt(node, [self.bound(child, current) for child in rx.children(node)])


def _forget(current: dict[str, str], node: rx.Node) -> None:
    for name in group_names(node):
        current.pop(name, None)
