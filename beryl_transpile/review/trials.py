"""Runs a program on a test text, and reports what each instruction matched or how far matching got."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.host import Host
from beryl_runtime.programs.machine_program import Call, MachineMatch, MachineProgram
from beryl_runtime.programs.program import Program
from beryl_transpile.check import model
from beryl_transpile.emit.bundler import runtime_parts
from beryl_transpile.emit.bundler.entries import ENTRIES
from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.module import ModuleWriter
from beryl_transpile.emit.python_text import call
from beryl_transpile.emit.statements import Module
from beryl_transpile.matcher import Matcher
from beryl_transpile.optimise.program import optimised_program
from beryl_transpile.pipeline import Analysed, generate
from beryl_transpile.plan import nodes as plan
from beryl_transpile.review.tracing import PROGRESS, Furthest, Matched, Progress, PTraced, PTried, Verdict, progress_of


@dataclass(frozen=True)
class TraceStep:
    """An instruction on the path. `span` is `None` for one that was still open where matching stopped."""

    instruction: model.Instruction
    span: tuple[int, int] | None
    inner: list[TraceStep]


@dataclass(frozen=True)
class Failure:
    position: int
    outcomes: dict[model.Instruction, Verdict]


@dataclass(frozen=True)
class Trial:
    """`rule` is `None` for the main program. `match` is `Match.to_dict()`; `steps` lead to it or to the `failure`."""

    text: str
    rule: model.Name | None
    match: dict[str, Any] | None = None
    output: str = ""
    steps: list[TraceStep] = field(default_factory=list)
    failure: Failure | None = None
    error: MatchError | None = None
    is_formula: bool = False
    # Among the trials of one text: whether this rule came nearest, and lines about those that are not shown.
    is_nearest: bool = False
    others: tuple[str, ...] = ()


class _TracingEmitter(CombinatorEmitter):
    def __init__(self, instructions: list[model.Instruction], *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.instructions = instructions

    def _watched(self, watcher: str, code: str, instruction: model.Instruction) -> str:
        self.instructions.append(instruction)
        return call(watcher, self.statements.short(code), f"_instructions[{len(self.instructions) - 1}]", "_furthest")

    def visit_instruction(self, node: plan.Instruction) -> str:
        code = super().visit_instruction(node)
        return code if node.source is None else self._watched("_traced", code, node.source)

    def visit_window(self, node: plan.Window) -> str:
        code, body = super().visit_window(node), node.body
        while isinstance(body, plan.Search | plan.OncePerStart):
            body = body.body
        if isinstance(body, plan.Instruction) and body.source is not None and body.source.window is node.window:
            return self._watched("_tried", code, body.source)
        return code


def run_trials(
    analysed: Analysed, texts: Sequence[str], most_steps: int | None = None, now: datetime | None = None
) -> list[Trial]:
    """For each text: the main program, each rule with a body, and each formula that is not hidden."""
    if not texts:
        return []
    tracer = Tracer(analysed, most_steps, now)
    names = [rule.name for rule in analysed.program.rules if isinstance(rule.body, model.Formula) and not rule.hidden]
    rules = Matcher(generate(analysed, link=True, comments=False)).rules if names else {}
    trials: list[Trial] = []
    for text in texts:
        trials += [*tracer.trials(text), *(_formula_trial(text, name, rules[name]) for name in names)]
    return trials


def _formula_trial(text: str, name: model.Name, rule: Program) -> Trial:
    try:
        found = rule.match(text)
    except MatchError as error:
        return Trial(text, name, error=error)
    return Trial(text, name, found.to_dict() if found else None, is_formula=True)


class Tracer:
    """The combinators back end's code for a program, with a watcher round each instruction."""

    def __init__(self, analysed: Analysed, most_steps: int | None, now: datetime | None = None) -> None:
        self._most_steps, self._now = most_steps, now
        chosen = optimised_program(analysed.lowered, "combinators")
        instructions: list[model.Instruction] = []
        emitter = partial(_TracingEmitter, instructions)
        writer = ModuleWriter(Module(), chosen, analysed.scripts, optimised=False, emitter=emitter)
        functions = {
            name: writer.add(f"rule_{name}", strategy, tuple(analysed.names))
            for name, strategy in [(None, chosen.main), *chosen.rules.items()]
            if strategy is not None
        }
        code = "\n".join([*writer.program, *writer.on_loading()])
        self._furthest = Furthest()
        module: dict[str, Any] = {
            "_traced": PTraced,
            "_tried": PTried,
            "_instructions": instructions,
            "_furthest": self._furthest,
            ENTRIES: writer.module.dictionaries,
        }
        module[ENTRIES] = writer.module.dictionaries
        exec(f"{runtime_parts(code, link=True).imports}\n{code}", module)
        self._programs: dict[model.Name | None, MachineProgram] = {
            name: module[function]() for name, function in functions.items()
        }

    def trials(self, text: str) -> list[Trial]:
        return [self.trial(text, rule) for rule in self._programs]

    def trial(self, text: str, rule: model.Name | None) -> Trial:
        furthest = self._furthest
        furthest.forget()
        attempt = Call(self._programs[rule], text, Host(now=self._now), False)
        if self._most_steps is not None:
            attempt.budget.allowed = self._most_steps
        try:
            run = attempt.solve(0, attempt.budget, recording=True)
            if run is None:
                failure = Failure(furthest.position, furthest.outcomes)
                return Trial(text, rule, steps=_path(furthest.progress), failure=failure)
            steps = _path(progress_of(run))
            run.variables.pop(PROGRESS, None)
            found = MachineMatch(attempt, 0, run)
            return Trial(text, rule, found.to_dict(), found.output, steps)
        except MatchError as error:
            return Trial(text, rule, error=error)


def _path(progress: Progress) -> list[TraceStep]:
    steps = _steps(progress.last)
    while progress.outer is not None and progress.instruction is not None:
        steps = [*_steps(progress.outer.last), TraceStep(progress.instruction, None, steps)]
        progress = progress.outer
    return steps


def _steps(last: Matched | None) -> list[TraceStep]:
    """Without recursion: a recursive definition nests as deep as its subject does."""
    outermost: list[TraceStep] = []
    pending = [(last, outermost)]
    while pending:
        matched, steps = pending.pop()
        while matched is not None:
            start = matched.end if matched.start is None else matched.start
            steps.append(TraceStep(matched.instruction, (start, matched.end), []))
            pending.append((matched.inner, steps[-1].inner))
            matched = matched.earlier
        steps.reverse()
    return outermost
