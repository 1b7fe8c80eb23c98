"""A program's scripts as top-level Python functions. `%n : || if number(#n) > 255 then reject; ||` becomes:

def _script_1(run: ScriptRun) -> bool:
    run.step(1, "if number(#n) > 255")
    return not (builtin_number(run, run.variables["n"]) > 255)
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from beryl_transpile.check.script.locals import LocalUse, local_use
from beryl_transpile.check.script.scopes import (
    Scope,
    ascii_name,
    declarations,
    function_table,
)
from beryl_transpile.diagnostics import Span
from beryl_transpile.emit.python_text import string
from beryl_transpile.emit.script.inference import argument_kinds, lasting_texts
from beryl_transpile.emit.script.statements import StatementEmitter
from beryl_transpile.emit.script.writer import Definitions, FunctionWriter, Names, NeedsFrame
from beryl_transpile.emit.sources import Sources
from beryl_transpile.syntax.script import tree


@dataclass(frozen=True)
class ScriptCode:
    """`source` uses the runtime's names bare. `names` gives the code for each script, a `Callable[[Store], bool]`."""

    source: str
    names: dict[Span, str]


def emit_scripts(scripts: Sequence[tree.Script], sources: Sources | None = None) -> ScriptCode:
    """The scripts must have passed `check_scripts` without an error."""
    functions = function_table(declarations(scripts))
    texts, taken = lasting_texts(scripts), {signature.python_name for signature in functions.values()}
    definitions = Definitions(functions, Names(taken), argument_kinds(texts, functions), sources or Sources())
    definitions.optional_fields = scripts[0].optional_fields if scripts else frozenset()
    names: dict[Span, str] = {}
    for script in scripts:
        if script.span not in names:
            for declared in declarations([script]):
                _emit_function(definitions, functions[declared.name].python_name, declared.function, Scope())
            name = definitions.names.new(f"_script_{ascii_name(script.label)}".rstrip("_"))
            names[script.span] = f"beryl_script({name})"
            writer = FunctionWriter(definitions, Scope(), name)
            writer.kinds.texts = texts[script]
            StatementEmitter(writer, _emit_anonymous_function).script(script.body)
            writer.finish([], "bool", script.span)
    return ScriptCode("\n\n".join(definitions.finished), names)


def _emit_anonymous_function(writer: FunctionWriter, function: tree.Function) -> str:
    definitions = writer.definitions
    if function not in definitions.written:
        name = definitions.written[function] = definitions.names.new(f"{writer.owner.removesuffix('_fn')}_fn")
        _emit_function(definitions, name, function, writer.scope)
    return definitions.written[function]


def _emit_function(definitions: Definitions, name: str, function: tree.Function, outer: Scope) -> None:
    scope = outer.inside(function)
    try:
        _write_function(FunctionWriter(definitions, scope, name), function, local_use(function, scope), outer)
    except NeedsFrame:
        _write_function(FunctionWriter(definitions, scope, name), function, None, outer)


def _write_function(writer: FunctionWriter, function: tree.Function, use: LocalUse | None, outer: Scope) -> None:
    """Without `use`, every local is in the frame."""
    unread = set() if use is None else set(use.plain) - use.read
    parameters = {
        each.name: writer.new_local(each.name, is_read=each.name not in unread) for each in function.parameters
    }
    if use is not None:
        writer.can_have_parts = False
        for name in use.plain:
            writer.locals[name] = parameters.get(name) or writer.new_local(name, is_read=name not in unread)
        writer.declared = {"result", *parameters}
        writer.kinds.infer_locals(function, use.plain, writer.definitions.arguments.get(writer.name, []))
        if "result" not in use.looked_up:
            writer.result = writer.locals.get("result", "None")
    call, bound = "ScriptCall(run)", ""
    if use is None or use.needs_frame:
        entries = (f"{string(name)}: {code}" for name, code in parameters.items() if name not in writer.locals)
        call, bound = f"CallFrame(run, {{{', '.join(entries)}}}{', outer' * outer.in_function})", " as local"
    with writer.block("with ", call, bound):
        if "result" in writer.locals and "result" not in parameters:
            writer.line(f"{writer.result}: ScriptValue = None")
        StatementEmitter(writer, _emit_anonymous_function).block(function.body)
        writer.end_with(writer.result)
    typed = [f"{code}: ScriptValue" for code in parameters.values()]
    writer.finish(["outer: CallFrame"] * outer.in_function + typed, "ScriptValue", function.span)
