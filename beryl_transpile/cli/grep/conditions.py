"""`--where`: an expression in the scripts' language, transpiled."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from beryl_transpile.check.script.mistakes import check_scripts
from beryl_transpile.check.script.scopes import nodes_in_scope
from beryl_transpile.diagnostics import CompileError, Diagnostic, Source, Span, did_you_mean
from beryl_transpile.emit.bundler import runtime_parts
from beryl_transpile.emit.script.functions import emit_scripts
from beryl_transpile.grep.matching import Condition
from beryl_transpile.limits import deep_recursion
from beryl_transpile.syntax.script import tree
from beryl_transpile.syntax.script.statements import parse_condition

# What a program is only warned of, as its host may pass the variable or the function.
_UNKNOWN_NAME, _UNKNOWN_FUNCTION = "W301", "W302"


class _Where(Source):
    @property
    def name(self) -> str:
        return "--where"


@deep_recursion()
def condition_of(text: str, variables: Collection[str], *, has_rules: bool) -> Condition:
    """Raises `CompileError`. A variable named `rule` wins over the rule."""
    script = parse_condition(Span(_Where(text), 0, len(text)))
    known = [*variables, *["rule"] * has_rules]
    if mistakes := check_scripts([script], set(known)):
        raise CompileError(_as_error(mistake, known) for mistake in mistakes)
    read = {node.name for node, _ in nodes_in_scope([script]) if isinstance(node, tree.Name)}
    emitted = emit_scripts([script])
    code = f"{emitted.source}\nholds = {emitted.names[script.span]}\n"
    code = f"from __future__ import annotations\n{runtime_parts(code, link=True).imports}\n{code}"
    names = [name for name in variables if name in read]
    return Condition(code, names, reads_rule=has_rules and "rule" in read and "rule" not in variables)


def _as_error(mistake: Diagnostic, known: list[str]) -> Diagnostic:
    if mistake.code == _UNKNOWN_NAME:
        listed = f"text goes in quotes; the fields are {', '.join(known)}" if known else "the program has no fields"
        return replace(mistake, code="E316", help=did_you_mean(mistake.span.text, known) or listed)
    if mistake.code == _UNKNOWN_FUNCTION:
        advice = mistake.help.partition(", unless")[0].replace("declare it", "use one of the built-in functions")
        return replace(mistake, code="E316", help=advice)
    return mistake
