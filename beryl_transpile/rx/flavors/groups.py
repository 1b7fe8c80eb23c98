"""Groups that hold what Beryl's captures do: the last assignment wins, and an earlier repetition's is kept."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import regex

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.catalog import JS, PCRE2, POSTGRES, Flavor
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import kinds_in, width
from beryl_transpile.rx.references import group_names, surely_set, with_bound_references

_LONGEST_NAME_IN_PCRE2 = 32


def with_sayable_groups(pattern: rx.Node, flavor: Flavor, exact: bool = True) -> rx.Node:
    def check(node: rx.Node) -> rx.Node:
        if isinstance(node, rx.Group) and not (node.name.isdigit() or _can_name_a_group(node.name, flavor)):
            raise NoRegex(f"the name `{node.name}`, which {flavor.title} cannot give to a group")
        if isinstance(node, rx.Loop) and node.most != 1 and flavor in (JS, POSTGRES) and exact:
            forgotten = {name for name in group_names(node) - surely_set(node.body) if not name.isdigit()}
            if forgotten:
                raise NoRegex(f"the capture %{min(forgotten)}, which {flavor.title} forgets at each repetition")
        if isinstance(node, rx.Look) and flavor is POSTGRES and group_names(node):
            raise flavor.lacks(f"the capture %{min(group_names(node))} in a lookaround")
        return node

    bound = with_bound_references(pattern, unset_fails=flavor is not JS)
    return rx.rewrite(_with_names_for_numbers(rx.rewrite(_without_overwritten(bound), _hoisted)), check)


def _can_name_a_group(name: str, flavor: Flavor) -> bool:
    fits = flavor is not PCRE2 or len(name.encode()) <= _LONGEST_NAME_IN_PCRE2
    return fits and name.isidentifier() and regex.fullmatch(r"[\p{L}\p{Nd}_]+", name) is not None


def _without_overwritten(node: rx.Node, later: frozenset[str] = frozenset()) -> rx.Node:
    """`later` holds the names that are sure to be assigned again."""
    if rx.Group not in kinds_in(node):
        return node
    if isinstance(node, rx.Seq):
        items = []
        for item in reversed(node.items):
            items.append(_without_overwritten(item, later))
            later |= surely_set(item)
        return rx.seq(*reversed(items))
    if isinstance(node, rx.Group) and not node.name.isdigit():
        body = _without_overwritten(node.body, later | {node.name})
        return body if node.name in later else replace(node, body=body)
    if isinstance(node, rx.Look) and node.negated:
        later |= group_names(node)
    return rx.rebuilt(node, [_without_overwritten(child, later) for child in rx.children(node)])


def _hoisted(node: rx.Node) -> rx.Node:
    """`(?<x>a)|(?<x>b)` is `(?<x>a|b)`."""
    if not isinstance(node, rx.Alt) or not node.options:
        return node
    for name in _enclosing_names(node.options[0]):
        is_alone = sum(isinstance(part, rx.Group) and part.name == name for part in rx.walk(node)) == len(node.options)
        if is_alone and all(name in _enclosing_names(option) for option in node.options):
            options = (_without_overwritten(option, frozenset({name})) for option in node.options)
            return rx.Group(_hoisted(rx.alt(*options)), name)
    return node


def _enclosing_names(node: rx.Node) -> list[str]:
    """The captures that hold all that the node consumes."""
    if isinstance(node, rx.Seq) and rx.Keep not in kinds_in(node):
        solid = [item for item in node.items if width(item).most]
        return [name for item in solid or node.items for name in _enclosing_names(item)] if len(solid) <= 1 else []
    own = [node.name] if isinstance(node, rx.Group) and not node.name.isdigit() else []
    return own + _enclosing_names(node.body) if isinstance(node, rx.Group | rx.Mark) else []


def group_numbers(pattern: rx.Node, flavor: Flavor) -> dict[str, int]:
    return {name: number for number, name in enumerate(_in_order(pattern, flavor), 1)}


def _in_order(node: rx.Node, flavor: Flavor) -> list[str]:
    """In a branch reset, a new name goes before the next one that an earlier branch has too."""
    names = [node.name] if isinstance(node, rx.Group) else []
    known = set(names)
    resets = isinstance(node, rx.Alt) and flavor.shared_names == "branches"
    for child in rx.children(node) if group_names(node) else ():
        place = len(names)
        for name in reversed(_in_order(child, flavor)):
            if name not in known:
                names.insert(place, name)
                known.add(name)
            elif resets:
                place = names.index(name)
    return names


def _with_names_for_numbers(pattern: rx.Node) -> rx.Node:
    """A regex's named group is also a numbered one. Where the name is unique, references can use it."""
    groups = [node for node in rx.walk(pattern) if isinstance(node, rx.Group)]
    uses = Counter(group.name for group in groups)
    names = {}
    for outer in groups:
        if isinstance(outer.body, rx.Group):
            name, number = sorted((outer.name, outer.body.name), key=str.isdigit)
            if number.isdigit() and not name.isdigit() and uses[name] == 1:
                names[number] = name

    def rule(node: rx.Node) -> rx.Node:
        if isinstance(node, rx.Group | rx.Backref | rx.IfSet) and node.name in names:
            return node.body if isinstance(node, rx.Group) else replace(node, name=names[node.name])
        return node

    return rx.rewrite(pattern, rule)
