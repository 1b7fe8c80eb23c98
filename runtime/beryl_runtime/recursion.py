"""Patterns that are looked up as they run, and so can refer to themselves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from beryl_runtime.machine import Run, Step
from beryl_runtime.pattern import Pattern
from beryl_runtime.scope import Bearing, Scope

_MOST_CALLEES_KEPT = 100_000


class PCall(Pattern):
    """EM: the pattern that `definition` returns. It is linked once, however many places call it."""

    places_itself = True

    def __init__(self, definition: Callable[[], Pattern]) -> None:
        self.definition = definition

    def callee(self, run: Run) -> Pattern:
        return self.definition()

    def prepared(self, callee: Pattern) -> Pattern:
        return callee.placed()

    def link(self, scope: Scope, then: Step) -> Step:
        # A call's own token stands for all the frames below it, which differ from caller to caller.
        inner = replace(scope, depth=0, frames=None if scope.frames is None else (Bearing.VALUE,))
        variant = (inner.recording, inner.tracking, inner.frames is None)
        callees = scope.callees

        def call(run: Run) -> Step:
            callee = self.callee(run)
            first: Step | None = callees.get((callee, variant))
            if first is None:
                if len(callees) > _MOST_CALLEES_KEPT:
                    callees.clear()
                first = callees[callee, variant] = inner.link(self.prepared(callee), _return_to_caller)
            run.frame = (object(), (then, run.frame))
            return first

        return call


def _return_to_caller(run: Run) -> Step:
    then: Step = run.frame[1][0]
    run.frame = run.frame[1][1]
    return then
