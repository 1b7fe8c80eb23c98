"""Which of a function's locals are plain: set wherever they are read, and used by that function alone."""

from __future__ import annotations

from dataclasses import dataclass

from beryl_transpile.check.script.scopes import Scope, names_set_by
from beryl_transpile.syntax.script import tree


@dataclass(frozen=True)
class LocalUse:
    """`plain` is in the order of first assignment. The others are `looked_up` in a frame."""

    plain: list[str]
    read: set[str]
    looked_up: set[str]
    needs_frame: bool


def local_use(function: tree.Function, scope: Scope) -> LocalUse:
    """`scope` is that inside the function."""
    walker = _Walker(scope)
    parameters = [parameter.name for parameter in function.parameters]
    walker.assigned.update(dict.fromkeys(parameters))
    walker.visit(function.body, frozenset({"result", *parameters}))
    if "result" in walker.read:
        walker.assigned["result"] = None
    statements = function.body.statements
    if not (statements and isinstance(statements[-1], tree.Return)):
        walker.read.add("result")
    plain = [name for name in walker.assigned if name not in walker.looked_up]
    return LocalUse(plain, walker.read, walker.looked_up, walker.has_closure or bool(walker.looked_up))


class _Walker:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.assigned: dict[str, None] = {}
        self.read: set[str] = set()
        self.looked_up: set[str] = set()
        self.has_closure = False

    def visit(self, node: tree.Node, known: frozenset[str]) -> frozenset[str]:
        """`known` are the locals that are sure to be set before the node; the result, those that are after it."""
        targets = names_set_by(node)
        names = [name.name for name in targets if self.scope.is_local(name)]
        self.assigned.update(dict.fromkeys(names))
        match node:
            case tree.Name() if self.scope.is_local(node):
                self.read.add(node.name)
                self.looked_up |= {node.name} - known
            case tree.Function():
                self.has_closure = True
                self._share(node)
            case tree.Block():
                for statement in node.statements:
                    known = self.visit(statement, known)
            case tree.If():
                after = [self.visit(branch, known) for branch in node.branches]
                return frozenset.intersection(*after) if node.branches[-1].test is None else known
            case tree.Branch():
                return [self.visit(child, known) for child in node.children()][-1]
            case tree.Try():
                return self.visit(node.body, known) & self.visit(node.handler, known.union(names))
            case tree.Assignment():
                for part in (node.target,) * bool(node.operator or node.keys) + (*node.keys, node.value):
                    self.visit(part, known)
                return known.union(names) if names else known
            case tree.Return(value=None):
                self.read.add("result")
            case tree.Declaration():
                pass
            case _:
                # A local that holds no function does not hide one, so a call looks further.
                if isinstance(node, tree.Call) and isinstance(node.callee, tree.Name):
                    self.visit(node.callee, frozenset())
                for child in node.children():
                    if child not in targets:
                        self.visit(child, known.union(names) if isinstance(child, tree.Block) else known)
        return known

    def _share(self, function: tree.Function) -> None:
        waiting: list[tree.Node] = [function.body]
        own = {"result", *(parameter.name for parameter in function.parameters)}
        while waiting:
            if isinstance(node := waiting.pop(), tree.Name) and node.name not in own:
                self.looked_up.add(node.name)
            waiting += node.children()
