"""What each script can do: set variables, and reject."""

from __future__ import annotations

from collections.abc import Sequence

from beryl_transpile.check.script.scopes import names_set_by, nodes_in_scope
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.script.tree import Jump, Script


def assigned_by_each(scripts: Sequence[Script]) -> dict[Span, tuple[str, ...]]:
    """In the order written. Any script can call any function, so what a function sets counts for all."""
    own: dict[Span, list[str]] = {script.span: [] for script in scripts}
    shared: list[str] = []
    for script in scripts:
        for node, scope in nodes_in_scope([script]):
            names = (name.name for name in names_set_by(node) if not scope.may_be_local(name))
            (shared if scope.in_function else own[script.span]).extend(names)
    return {span: tuple(dict.fromkeys([*names, *shared])) for span, names in own.items()}


def never_rejecting(scripts: Sequence[Script]) -> frozenset[Span]:
    """Any script can call any function, so a `reject` in a function counts for all."""
    accepting = {script.span for script in scripts}
    for script in scripts:
        for node, scope in nodes_in_scope([script]):
            if isinstance(node, Jump) and node.keyword == "reject":
                accepting = set() if scope.in_function else accepting - {script.span}
    return frozenset(accepting)
