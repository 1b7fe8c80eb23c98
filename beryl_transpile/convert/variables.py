"""Which groups become variables, and which must stay in one regex with what refers to them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.parse.captures import groups, references


class Variables:
    """`names` maps each group whose text is used to its variable; `bound` holds those that only a regex can use.

    Reading an unset variable is an error in Beryl, where a backreference just fails, and a condition needs a boolean.
    So a group is bound unless all that refers to it is backreferences, at places where it is sure to be set.
    """

    def __init__(self, root: rx.Node) -> None:
        self.bound: set[str] = set()
        self._sure_after(root, frozenset())
        self.names = {name: name for name in groups(root) if not name.isdigit()}
        named = {
            part.body.name: part.name
            for part in rx.walk(root)
            if isinstance(part, rx.Group) and isinstance(part.body, rx.Group) and part.name in self.names
        }
        uses = Counter(named.values())
        for number in references(root):
            self.names[number] = named[number] if uses[named.get(number, "")] == 1 else self._fresh(number)

    def _fresh(self, number: str) -> str:
        name = f"group{number}"
        while name in self.names:
            name += "_"
        return name

    def _sure_after(self, node: rx.Node, before: frozenset[str]) -> frozenset[str]:
        if isinstance(node, rx.IfSet) or (isinstance(node, rx.Backref) and node.name not in before):
            self.bound.add(node.name)
        if isinstance(node, rx.Alt | rx.IfSet):
            outcomes = [self._sure_after(child, before) for child in rx.children(node)]
            return frozenset.intersection(*outcomes) if outcomes else before
        after = before
        for child in rx.children(node):
            after = self._sure_after(child, after)
        match node:
            case rx.Loop(least=0) | rx.Look(negated=True):
                return before
            case rx.Group() if node.name.isdigit():
                return after | {node.name}
        return after

    def bound_in(self, node: rx.Node) -> set[str]:
        return (groups(node) | references(node)) & self.bound if self.bound else set()

    def bind(self, node: rx.Node) -> bool:
        """Note that the node stays a regex, and say whether that binds more groups."""
        further = {name for name in groups(node) | references(node) if name.isdigit() and name in self.names}
        is_news = not further <= self.bound
        self.bound |= further
        return is_news

    def runs(self, items: Sequence[rx.Node]) -> Iterator[Sequence[rx.Node]]:
        """The items, cut wherever no bound group is used on both sides."""
        used = [self.bound_in(item) for item in items]
        last_use = {name: index for index, names in enumerate(used) for name in names}
        start = reach = 0
        for index, names in enumerate(used):
            reach = max(reach, index, *(last_use[name] for name in names))
            if reach == index:
                yield items[start : index + 1]
                start = index + 1
