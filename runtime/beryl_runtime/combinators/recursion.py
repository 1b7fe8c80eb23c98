"""Patterns that are looked up as they run, and so can refer to themselves."""

from __future__ import annotations

from collections.abc import Callable

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import MemoKey, Scope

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
        # A call's own frame stands for all the frames below it, which differ from caller to caller.
        inner = scope._replace(depth=0, frames=None if scope.frames is None else (MemoKey.VALUE,))
        variant = (inner.recording, inner.tracking, inner.frames is None)
        callees, memoizing = scope.callees, scope.memoizing

        def enter(run: Run) -> Step | None:
            callee = self.callee(run)
            first: Step | None = callees.get((callee, variant))
            if first is None:
                if len(callees) > _MOST_CALLEES_KEPT:
                    callees.clear()
                first = callees[callee, variant] = inner.link(self.prepared(callee), _return_to_caller)
            call = _OpenCall(first, then, run.consulted)
            run.frame = (call, run.frame)
            if memoizing and run.aim == PINNED:
                if (_OpenCall, first, run.pos, run.limit) in run.memo:
                    return None
                run.offer(_note_if_never_returned)
            return first

        return enter


class _OpenCall:
    """`consulted` is the run's count when the call began, until the call first returns."""

    __slots__ = ("consulted", "first", "then")

    def __init__(self, first: Step, then: Step, consulted: int | None) -> None:
        self.first, self.then, self.consulted = first, then, consulted


def _return_to_caller(run: Run) -> Step:
    call: _OpenCall = run.frame[0]
    call.consulted, run.frame = None, run.frame[1]
    return call.then


def _note_if_never_returned(run: Run) -> None:
    """A definition that has no solution at a place has none there for any caller."""
    call = run.frame[0]
    if call.consulted == run.consulted:
        run.memo[_OpenCall, call.first, run.pos, run.limit] = 0
