"""What each script can do: read and set variables, and reject."""

from __future__ import annotations

from collections.abc import Sequence

from beryl_transpile.check.model import ANY_TABLE, HOST_STATE, Effects
from beryl_transpile.check.script.locals import local_use
from beryl_transpile.check.script.scopes import Scope, declarations, function_table, names_set_by, nodes_in_scope
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.script import tree
from beryl_transpile.syntax.script.tree import Script


def assigned_by_each(scripts: Sequence[Script]) -> dict[Span, tuple[str, ...]]:
    """In the order written. Any script can call any function, so what a function sets counts for all."""
    own: dict[Span, list[str]] = {script.span: [] for script in scripts}
    shared: list[str] = []
    for script in scripts:
        for node, scope in nodes_in_scope([script]):
            names = (name.name for name in names_set_by(node) if not scope.may_be_local(name))
            (shared if scope.in_function else own[script.span]).extend(names)
    return {span: tuple(dict.fromkeys([*names, *shared])) for span, names in own.items()}


def effects_of_each(scripts: Sequence[Script]) -> dict[Span, Effects]:
    """Any script can call any function, so what a function does counts for all."""
    assigned = assigned_by_each(scripts)
    functions = function_table(declarations(scripts))
    ours = {name for name, known in functions.items() if not known.gives_way}.difference(*assigned.values())
    nodes = {script.span: list(nodes_in_scope([script])) for script in scripts}
    in_functions = [node for listed in nodes.values() for node, scope in listed if scope.in_function]
    read_in_functions = {node.name for node in in_functions if isinstance(node, tree.Name)}
    effects = {}
    for script in scripts:
        own = [node for node, scope in nodes[script.span] if not scope.in_function]
        calls = any(isinstance(node, tree.Call) for node in own)
        reached = own + in_functions * calls
        changed = {state for node in reached for state in _changed_by(node, ours)}
        reads = _read_before_set(script, own) | (read_in_functions if calls else set())
        if HOST_STATE in changed or any(isinstance(node, tree.Pull) for node in reached):
            reads.add(HOST_STATE)
        rejects = any(isinstance(node, tree.Jump) and node.keyword == "reject" for node in reached)
        effects[script.span] = Effects(frozenset(reads), frozenset(changed.union(assigned[script.span])), rejects)
    return effects


def _changed_by(node: tree.Node, ours: set[str]) -> tuple[str, ...]:
    """Beside what it assigns. `ours` are the functions that are sure not to be the host's."""
    match node:
        case tree.Assignment(target=target, keys=keys) if keys:
            return ANY_TABLE, target.name
        case tree.Name(name=name) if name.startswith(("map_", "array_")):
            return (ANY_TABLE,)
        case tree.Call(callee=tree.Name(name=name)) if name in ours:
            return ()
    return (HOST_STATE,) if isinstance(node, tree.Call | tree.Push) else ()


def _read_before_set(script: Script, nodes: list[tree.Node]) -> set[str]:
    """As if it were a function, and every variable its local."""
    names = frozenset(node.name for node in nodes if isinstance(node, tree.Name))
    use = local_use(tree.Function(script.span, (), script.body), Scope(True, names, names))
    return use.looked_up | (names & {"result"})
