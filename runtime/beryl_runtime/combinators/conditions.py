"""EN: branches chosen by conditions."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from beryl_runtime.combinators.pattern import Pattern, as_pattern, link_aside
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope
from beryl_runtime.vm.variable import Variable


class Logic:
    """Conditions joined by `all` or `any`. Every one is tested; `note` names a variable for the outcome."""

    def __init__(
        self,
        join: Callable[[Sequence[bool]], bool],
        *operands: Condition,
        negated: bool = False,
        note: str | None = None,
    ) -> None:
        self.join, self.operands, self.negated, self.note = join, operands, negated, note


class Earlier:
    """LOOKBACKWARD: the body matches somewhere before the cursor."""

    def __init__(self, search: Pattern) -> None:
        self.search = search


Condition = bool | str | Variable | Pattern | Logic | Earlier


def _link_condition(scope: Scope, condition: Condition, then: Step) -> Step:
    """Steps that push the condition's truth value as a frame."""

    def push(truth: bool) -> Step:
        def step(run: Run) -> Step:
            run.frame = (truth, run.frame)
            return then

        return step

    if isinstance(condition, bool):
        return push(condition)
    yes, no = push(True), push(False)
    if isinstance(condition, Variable):
        return lambda run: yes if condition.read(run, bool, "true or false") else no
    if isinstance(condition, Logic):
        return _link_logic(scope, condition, yes, no)
    if isinstance(condition, Earlier):
        return link_aside(scope, _PPast(condition.search), yes, no)
    return link_aside(scope, as_pattern(condition).placed(), yes, no)


def _link_logic(scope: Scope, logic: Logic, yes: Step, no: Step) -> Step:
    def join(run: Run) -> Step:
        truths = []
        for _ in logic.operands:
            truth, run.frame = run.frame
            truths.append(truth)
        holds = logic.join(truths) != logic.negated
        if logic.note is not None:
            run.assign(logic.note, holds)
        return yes if holds else no

    step: Step = join
    for operand in reversed(logic.operands):
        step = scope.link(_PTruth(operand), step)
    return step


class _PTruth(Pattern):
    """A condition in the guise of a pattern, so that `Scope.link` bounds the depth of linking."""

    def __init__(self, condition: Condition) -> None:
        self.condition = condition

    def link(self, scope: Scope, then: Step) -> Step:
        return _link_condition(scope, self.condition, then)


class _PPast(Pattern):
    """The body, with all that is before the cursor as the remaining string. For use in a trial only."""

    def __init__(self, body: Pattern) -> None:
        self.body = body

    def link(self, scope: Scope, then: Step) -> Step:
        body = scope.link(self.body, then)

        def step(run: Run) -> Step:
            run.pos, run.limit = 0, run.pos
            return body

        return step


class PCondition(Pattern):
    """`(condition, body)` branches: the first whose condition holds decides, even if its body fails.

    A pattern, as a condition, holds where it matches at the cursor; `None` is the else. With `searching`, the
    conditions are tested once and the bodies find their own starts.
    """

    def __init__(self, *branches: tuple[Condition | None, Pattern | str], searching: bool = False) -> None:
        self.branches = [(condition, as_pattern(body)) for condition, body in branches]
        self.places_itself = searching

    def link(self, scope: Scope, then: Step) -> Step:
        step: Step | None = None
        for index in reversed(range(len(self.branches))):
            step = self._link_branch(scope, index, then, step)
        return step or (lambda run: None)

    def _link_branch(self, scope: Scope, index: int, then: Step, otherwise: Step | None) -> Step:
        condition, pattern = self.branches[index]

        def leave(run: Run) -> Step:
            run.value = (index, condition is not None)
            return then

        def decide(run: Run) -> Step | None:
            holds, run.frame = run.frame
            return body if holds else otherwise

        body = scope.link(pattern.placed() if self.places_itself else pattern, leave)
        return body if condition is None else _link_condition(scope, condition, decide)
