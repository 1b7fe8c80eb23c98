"""What the names in scripts refer to: a function's locals, the match's variables, or functions."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from beryl_runtime.script import builtins as script_builtins
from beryl_runtime.script import numbers as script_numbers
from beryl_runtime.script import text as script_text
from beryl_transpile.syntax.script import tree


@dataclass(frozen=True)
class Signature:
    """`python_name` takes the run and then `least` to `most` arguments; None is no limit."""

    python_name: str
    least: int
    most: int | None


def _built_ins() -> dict[str, Signature]:
    found = {}
    for module in (script_builtins, script_numbers, script_text):
        for python_name, function in vars(module).items():
            if python_name.startswith("builtin_"):
                parameters = list(inspect.signature(function).parameters.values())[1:]
                fixed = [parameter for parameter in parameters if parameter.kind is not parameter.VAR_POSITIONAL]
                least = sum(parameter.default is parameter.empty for parameter in fixed)
                most = len(fixed) if fixed == parameters else None
                found[python_name.removeprefix("builtin_")] = Signature(python_name, least, most)
    return found | {"toLower": found["string_lowercase"], "toUpper": found["string_uppercase"]}


BUILT_INS = _built_ins()


@dataclass(frozen=True)
class Scope:
    """Where a node stands. `locals` includes those of the functions round an anonymous one."""

    in_function: bool = False
    locals: frozenset[str] = frozenset()
    marked_parameters: frozenset[str] = frozenset()
    in_loop: bool = False
    in_switch: bool = False

    def may_be_local(self, name: tree.Name) -> bool:
        """Whether assigning here sets a local. A parameter declared as `#n` is local when used as `#n` too."""
        return self.in_function and (not name.marked or name.name in self.marked_parameters)

    def is_local(self, name: tree.Name) -> bool:
        return self.may_be_local(name) and name.name in self.locals

    def inside(self, function: tree.Function) -> Scope:
        marked = self.marked_parameters | {name.name for name in function.parameters if name.marked}
        names = {"result", "self", *(name.name for name in function.parameters)}
        waiting: list[tree.Node] = [function.body]
        while waiting:
            node = waiting.pop()
            # `s[0] = 'x'` sets `s` if that is a string.
            changed = (node.target,) if isinstance(node, tree.Assignment) else names_set_by(node)
            names.update(name.name for name in changed if not name.marked)
            waiting.extend(child for child in node.children() if not isinstance(child, tree.Function))
        return Scope(True, self.locals | names, marked)


def names_set_by(node: tree.Node) -> tuple[tree.Name, ...]:
    if isinstance(node, tree.Assignment) and not node.keys:
        return (node.target,)
    if isinstance(node, tree.CountingLoop | tree.Try) and node.variable is not None:
        return (node.variable,)
    return node.variables if isinstance(node, tree.ItemLoop) else ()


def nodes_in_scope(scripts: Iterable[tree.Script]) -> Iterator[tuple[tree.Node, Scope]]:
    """Every node, each before those inside it."""
    for script in {script.span: script for script in scripts}.values():
        waiting: list[tuple[tree.Node, Scope]] = [(script, Scope())]
        while waiting:
            node, scope = waiting.pop()
            yield node, scope
            if isinstance(node, tree.Declaration):
                scope = Scope()
            elif isinstance(node, tree.Function):
                scope = scope.inside(node)
            elif isinstance(node, tree.Loop):
                scope = replace(scope, in_loop=True)
            elif isinstance(node, tree.Switch):
                scope = replace(scope, in_switch=True)
            waiting.extend((child, scope) for child in reversed(list(node.children())))


def declarations(scripts: Iterable[tree.Script]) -> list[tree.Declaration]:
    return [node for node, _ in nodes_in_scope(scripts) if isinstance(node, tree.Declaration)]


def function_table(declared: Iterable[tree.Declaration]) -> dict[str, Signature]:
    """The functions that every script can call. A declared one hides a built-in."""
    table: dict[str, Signature] = {}
    for declaration in declared:
        name, count = declaration.name, len(declaration.function.parameters)
        # Python takes some different non-ASCII names to be the same, so those get a number.
        table.setdefault(name, Signature(f"_fn_{name}" if name.isascii() else f"_fn{len(table) + 1}", count, count))
    return BUILT_INS | table
