"""What `--explain` and `--html` show: how each program, definition and rule runs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from beryl_transpile.check import model
from beryl_transpile.check.widths import embeds
from beryl_transpile.diagnostics import Diagnostic, Source, Span
from beryl_transpile.limits import deep_recursion
from beryl_transpile.optimise.program import Optimised, optimised_program
from beryl_transpile.optimise.strategies import MachineStrategy, Strategy
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review import optimisations
from beryl_transpile.review.optimisations import Optimisation
from beryl_transpile.review.outline import OutlineNode, Outliner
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
    root: OutlineNode | None = None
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
    optimised = optimised_program(analysed.lowered, backend)
    trials = run_trials(analysed, tests)
    return Explanation(analysed.source, list(_sections(analysed, optimised)), trials, analysed.warnings)


@deep_recursion()
def sections_for(analysed: Analysed, rule: model.Name | None) -> list[Section]:
    """The definitions, the formulas, and one rule or else the main program. No other rule is optimised."""
    lowered = analysed.lowered
    rules = {name: root for name, root in lowered.rules.items() if name == rule}
    alone = replace(lowered, main=lowered.main if rule is None else None, rules=rules, declared=())
    return list(_sections(analysed, optimised_program(alone, "auto")))


def _sections(analysed: Analysed, optimised: Optimised) -> Iterator[Section]:
    program, outliner = analysed.program, Outliner(optimised.reasons)
    if program.main is not None and optimised.main is not None:
        yield _strategy_section("program", None, program.main, program.main.span, optimised.main, outliner)
    shared = optimisations.of_rules(optimised.book)
    for rule in program.rules:
        kind = "hidden rule" if rule.hidden else "rule"
        if isinstance(rule.body, model.Formula):
            yield Section(kind, rule.name, rule.body, rule.span, "a formula over other rules")
        elif rule.name in optimised.rules:
            section = _strategy_section(kind, rule.name, rule.body, rule.span, optimised.rules[rule.name], outliner)
            section.optimisations.extend([shared[rule.name]] if rule.name in shared else [])
            yield section
    used = _definitions_reached(program, [program.main, *(rule.body for rule in program.rules)])
    own = {name: body for name, body in program.definitions.items() if body.span.source is analysed.source}
    shown = {*used, *own, *_definitions_reached(program, own.values())}
    for name, body in program.definitions.items():
        if name in optimised.definitions:
            root = outliner.part(optimised.definitions[name], fused=False)
            yield Section("definition", name, body, body.span, "combinators that each use calls", root)
        elif name in shown:
            root = outliner.part(analysed.lowered.definitions[name], fused=True)
            runs_as = "a copy in each use" if name in used else "nothing, since it is never used"
            yield Section("definition", name, body, body.span, runs_as, root)


def _strategy_section(
    kind: str, name: model.Name | None, body: model.Item, span: Span, strategy: Strategy, outliner: Outliner
) -> Section:
    if isinstance(strategy, MachineStrategy):
        root = outliner.part(strategy.root, fused=False)
        chosen = list(optimisations.of_strategy(strategy, ()))
        return Section(kind, name, body, span, "combinators", root, reason=strategy.reason, optimisations=chosen)
    root = outliner.part(strategy.original, fused=True)
    regex, engine = optimisations.searched_text(strategy.search), optimisations.engine_name(strategy.search)
    chosen = list(optimisations.of_strategy(strategy, root.plain_patterns))
    runs_as = "one regex, and a script on each match" if strategy.script else "one regex"
    return Section(kind, name, body, span, runs_as, root, regex, engine, optimisations=chosen)


def _definitions_reached(program: model.Program, bodies: Iterable[object]) -> set[model.Name]:
    pending = [body for body in bodies if isinstance(body, model.Item)]
    used: set[model.Name] = set()
    while pending:
        for name, _ in embeds(pending.pop()):
            if name not in used:
                used.add(name)
                pending.append(program.definitions[name])
    return used
