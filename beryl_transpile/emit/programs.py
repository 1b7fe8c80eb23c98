"""Each strategy as the runtime's program object for it."""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.python_text import Code, bracketed, call, comment_text
from beryl_transpile.emit.script.functions import NeverRejects
from beryl_transpile.emit.statements import Statements
from beryl_transpile.optimise.strategies import MachineStrategy, RegexStrategy, ScriptedStrategy, Strategy
from beryl_transpile.plan.searching import Compiled

_SCRIPT_BOUNDARY = Code("HostBoundary(imported_variables, exported_variables, commit_pushes)")


def program_code(strategy: Strategy, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    """`names` are the variables and numbered groups that the strategy can set."""
    if isinstance(strategy, ScriptedStrategy):
        return _scripted_program(strategy, emitter, names)
    return (
        _regex_program(strategy, emitter, names)
        if isinstance(strategy, RegexStrategy)
        else _machine_program(strategy, emitter, names)
    )


def _machine_program(strategy: MachineStrategy, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    if strategy.reason:
        emitter.statements.remark(f"Combinators and not one regex, because of {comment_text(strategy.reason)}.")
    statements, pattern = emitter.statements, emitter.emit(strategy.root)
    options = {
        "required": strategy.required,
        "prefilter": strategy.prefilter and Code(statements.compiled(strategy.prefilter, "prefilter")),
        "names": names,
        "boundary": _SCRIPT_BOUNDARY if emitter.scripts else None,
    }
    if (searches := strategy.searches) is None:
        return call("MachineProgram", pattern, **options)
    members, absent = _listed(searches.members, statements), _listed(searches.absent, statements)
    return call("UnorderedProgram", pattern, members=members, absent=absent, clashes=searches.clashes, **options)


def _scripted_program(strategy: ScriptedStrategy, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    regular, script = _regex_program(strategy.regular, emitter, ()), emitter.scripts[strategy.final.script]
    if isinstance(script, NeverRejects) or strategy.final.has_one_solution_per_start:
        return call("ScriptedProgram", regular, script, names=names)
    if strategy.final.only_its_last_run_varies and not strategy.regular.search.uses_automaton:
        emitter.statements.remark("After a `reject` the last run gives a character back, and the script runs again.")
        return call("ShorteningProgram", regular, script, names=names)
    emitter.statements.remark("After a `reject` the next solution may start at the same place; combinators find it.")
    strategy = replace(strategy, reason="")
    return call("RetryingProgram", _machine_program(strategy, emitter, names), regular, script, names=names)


def _listed(patterns: tuple[Compiled, ...], statements: Statements) -> Code | None:
    return Code(bracketed("[", (statements.compiled(each, "member") for each in patterns), "]")) if patterns else None


def _regex_program(strategy: RegexStrategy, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    statements = emitter.statements
    layout = strategy.layout if strategy.fallback is None else replace(strategy.layout, detailed=None)
    arguments = [statements.layout(layout, strategy.search.pattern, by_automaton=strategy.search.uses_automaton)]
    if strategy.search.finder != "Finder":
        arguments.append(statements.finder(strategy.search, "search", layout))
    preferred = [
        statements.compiled(each.pattern, "option")
        if each.finder == "Finder"
        else statements.short(statements.finder(each, "option"))
        for each in strategy.preferred
    ]
    options = {
        "quick": strategy.quick and Code(statements.compiled(strategy.quick, "quick", layout)),
        "short": strategy.short if strategy.short >= 0 else None,
        "required": strategy.required,
        "lowered": strategy.lowered,
        "offset": strategy.offset or None,
        "pinned": strategy.pinned,
        "nullable": strategy.nullable,
        "preferred": Code(bracketed("[", preferred, "]")) if preferred else None,
        "names": names,
    }
    if strategy.pinned or strategy.offset:
        statements.remark("`pinned` and `offset` say where the regex is tried, which --pcre says in the pattern.")
    if strategy.preferred:
        statements.remark("A loose OR is one search here; its earlier options are sought once a later one is found.")
    if strategy.fallback is None:
        kind = "EitherProgram" if strategy.preferred else "RegexProgram"
        return call(kind, *arguments, **options)
    statements.remark("Combinators read the captures of repetitions, as a regex would keep a record of each.")
    fallback = statements.named("fallback", _machine_program(replace(strategy.fallback, reason=""), emitter, names))
    return call("BackedProgram", fallback, *arguments, **options)
