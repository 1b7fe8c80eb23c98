"""The generated module."""

from __future__ import annotations

from collections.abc import Sequence

from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.embedding import runtime_parts
from beryl_transpile.emit.programs import program_code
from beryl_transpile.emit.rules import emit_rules
from beryl_transpile.emit.scripts import emit_scripts
from beryl_transpile.emit.statements import Statements
from beryl_transpile.emit.templates import template
from beryl_transpile.ir import plan
from beryl_transpile.ir.arrangement import Units
from beryl_transpile.ir.units import MachineUnit
from beryl_transpile.syntax.script_tree import Script


def module_text(units: Units, scripts: Sequence[Script], names: Sequence[str], *, optimised: bool, link: bool) -> str:
    """`names` are the variables and numbered groups that the program can set."""
    script_code = emit_scripts(scripts)
    statements = Statements()
    definitions = {name: f"_definition_{number}" for number, name in enumerate(units.definitions, 1)}
    emitter = CombinatorEmitter(statements, script_code.names, definitions, optimised=optimised)
    for name, body in units.definitions.items():
        statements.assign(f"{definitions[name]}: Pattern", emitter.emit(body))
    main = units.main or units.any_rule or MachineUnit(plan.Or(()))
    statements.assign("_program", program_code(main, emitter, tuple(names)))
    if units.book:
        emit_rules(units.book, units.rules, emitter, tuple(names))
    code = template("program.py.jinja").render(
        scripts=script_code.source.strip(), statements=statements.written, has_rules=bool(units.book)
    )
    classes = ["LimitError", "Match", "MatchError", *(["Token", "TokenizeError"] if units.book else [])]
    return template("module.py.jinja").render(
        runtime=runtime_parts(f"{code}\n{', '.join(classes)}", link=link), code=code, classes=classes
    )
