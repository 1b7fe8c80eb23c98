"""A program's scripts as top-level Python functions. `|| if number(#n) > 255 then reject; ||` becomes:

@beryl_script
def _script1(run: ScriptRun) -> bool:
    run.step(1, "if number(#n) > 255")
    if op_compare(run, builtin_number(run, read_name(run, "n")), 255) > 0:
        run.step(1, "reject")
        return False
    return True
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from beryl_transpile.check.script.scopes import Scope, declarations, function_table
from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.script.statements import StatementEmitter
from beryl_transpile.emit.script.writer import Definitions, FunctionWriter
from beryl_transpile.syntax.script.tree import Script


@dataclass(frozen=True)
class ScriptCode:
    """`source` uses the runtime's names bare. `names` gives each script's function, a `Callable[[Store], bool]`."""

    source: str
    names: dict[Span, str]


def emit_scripts(scripts: Sequence[Script]) -> ScriptCode:
    """The scripts must have passed `check_scripts` without an error."""
    definitions = Definitions(function_table(declarations(scripts)))
    names: dict[Span, str] = {}
    for script in scripts:
        if script.span not in names:
            name = names[script.span] = f"_script{len(names) + 1}"
            writer = FunctionWriter(definitions, Scope(), name)
            StatementEmitter(writer).statement(script.body)
            writer.end_with("return True")
            writer.finish(f"@beryl_script\ndef {name}(run: ScriptRun) -> bool:")
    return ScriptCode("\n\n".join(definitions.finished), names)
