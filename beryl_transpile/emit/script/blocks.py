"""The shape of statements: which run one after another, what they cost, and which `switch` is a plain choice."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from beryl_transpile.check.script.scopes import own_nodes
from beryl_transpile.syntax.script import tree

_NODES_PER_STEP = 16
_LEAVING = tree.Jump, tree.Return, tree.Throw


def _flattened(block: tree.Block) -> Iterator[tree.Statement]:
    for statement in block.statements:
        yield from _flattened(statement) if isinstance(statement, tree.Block) else (statement,)


def straight_runs(block: tree.Block) -> list[list[tree.Statement]]:
    """The statements, cut after each that may jump, so that no step is counted which is then skipped."""
    runs: list[list[tree.Statement]] = [[]]
    for statement in _flattened(block):
        runs[-1].append(statement)
        if any(isinstance(node, _LEAVING) for node in own_nodes(statement)):
            runs.append([])
    return runs


def steps_of(node: tree.Node) -> int:
    """Without the blocks inside it. A long statement counts as several, and one that only leaves as none."""
    if isinstance(node, tree.Declaration | tree.Jump) or (isinstance(node, tree.Return) and node.value is None):
        return 0
    size, waiting = 0, [node]
    while waiting:
        size += 1
        waiting += (child for child in waiting.pop().children() if not isinstance(child, tree.Block))
    return 1 + size // _NODES_PER_STEP


def _breaks_out(node: tree.Node) -> bool:
    if isinstance(node, tree.Jump):
        return node.keyword == "break"
    return not isinstance(node, tree.Loop | tree.Switch | tree.Function) and any(map(_breaks_out, node.children()))


def exclusive_cases(switch: tree.Switch) -> list[tuple[list[tree.Expression], tree.Block]] | None:
    """Each body, less its last `break`, with the values that lead to it; none for the default.

    None if a body can run on into the next or breaks midway, or if the default does not stand alone and last.
    """
    arms: list[tuple[list[tree.Expression], tree.Block]] = []
    tests: list[tree.Expression] = []
    for case in switch.cases:
        statements, is_last = tuple(_flattened(case.body)), case is switch.cases[-1]
        if case.test is not None:
            tests.append(case.test)
        elif tests or not arms or not is_last:
            return None
        if not statements and not is_last:
            continue
        if not is_last and not isinstance(statements[-1], _LEAVING):
            return None
        if statements and isinstance(statements[-1], tree.Jump) and statements[-1].keyword == "break":
            statements = statements[:-1]
        if any(map(_breaks_out, statements)):
            return None
        arms.append((tests, replace(case.body, statements=statements)))
        tests = []
    return arms or None
