"""Each unit as the runtime's program object for it."""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.python_text import Code, bracketed, call
from beryl_transpile.emit.statements import Statements
from beryl_transpile.ir.engines import Compiled
from beryl_transpile.ir.measures import width
from beryl_transpile.ir.units import MachineUnit, RegexUnit, Unit

_SCRIPT_BOUNDARY = Code("HostBoundary(imported_variables, exported_variables, commit_pushes)")


def program_code(unit: Unit, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    """`names` are the variables and numbered groups that the unit can set."""
    return (
        _regex_program(unit, emitter, names) if isinstance(unit, RegexUnit) else _machine_program(unit, emitter, names)
    )


def _machine_program(unit: MachineUnit, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    statements, pattern = emitter.statements, emitter.emit(unit.root)
    options = {
        "required": unit.required,
        "screen": unit.screen and Code(statements.compiled(unit.screen)),
        "names": names,
        "boundary": _SCRIPT_BOUNDARY if emitter.scripts else None,
    }
    if (searches := unit.searches) is None:
        return call("MachineProgram", pattern, **options)
    members, absent = _listed(searches.members, statements), _listed(searches.absent, statements)
    return call("UnorderedProgram", pattern, members=members, absent=absent, clashes=searches.clashes, **options)


def _listed(patterns: tuple[Compiled, ...], statements: Statements) -> Code | None:
    return Code(bracketed("[", map(statements.compiled, patterns), "]")) if patterns else None


def _regex_program(unit: RegexUnit, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    statements = emitter.statements
    fragment = unit.fragment if unit.fallback is None else replace(unit.fragment, detailed=None)
    arguments = [statements.fragment(fragment, unit.strategy.pattern)]
    if unit.strategy.finder != "Finder":
        arguments.append(statements.finder(unit.strategy))
    options = {
        "quick": unit.quick and Code(statements.compiled(unit.quick)),
        "short": unit.short if unit.short >= 0 else None,
        "required": unit.required,
        "lowered": unit.lowered,
        "offset": unit.offset or None,
        "pinned": unit.pinned,
        "nullable": width(unit.fragment.quick).least == 0,
        "preferred": _listed(unit.preferred, statements),
        "locator": unit.locator and Code(statements.compiled(unit.locator)),
        "names": names,
    }
    if unit.fallback is None:
        kind = "EitherProgram" if unit.preferred else "OutwardProgram" if unit.locator else "RegexProgram"
        return call(kind, *arguments, **options)
    fallback = statements.named("fallback", _machine_program(unit.fallback, emitter, names))
    return call("BackedProgram" if unit.strategy.is_linear else "GuardedProgram", fallback, *arguments, **options)
