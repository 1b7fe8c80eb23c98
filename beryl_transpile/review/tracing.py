"""Combinators that watch the instructions of a program while the ordinary machine runs it."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from beryl_runtime.combinators.instruction import PInstruction
from beryl_runtime.combinators.pattern import Pattern, link_measured
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import Scope
from beryl_runtime.vm.store import Store
from beryl_transpile.check import model

# Progress is kept in a variable, so that backtracking undoes it. No program can spell this name.
PROGRESS = ""

Verdict = Literal["stranded", "mismatch", "absent", "rejected", "inside"]


class Matched(NamedTuple):
    """An instruction's match. `inner` is the last match within it, and `earlier` the one before it in its scope."""

    instruction: model.Instruction
    start: int | None
    end: int
    inner: Matched | None
    earlier: Matched | None


class Progress(NamedTuple):
    """The path so far. `counts` has, for each open scope, how many instructions have matched in it."""

    counts: tuple[int, ...] = (0,)
    last: Matched | None = None
    instruction: model.Instruction | None = None
    outer: Progress | None = None


def progress_of(run: Store) -> Progress:
    progress: Progress = run.variables.get(PROGRESS, Progress())
    return progress


class Furthest:
    """The attempt behind which most instructions had matched; of several, the one latest in the subject.

    Position alone would not do: a search tries its first instruction right up to the subject's end.
    """

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self.rank: tuple[object, ...] = ()
        self.progress, self.position = Progress(), 0
        self.outcomes: dict[model.Instruction, Verdict] = {}

    def note(self, progress: Progress, instruction: model.Instruction, position: int, outcome: Verdict) -> None:
        counts = (*progress.counts, math.inf) if outcome == "rejected" else progress.counts
        rank = (counts, outcome != "stranded", position)
        # A script is blamed for the first match that it rejects, not for what backtracking offers it afterwards.
        is_retry = outcome == "rejected" and self.rank[:1] == (counts,)
        if rank > self.rank and not is_retry:
            self.rank, self.progress, self.position, self.outcomes = rank, progress, position, {}
        if rank == self.rank and self.outcomes.get(instruction) != "absent":
            self.outcomes[instruction] = outcome


class PTried(Pattern):
    """Notes that an instruction is tried. It also stands round the instruction's window, which may not fit."""

    places_itself = True

    def __init__(self, body: Pattern, instruction: model.Instruction, furthest: Furthest) -> None:
        self.body, self.instruction, self.furthest = body, instruction, furthest

    def link(self, scope: Scope, then: Step) -> Step:
        # Only the body of a negation runs unrecorded, and its failing is no fault.
        if not scope.recording:
            return scope.link(self.body, then)
        body = self.link_body(scope, then)

        def enter(run: Run) -> Step:
            progress = progress_of(run)
            # Until something in a scope has matched, the blame lies with the instruction that opened it.
            if progress.last is not None or progress.outer is None:
                is_sought = run.aim != PINNED and self.instruction.window.anchor is None
                self.furthest.note(progress, self.instruction, run.pos, "absent" if is_sought else "mismatch")
            return body

        return enter

    def link_body(self, scope: Scope, then: Step) -> Step:
        return scope.link(self.body, then)


class PTraced(PTried):
    """Also adds each match of the instruction to the progress, and notes what its script rejects."""

    body: PInstruction

    def link_body(self, scope: Scope, then: Step) -> Step:
        instruction, watched = self.instruction, copy.copy(self.body)
        if watched.script is not None:
            watched.script = self._watching(watched.script)

        def open_scope(run: Run) -> Step:
            outer = progress_of(run)
            run.assign(PROGRESS, Progress((*outer.counts, 0), None, instruction, outer))
            return body

        def close_scope(run: Run, start: int | None) -> Step:
            inner = progress_of(run)
            assert inner.outer is not None
            *enclosing, count = inner.outer.counts
            matched = Matched(instruction, start, run.pos, inner.last, inner.outer.last)
            run.assign(PROGRESS, progress := inner.outer._replace(counts=(*enclosing, count + 1), last=matched))
            self.furthest.note(progress, instruction, run.pos, "stranded")
            return then

        body = link_measured(scope, watched, close_scope)
        return open_scope

    def _watching(self, script: Callable[[Store], bool]) -> Callable[[Store], bool]:
        def watched(run: Store) -> bool:
            if script(run):
                return True
            outer = progress_of(run).outer
            assert outer is not None and isinstance(run, Run)
            self.furthest.note(outer, self.instruction, run.pos, "rejected")
            return False

        return watched
