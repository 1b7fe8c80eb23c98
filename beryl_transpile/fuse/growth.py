"""Keeps fusing in proportion to the plan. Some constructs copy their body, so nesting them could take for ever."""

from __future__ import annotations

from beryl_transpile.caching import kept_on_node
from beryl_transpile.fuse.pieces import Piece
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import height, size
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import written_size

# A taller plan gives a regex that is too deep to run, or to analyse quickly.
TALLEST_ANALYSED = 100
_FREE_STEPS = 2_000
_FREE_NODES = 5_000
_MOST_COPIES = 20
_TOO_LARGE = "a part whose regex is too large to write out"


class Growth:
    """One fuser's work. Both methods raise `NoRegex`."""

    def __init__(self, running: bool) -> None:
        self.running = running
        self.steps = 0

    def enter(self, node: plan.Node) -> int:
        if self.running and height(node) > TALLEST_ANALYSED:
            raise NoRegex("more nesting than `regex` compiles quickly")
        if self.running in _overgrown_when_running(node):
            raise NoRegex(_TOO_LARGE)
        self.steps += 1
        return self.steps

    def leave(self, node: plan.Node, began: int, pieces: list[Piece]) -> None:
        steps = self.steps - began
        nodes = sum(written_size(piece.skip) + written_size(piece.core) for piece in pieces)
        if steps > _FREE_STEPS + _MOST_COPIES * size(node) or nodes > _FREE_NODES + _MOST_COPIES * _own_size(node):
            _overgrown_when_running(node).add(self.running)
            raise NoRegex(_TOO_LARGE)


@kept_on_node
def _overgrown_when_running(node: plan.Node) -> set[bool]:
    """Kept on the node, so that each part round it is refused without the same vain work."""
    return set()


@kept_on_node
def _own_size(node: plan.Node) -> int:
    if isinstance(node, plan.Leaf):
        return written_size(node.pattern)
    if isinstance(node, plan.Dictionary):
        return len(node.source.table)
    if isinstance(node, plan.InContext):
        return _own_size(node.body) + sum(_own_size(neighbour.sought) for neighbour in node.neighbours) + 1
    return 1 + sum(map(_own_size, plan.children(node)))
