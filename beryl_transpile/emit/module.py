"""The generated module."""

from __future__ import annotations

from collections.abc import Sequence

from beryl_transpile.emit.bundler import runtime_parts
from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.programs import program_code
from beryl_transpile.emit.rules import emit_rules
from beryl_transpile.emit.script.functions import emit_scripts
from beryl_transpile.emit.statements import Statements
from beryl_transpile.emit.templates import template
from beryl_transpile.optimise.program import Optimised
from beryl_transpile.optimise.strategies import MachineStrategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.syntax.script.tree import Script


def module_text(
    chosen: Optimised, scripts: Sequence[Script], names: Sequence[str], *, optimised: bool, link: bool
) -> str:
    """`names` are the variables and numbered groups that the program can set."""
    script_code = emit_scripts(scripts)
    statements = Statements()
    definitions = {name: f"_definition_{number}" for number, name in enumerate(chosen.definitions, 1)}
    emitter = CombinatorEmitter(statements, script_code.names, definitions, optimised=optimised)
    for name, body in chosen.definitions.items():
        statements.assign(f"{definitions[name]}: Pattern", emitter.emit(body))
    main = chosen.main or chosen.any_rule or MachineStrategy(plan.Or(()))
    statements.assign("_program", program_code(main, emitter, tuple(names)))
    if chosen.book:
        emit_rules(chosen.book, chosen.rules, emitter, tuple(names))
    code = template("program.py.jinja").render(
        scripts=script_code.source.strip(), statements=statements.written, has_rules=bool(chosen.book)
    )
    classes = ["LimitError", "Match", "MatchError", *(["Token", "TokenizeError"] if chosen.book else [])]
    return template("module.py.jinja").render(
        runtime=runtime_parts(f"{code}\n{', '.join(classes)}", link=link), code=code, classes=classes
    )
