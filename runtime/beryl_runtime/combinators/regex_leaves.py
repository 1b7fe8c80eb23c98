"""Leaves that run a regex, and the groups and backreferences of an embedded one."""

from __future__ import annotations

import time
from functools import partial
from typing import Any

import regex

from beryl_runtime.budget import BASE_STEPS
from beryl_runtime.combinators.pattern import Pattern, as_pattern
from beryl_runtime.engines.capture_layout import CaptureLayout
from beryl_runtime.search.searcher import Searcher
from beryl_runtime.text.folding import cases_of
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import MemoKey, Scope

# An engine gets through so many characters in the time of one step.
CHARACTERS_PER_STEP = 64
_DEFAULT_SECONDS = 2.0
_DEFAULT_SECONDS_PER_CHARACTER = 50e-6
_SLOW_SECONDS = 50e-6


class PRegex(Pattern):
    """The first solution of a `regex` pattern at the cursor. Its named groups are conditional assignments.

    `linear` promises that it has no such group and cannot take long. Then, with `past_window`, it sees all the subject.
    `printed` promises that too, and that it is spelt as the transpiler prints one, which the compiled core can read.
    """

    is_leaf = True
    linear = printed = past_window = False

    def __init__(
        self, pattern: str, flags: int = 0, *, linear: bool = False, printed: bool = False, past_window: bool = False
    ) -> None:
        self.linear, self.printed, self.past_window = linear or printed, printed, past_window
        self.compiled: Any = regex.compile(pattern, regex.V0 | flags if self.linear else flags)
        self.targets: dict[Any, str] = {name: name for name in self.compiled.groupindex}  # by hand only

    def link(self, scope: Scope, then: Step) -> Step:
        if not self.linear:  # by hand only
            return self.link_with_captures(then)
        match, past_window = self.compiled.match, self.past_window
        if self.printed and (searcher := Searcher(self.compiled.pattern, {"engine": "regex"}, starts="origin")).core:
            match = searcher.try_at

        def step(run: Run) -> Step | None:
            found = match(run.text, run.pos, None if past_window else run.limit)
            if found is None:
                return None
            run.budget.spent += (found.end() - run.pos) // CHARACTERS_PER_STEP
            run.pos = found.end()
            return then

        return step

    def attempt(self, run: Run) -> Any:  # by hand only
        """An engine's work cannot be counted, so here alone the default limit is one of processor time."""
        budget = run.budget
        while True:
            default = _DEFAULT_SECONDS + len(run.text) * _DEFAULT_SECONDS_PER_CHARACTER
            began = time.thread_time()
            seconds = default if budget.timeout is None else min(budget.deadline - time.monotonic(), 1e9)
            try:
                return self.compiled.match(run.text, run.pos, run.limit, timeout=max(seconds, 0.001))
            except TimeoutError:
                budget.spend(0)
            finally:
                # Quick tries are counted as one step each, like any other leaf's.
                if (taken := time.thread_time() - began) > _SLOW_SECONDS:
                    budget.spend(int(taken / _DEFAULT_SECONDS * BASE_STEPS))

    def link_with_captures(self, then: Step) -> Step:  # by hand only
        attempt, targets = self.attempt, self.targets

        def step(run: Run) -> Step | None:
            found = attempt(run)
            if found is None:
                return None
            for group, target in targets.items():
                if (text := found[group]) is not None:
                    run.log = ((target, text), run.log)
            run.pos = found.end()
            return then

        return step


class PFused(Pattern):
    """Instructions fused into one regex, of which only the first solution can matter."""

    places_itself = True

    def __init__(self, searcher: Searcher, layout: CaptureLayout) -> None:
        self.searcher, self.layout = searcher, layout

    def link(self, scope: Scope, then: Step) -> Step:
        layout, match, recording = self.layout, self.searcher.try_at, scope.recording
        tracking = scope.tracking
        assigns = layout.sets_variables
        notes = recording and (assigns or layout.groups)

        def step(run: Run) -> Step | None:
            start = run.pos if run.aim == PINNED else run.aim
            found = match(run.text, start, run.limit)
            if found is None:
                return None
            run.budget.spent += (found.end() - start) // CHARACTERS_PER_STEP
            run.begin_at(start)
            if tracking:
                run.take(start, found.end())
            if assigns:
                for name, value in layout.at_time(run.now).variables(found, defers=True).items():
                    run.assign(name, value)
            if notes:
                run.note(partial(layout.at_time(run.now).captures, found))
            if recording:
                run.log = (("layout", partial(layout.describe, found), 0, 0), run.log)
            run.pos = found.end()
            return then

        return step


class PGroup(Pattern):
    """A regex's group. A name of digits is a numbered group, which is no variable of the match."""

    def __init__(self, name: str, body: Pattern | str) -> None:
        self.name, self.body = name, as_pattern(body)

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step:
            run.frame = (run.pos, run.frame)
            return body

        def leave(run: Run) -> Step:
            start, run.frame = run.frame
            run.assign(self.name, text := run.text[start : run.pos])
            if scope.recording:
                run.note((self.name, start, run.pos, text))
            return then

        body = scope.under(MemoKey.NONE).link(self.body, leave)
        return enter


class PUnsetGroups(Pattern):
    """Starts a regex that has backreferences, so that they cannot see the groups of an earlier one."""

    def __init__(self, *names: str) -> None:
        self.names = names

    def link(self, scope: Scope, then: Step) -> Step:
        def step(run: Run) -> Step:
            for name in self.names:
                run.assign(name, None)
            return then

        return step


class PBackref(Pattern):
    """The text of a numbered group."""

    is_leaf = True

    def __init__(self, name: str, *, caseless: bool = False) -> None:
        self.name, self.caseless = name, caseless

    def link(self, scope: Scope, then: Step) -> Step:
        def step(run: Run) -> Step | None:
            run.consulted += 1
            wanted: Any = run.variables.get(self.name)
            if wanted is None or run.pos + len(wanted) > run.limit:
                return None
            if not run.text.startswith(wanted, run.pos):
                pairs = ((char, run.text[index]) for index, char in enumerate(wanted, run.pos))
                if not (self.caseless and all(found in cases_of(char) for char, found in pairs)):
                    return None
            run.pos += len(wanted)
            return then

        return step


class PIfSet(Pattern):
    """`yes` where a numbered group is set, otherwise `no`."""

    def __init__(self, name: str, yes: Pattern | str, no: Pattern | str) -> None:
        self.name, self.yes, self.no = name, as_pattern(yes), as_pattern(no)

    def link(self, scope: Scope, then: Step) -> Step:
        yes, no = scope.link(self.yes, then), scope.link(self.no, then)

        def step(run: Run) -> Step:
            run.consulted += 1
            return no if run.variables.get(self.name) is None else yes

        return step
