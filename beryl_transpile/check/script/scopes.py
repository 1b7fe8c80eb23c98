"""What the names in scripts refer to: a function's locals, the match's variables, or functions."""

from __future__ import annotations

import inspect
import math
import pkgutil
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from importlib import import_module

from beryl_runtime import script
from beryl_transpile.syntax.script import tree


@dataclass(frozen=True)
class Signature:
    """`python_name` takes the run and then `least` to `most` arguments; None is no limit.

    A built-in that `gives_way` is called only if neither a variable nor the host has a function of that name.
    """

    python_name: str
    least: int
    most: int | None
    gives_way: bool = False

    @property
    def is_built_in(self) -> bool:
        return self.python_name.startswith("builtin_")


RUNTIME_NAMES = {
    name: value
    for module in pkgutil.iter_modules(script.__path__)
    for name, value in vars(import_module(f"{script.__name__}.{module.name}")).items()
    if getattr(value, "__module__", "").startswith("beryl_runtime")
}
CONSTANTS = {"PI": math.pi}
# What other languages call a built-in.
FOREIGN_FUNCTIONS = {
    name: meant
    for meant, names in {
        "number": "int integer float double real Number parseInt parseFloat toInt toNumber tonumber atoi StrToInt",
        "string": "str String toString tostring IntToStr",
        "length": "len strlen size",
        "toLower": "lower lowercase",
        "toUpper": "upper uppercase",
        "string_trim": "trim strip",
        "string_split": "split",
        "substring": "substr",
        "writeln": "print println",
    }.items()
    for name in names.split()
}
# Programs that are older than these built-ins may have functions of the same names from the host, or in variables.
_GIVING_WAY = """sin cos tan cot pow lerp base64_encode base64_decode string_compare string_replace_ignorecase
    map_create map_clone map_clear array_resize array_fill array_to_map array_clear array_delete
    log luhn mod97 entropy"""
_SYNONYMS = {
    "toLower": "string_lowercase",
    "toUpper": "string_uppercase",
    "array_clear": "map_clear",
    "array_delete": "map_key_delete",
}


def _built_ins() -> dict[str, Signature]:
    found = {}
    own = [name.removeprefix("builtin_") for name in RUNTIME_NAMES if name.startswith("builtin_")]
    for name in [*own, *_SYNONYMS]:
        python_name = f"builtin_{_SYNONYMS.get(name, name)}"
        parameters = list(inspect.signature(RUNTIME_NAMES[python_name]).parameters.values())[1:]
        fixed = [parameter for parameter in parameters if parameter.kind is not parameter.VAR_POSITIONAL]
        least = sum(parameter.default is parameter.empty for parameter in fixed)
        most = len(fixed) if fixed == parameters else None
        found[name] = Signature(python_name, least, most, name in _GIVING_WAY.split())
    return found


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
        for node in own_nodes(function.body):
            # `s[0] = 'x'` sets `s` if that is a string.
            changed = (node.target,) if isinstance(node, tree.Assignment) else names_set_by(node)
            names.update(name.name for name in changed if not name.marked)
        return Scope(True, self.locals | names, marked)


def own_nodes(root: tree.Node) -> Iterator[tree.Node]:
    """In the order of the text, without the functions inside."""
    waiting = [root]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed([child for child in node.children() if not isinstance(child, tree.Function)])


def names_set_by(node: tree.Node) -> tuple[tree.Name, ...]:
    if isinstance(node, tree.Assignment) and not node.keys:
        return (node.target,)
    if isinstance(node, tree.CountingLoop | tree.Try) and node.variable is not None:
        return (node.variable,)
    return node.variables if isinstance(node, tree.ItemLoop) else ()


def nodes_in_scope(scripts: Iterable[tree.Script]) -> Iterator[tuple[tree.Node, Scope]]:
    """Every node, each before those inside it."""
    for whole in {each.span: each for each in scripts}.values():
        waiting: list[tuple[tree.Node, Scope]] = [(whole, Scope())]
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
        table.setdefault(
            name, Signature(f"_fn_{name}" if name.isascii() else f"_fnx_{name.encode().hex()}", count, count)
        )
    return BUILT_INS | table


def ascii_name(name: str) -> str:
    """Python takes some different non-ASCII names to be the same, and refuses others."""
    return re.sub("[^A-Za-z0-9_]", lambda found: f"u{ord(found[0]):04x}", name)
