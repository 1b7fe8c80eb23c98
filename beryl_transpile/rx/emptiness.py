"""Where a regex and Beryl part ways: a regex counts an empty repetition, and Beryl does not."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import kinds_in, never_consumes, width


class Emptiness:
    """How the parts of one regex can match the empty string. Each answer errs towards keeping a part as a regex."""

    def __init__(self, root: rx.Node) -> None:
        groups = [part for part in rx.walk(root) if isinstance(part, rx.Group)]
        self._empty_groups = {group.name for group in groups if not width(group.body).least}

    def is_possible(self, node: rx.Node) -> bool:
        """Unlike `width`, this knows that a backreference is no shorter than its group."""

        def measurable(part: rx.Node) -> rx.Node:
            return rx.ANY if isinstance(part, rx.Backref) and part.name not in self._empty_groups else part

        return not width(rx.rewrite(node, measurable) if rx.Backref in kinds_in(node) else node).least

    def comes_last(self, node: rx.Node) -> bool:
        """No solution that consumes something is first offered after an empty one."""
        if not self.is_possible(node) or isinstance(node, rx.Atomic | rx.Look):
            return True
        match node:
            case rx.Loop(lazy=True):
                return False
            case rx.Alt((*earlier, _)) if any(map(self.is_possible, earlier)):
                return never_consumes(node)
        return all(map(self.comes_last, rx.children(node)))


def is_always_possible(node: rx.Node) -> bool:
    """The node matches the empty string everywhere."""
    match node:
        case rx.Alt():
            return any(map(is_always_possible, node.options))
        case rx.Seq() | rx.Group() | rx.Loop():
            return (isinstance(node, rx.Loop) and not node.least) or all(map(is_always_possible, rx.children(node)))
    return False
