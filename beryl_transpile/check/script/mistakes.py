"""Finds the mistakes in a program's scripts that show without running them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from collections.abc import Set as AbstractSet

from beryl_runtime.script.functions import described_arity
from beryl_transpile.check.script.scopes import (
    CONSTANTS,
    FOREIGN_FUNCTIONS,
    Scope,
    declarations,
    function_table,
    names_set_by,
    nodes_in_scope,
    own_nodes,
)
from beryl_transpile.diagnostics import Diagnostic, did_you_mean
from beryl_transpile.syntax.script import tree

# Looking for a near miss goes through every known name, so doing it for each of thousands would be quadratic.
_MAX_SUGGESTIONS = 20


def variables_set(scripts: Sequence[tree.Script]) -> set[str]:
    """The names of the match's variables that some script assigns."""
    return {
        name.name
        for node, scope in nodes_in_scope(scripts)
        for name in names_set_by(node)
        if not scope.may_be_local(name)
    }


def check_scripts(scripts: Sequence[tree.Script], captured: AbstractSet[str]) -> list[Diagnostic]:
    """`captured` has the names that the program's captures set."""
    declared = declarations(scripts)
    names = _NameChecker(declared, variables_set(scripts) | captured)
    found = list(_duplicate_functions(declared))
    for node, scope in nodes_in_scope(scripts):
        found += _misplaced(node, scope)
        found += names.check(node, scope)
    return found + list(_changed_constants(scripts))


def _duplicate_functions(declared: Iterable[tree.Declaration]) -> Iterator[Diagnostic]:
    first: dict[str, tree.Declaration] = {}
    for declaration in declared:
        earlier = first.setdefault(declaration.name, declaration)
        if earlier is not declaration:
            message = f"the function `{declaration.name}` is already declared on line {earlier.span.line}"
            yield Diagnostic("E311", message, declaration.span, "every script sees every function; rename or drop one")


def _changed_constants(scripts: Sequence[tree.Script]) -> Iterator[Diagnostic]:
    """A constant is a function's local, or a variable of the match. What an array or a map holds may change."""
    settings: dict[tuple[tree.Node | None, str], list[tuple[tree.Node, tree.Name]]] = {}
    function_of: dict[tree.Node, tree.Node] = {}
    for node, scope in nodes_in_scope(scripts):
        if isinstance(node, tree.Function):
            function_of.update(dict.fromkeys(own_nodes(node.body), node))
        for name in names_set_by(node):
            settings.setdefault((function_of[node] if scope.may_be_local(name) else None, name.name), []).append(
                (node, name)
            )
    for each in settings.values():
        constants = [node for node, _ in each if isinstance(node, tree.ConstantDeclaration)]
        for node, name in each if constants else ():
            if not isinstance(node, tree.ConstantDeclaration):
                message = f"`{name.name}` is declared as a constant on line {constants[0].span.line}"
                yield Diagnostic("E307", message, name.span, "declare it with `local`, or use another name here")


def _misplaced(node: tree.Node, scope: Scope) -> Iterator[Diagnostic]:
    if isinstance(node, tree.Jump) and node.keyword != "reject":
        if not (scope.in_loop or (scope.in_switch and node.keyword == "break")):
            help = "use `return` to leave a function or a script, or `reject` to fail the match"
            yield Diagnostic("E310", f"`{node.keyword}` is not inside a loop", node.span, help)
    elif isinstance(node, tree.Return) and node.value is not None and not scope.in_function:
        help = "assign the value to a variable, or use `reject` to fail the match"
        yield Diagnostic("E314", "only a function can return a value", node.span, help)
    elif isinstance(node, tree.Switch):
        for case in [case for case in node.cases if case.test is None][1:]:
            yield Diagnostic("E315", "this `switch` already has a `default`", case.span, "keep one of them")
    elif isinstance(node, tree.Function):
        seen = set()
        for parameter in node.parameters:
            if parameter.name in seen:
                yield Diagnostic("E313", f"two parameters are named `{parameter.name}`", parameter.span, "rename one")
            seen.add(parameter.name)


class _NameChecker:
    """Relies on meeting each node before those inside it."""

    def __init__(self, declared: Iterable[tree.Declaration], variables: AbstractSet[str]) -> None:
        self.functions = function_table(declared)
        self.variables = variables
        self.not_read: set[tree.Node] = set()
        self.reported: set[str] = set()

    def check(self, node: tree.Node, scope: Scope) -> Iterator[Diagnostic]:
        self.not_read.update(node.parameters if isinstance(node, tree.Function) else names_set_by(node))
        if isinstance(node, tree.Call) and isinstance(node.callee, tree.Name):
            self.not_read.add(node.callee)
            if not scope.is_local(node.callee):
                yield from self._call(node, node.callee)
        elif isinstance(node, tree.Name) and node not in self.not_read and not scope.is_local(node):
            is_built_in = not node.marked and (node.name in self.functions or node.name in CONSTANTS)
            if not is_built_in and self._is_newly_unknown(node):
                help = self._help(node, self.variables | scope.locals, "assign or capture it", "variables")
                if node.name in scope.locals:
                    help = f"`#{node.name}` is the match's variable; the function's own is plain `{node.name}`"
                yield Diagnostic("W301", f"nothing sets the variable `{node.name}`", node.span, help)

    def _call(self, call: tree.Call, callee: tree.Name) -> Iterator[Diagnostic]:
        signature, count = self.functions.get(callee.name), len(call.arguments)
        if signature is None:
            if self._is_newly_unknown(callee):
                help = self._help(callee, self.functions, "declare it", "functions")
                if meant := FOREIGN_FUNCTIONS.get(callee.name):
                    help = f"write `{meant}(…)`, unless the host passes `{callee.name}` in `functions=`"
                yield Diagnostic("W302", f"no script declares the function `{callee.name}`", callee.span, help)
        elif not callee.marked and (count < signature.least or (signature.most is not None and count > signature.most)):
            wanted = described_arity(signature.least, signature.most)
            message = f"`{callee.name}` takes {wanted}, not {count}"
            if not signature.gives_way:
                yield Diagnostic("E312", message, call.span, f"pass {wanted}")
            elif self._is_newly_unknown(callee):
                help = f"pass {wanted}, unless the host passes its own in `functions=`"
                yield Diagnostic("W302", f"the built-in {message}", call.span, help)

    def _is_newly_unknown(self, name: tree.Name) -> bool:
        if name.name in self.variables or name.name in self.reported:
            return False
        self.reported.add(name.name)
        return True

    def _help(self, name: tree.Name, known: Iterable[str], remedy: str, argument: str) -> str:
        near_miss = did_you_mean(name.name, sorted(known)) if len(self.reported) <= _MAX_SUGGESTIONS else None
        return f"{f'{near_miss} If not, ' if near_miss else ''}{remedy}, unless the host passes it in `{argument}=`"
