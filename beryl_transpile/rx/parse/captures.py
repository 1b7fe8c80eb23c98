"""The numbers and names of a pattern's groups."""

from __future__ import annotations

from dataclasses import dataclass, field

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.parse.dialect import Mode


@dataclass
class Captures:
    """A reference may come before its group, so a pattern with one is read twice; `whole` is the first reading."""

    whole: Captures | None = None
    last: int = 0
    names: dict[int, str] = field(default_factory=dict)
    numbers: dict[str, list[int]] = field(default_factory=dict)
    # Where the body of the first group of each number starts, and the mode there.
    bodies: dict[int, tuple[int, Mode]] = field(default_factory=dict)
    open: list[int] = field(default_factory=list)
    needs_whole: bool = False

    def name(self, number: int, name: str) -> None:
        if number not in self.names:
            self.names[number] = name
            self.numbers.setdefault(name, []).append(number)


def references(node: rx.Node) -> set[str]:
    """The groups that the node refers to."""
    return {part.name for part in rx.walk(node) if isinstance(part, rx.Backref | rx.IfSet)}


def groups(node: rx.Node) -> set[str]:
    """The numbers and names of the groups in the node."""
    return {part.name for part in rx.walk(node) if isinstance(part, rx.Group)}


def keeping_groups(node: rx.Node, kept: set[str]) -> rx.Node:
    """The node with every other group replaced by its body."""
    return rx.rewrite(node, lambda part: part.body if isinstance(part, rx.Group) and part.name not in kept else part)


def without_dead_references(node: rx.Node) -> rx.Node:
    """A group that was simplified away, as in `(a){0}`, is never set."""
    dead = references(node) - groups(node)

    def unset(part: rx.Node) -> rx.Node:
        if isinstance(part, rx.Backref | rx.IfSet) and part.name in dead:
            return part.no if isinstance(part, rx.IfSet) else rx.FAIL
        return part

    while dead:
        node = rx.rewrite(node, unset)
        dead = references(node) - groups(node)
    return node
