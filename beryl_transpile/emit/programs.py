"""Each strategy as the runtime's program object for it."""

from __future__ import annotations

from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.python_text import Code, call, comment_text
from beryl_transpile.optimise.strategies import MachineStrategy, RegexStrategy, Strategy

_SCRIPT_BOUNDARY = Code("HostBoundary(imported_variables, exported_variables, commit_pushes)")


def program_code(strategy: Strategy, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    """`names` are the variables and numbered groups that the strategy can set."""
    if isinstance(strategy, MachineStrategy):
        return _machine_program(strategy, emitter, names)
    if strategy.script is None:
        return _regular_program(strategy, emitter, names)
    return call(
        "ScriptedProgram", _regular_program(strategy, emitter, ()), emitter.scripts[strategy.script], names=names
    )


def _machine_program(strategy: MachineStrategy, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    if strategy.reason:
        emitter.statements.remark(f"Combinators and not one regex, because of {comment_text(strategy.reason)}.")
    statements, pattern = emitter.statements, emitter.emit(strategy.root)
    options = {
        "required": strategy.required,
        "prefilter": strategy.prefilter and statements.prefilter(strategy.prefilter, "starts"),
        "names": names,
        "boundary": _SCRIPT_BOUNDARY if emitter.scripts else None,
    }
    if strategy.json_stages:
        statements.remark("Each of the `stages` is a regex up to a JSON value. If one fails, the combinators decide.")
        stages = tuple(
            (*map(Code, statements.fused(stage.search, stage.layout, "stage")), field)
            for stage, field in strategy.json_stages
        )
        return call("JsonProgram", pattern, stages=stages, **options)
    if whole := strategy.whole:
        regex = statements.prefilter(whole.search, "whole")
        return call("BackreferenceProgram", pattern, whole=regex, groups=whole.groups, **options)
    if (searches := strategy.searches) is None:
        return call("MachineProgram", pattern, **options)
    members = tuple(statements.prefilter(search, "member") for search in searches.members)
    absent = tuple(statements.prefilter(search, "absent") for search in searches.absent)
    return call("UnorderedProgram", pattern, members=members, absent=absent, **options)


def _regular_program(strategy: RegexStrategy, emitter: CombinatorEmitter, names: tuple[str, ...]) -> str:
    statements = emitter.statements
    arguments = statements.fused(strategy.search, strategy.layout, "searcher")
    if strategy.search.starts != "anywhere" or strategy.offset:
        statements.remark("`starts` and `offset` say where the regex is tried, which --pcre says in the pattern.")
    if strategy.options:
        statements.remark("A loose OR takes the first of its `options` that matches anywhere.")
    options = tuple(statements.prefilter(search, "option") for search in strategy.options)
    return call("RegularProgram", *arguments, offset=strategy.offset or None, options=options, names=names)
