"""Where a regex and Beryl part ways: a regex counts an empty repetition, and Beryl does not."""

from __future__ import annotations

from beryl_transpile.ir import rx


class Emptiness:
    """How the parts of one regex can match the empty string. Each answer errs towards keeping a part as a regex."""

    def __init__(self, root: rx.Node) -> None:
        groups = [part for part in rx.walk(root) if isinstance(part, rx.Group)]
        self._empty_groups = {group.name for group in groups}
        self._empty_groups = {group.name for group in groups if self.is_possible(group.body)}

    def is_possible(self, node: rx.Node) -> bool:
        match node:
            case rx.Text() | rx.Chars() | rx.Fuzzy():
                return False
            case rx.Look() | rx.Loop(least=0):
                return True
            case rx.Backref():
                return node.name in self._empty_groups
            case rx.Alt() | rx.IfSet():
                return any(map(self.is_possible, rx.children(node)))
        return all(map(self.is_possible, rx.children(node)))

    def comes_last(self, node: rx.Node) -> bool:
        """No solution that consumes something is first offered after an empty one."""
        if not self.is_possible(node) or isinstance(node, rx.Atomic | rx.Look):
            return True
        match node:
            case rx.Loop(lazy=True):
                return False
            case rx.Alt((*earlier, _)) if any(map(self.is_possible, earlier)):
                return is_assertion(node)
        return all(map(self.comes_last, rx.children(node)))


def is_always_possible(node: rx.Node) -> bool:
    """The node matches the empty string everywhere."""
    match node:
        case rx.Alt():
            return any(map(is_always_possible, node.options))
        case rx.Seq() | rx.Group() | rx.Loop():
            return (isinstance(node, rx.Loop) and not node.least) or all(map(is_always_possible, rx.children(node)))
    return False


def is_assertion(node: rx.Node) -> bool:
    """The node matches only the empty string."""
    if isinstance(node, rx.Seq | rx.Alt):
        return all(map(is_assertion, rx.children(node)))
    return isinstance(node, rx.Look | rx.Edge | rx.Boundary)
