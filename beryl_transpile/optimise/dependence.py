"""Which parts of a plan have the same solutions whatever other parts have done. It errs towards dependence."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.variables import all_nodes, amounts_read_by, names_captured
from beryl_transpile.rx import nodes as rx

_Names = frozenset[str]
# Every solution of these holds a solution of each of their parts, in order.
_IN_TURN = plan.Chain | plan.Instruction | plan.Search | plan.Window | plan.Atomic | plan.OncePerStart | plan.Consuming


class Dependence:
    def __init__(self, lowered: plan.Lowered) -> None:
        self._lowered = lowered
        self._flows: dict[plan.Node, tuple[_Names, _Names]] = {}

    def is_self_contained(self, node: plan.Node) -> bool:
        """Nothing in the program changes what it reads."""
        return not self._depends(node, self._all_writes)

    def independent_members(self, group: plan.Unordered) -> tuple[int, ...]:
        """Of the members that are not pure, those that read nothing which an earlier one can change."""
        independent, written = [], set[str]()
        for index, member in enumerate(group.members if not facts(group).pure else ()):
            if not facts(member).pure and not self._depends(member, written):
                independent.append(index)
            written |= self._writes(plan.reached(member, self._lowered.definitions))
        return tuple(independent)

    @cached_property
    def _all_writes(self) -> set[str]:
        return self._writes(all_nodes(self._lowered))

    def _writes(self, nodes: Iterable[plan.Node]) -> set[str]:
        listed = list(nodes)
        scripts = (each.source.script for each in listed if isinstance(each, plan.Instruction) and each.source)
        return names_captured(listed).union(*(self._lowered.effects[script].writes for script in scripts if script))

    def _depends(self, node: plan.Node, written: set[str]) -> bool:
        definitions = self._lowered.definitions
        called = [definitions[each.name] for each in plan.reached(node, definitions) if isinstance(each, plan.Call)]
        reads = set[str]().union(*(self._flow(each)[0] for each in (node, *called)))
        return bool(reads) and (model.ANY_TABLE in written or not reads.isdisjoint(written))

    def _flow(self, node: plan.Node) -> tuple[_Names, _Names]:
        """What it can read before it has set it, and what it is sure to set. Definitions that it calls are left out."""
        if node not in self._flows:
            reads = {each.name for each in amounts_read_by(node) if isinstance(each, model.Variable)}
            known: set[str] = set()
            for inner_reads, inner_known in map(self._flow, plan.children(node)):
                reads |= inner_reads - known
                known |= inner_known if isinstance(node, _IN_TURN) else set()
            if isinstance(node, plan.Instruction) and node.source:
                known.update(capture.name for capture in node.source.captures)
                reads |= self._lowered.effects[node.source.script].reads - known if node.source.script else set()
            elif isinstance(node, plan.Leaf):
                known |= _certain_groups(node.pattern)
            self._flows[node] = frozenset(reads), frozenset(known)
        return self._flows[node]


def _certain_groups(pattern: rx.Node) -> set[str]:
    """Those that take part in every match."""
    if isinstance(pattern, rx.Group):
        return {pattern.name} | _certain_groups(pattern.body)
    return set[str]().union(*map(_certain_groups, pattern.items)) if isinstance(pattern, rx.Seq) else set()
