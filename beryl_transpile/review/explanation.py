"""What `--explain` and `--html` show: how each program, definition and rule runs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Diagnostic, Source, Span
from beryl_transpile.ir.arrangement import Units, arrange
from beryl_transpile.ir.lower import uses_in
from beryl_transpile.ir.units import MachineUnit, Unit
from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review import optimisations
from beryl_transpile.review.optimisations import Optimisation
from beryl_transpile.review.outline import Outliner, Part
from beryl_transpile.review.trials import Trial, run_trials
from beryl_transpile.review.wording import formula_text, visible


@dataclass(frozen=True)
class Section:
    """`kind` is "program", "rule", "hidden rule" or "definition". A rule that is a formula has no `root`."""

    kind: str
    name: model.Name | None
    body: model.Item | model.Formula
    span: Span
    runs_as: str
    root: Part | None = None
    regex: str | None = None
    engine: str | None = None
    reason: str | None = None
    optimisations: list[Optimisation] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.kind if self.name is None else f"{self.kind} {visible(str(self.name))}"

    @property
    def formula(self) -> str | None:
        return formula_text(self.body) if isinstance(self.body, model.Formula) else None


@dataclass(frozen=True)
class Explanation:
    source: Source
    sections: list[Section]
    trials: list[Trial]
    warnings: list[Diagnostic]


@deep_recursion()
def explain(analysed: Analysed, tests: Sequence[str] = (), backend: str = "auto") -> Explanation:
    units = arrange(analysed.lowered, optimise=backend == "auto")
    trials = run_trials(analysed, tests)
    return Explanation(analysed.source, list(_sections(analysed, units)), trials, analysed.warnings)


def _sections(analysed: Analysed, units: Units) -> Iterator[Section]:
    program, outliner = analysed.program, Outliner(units.reasons)
    if program.main is not None and units.main is not None:
        yield _unit_section("program", None, program.main, program.main.span, units.main, outliner)
    shared = optimisations.of_rules(units.book)
    for rule in program.rules:
        kind = "hidden rule" if rule.hidden else "rule"
        if isinstance(rule.body, model.Formula):
            yield Section(kind, rule.name, rule.body, rule.span, "a formula over other rules")
        else:
            section = _unit_section(kind, rule.name, rule.body, rule.span, units.rules[rule.name], outliner)
            section.optimisations.extend([shared[rule.name]] if rule.name in shared else [])
            yield section
    used = _definitions_reached(program, [program.main, *(rule.body for rule in program.rules)])
    own = {name: body for name, body in program.definitions.items() if body.span.source is analysed.source}
    shown = {*used, *own, *_definitions_reached(program, own.values())}
    for name, body in program.definitions.items():
        if name in units.definitions:
            root = outliner.part(units.definitions[name], fused=False)
            yield Section("definition", name, body, body.span, "combinators that each use calls", root)
        elif name in shown:
            root = outliner.part(analysed.lowered.definitions[name], fused=True)
            runs_as = "a copy in each use" if name in used else "nothing, since it is never used"
            yield Section("definition", name, body, body.span, runs_as, root)


def _unit_section(
    kind: str, name: model.Name | None, body: model.Item, span: Span, unit: Unit, outliner: Outliner
) -> Section:
    if isinstance(unit, MachineUnit):
        root = outliner.part(unit.root, fused=False)
        chosen = list(optimisations.of_unit(unit, ()))
        return Section(kind, name, body, span, "combinators", root, reason=unit.reason, optimisations=chosen)
    root = outliner.part(unit.original, fused=True)
    regex, engine = optimisations.compiled_text(unit.strategy.pattern), optimisations.engine_name(unit.strategy.pattern)
    chosen = list(optimisations.of_unit(unit, root.plain_patterns))
    return Section(kind, name, body, span, "one regex", root, regex, engine, optimisations=chosen)


def _definitions_reached(program: model.Program, bodies: Iterable[object]) -> set[model.Name]:
    pending = [body for body in bodies if isinstance(body, model.Item)]
    used: set[model.Name] = set()
    while pending:
        for name, _ in uses_in(pending.pop()):
            if name not in used:
                used.add(name)
                pending.append(program.definitions[name])
    return used
