"""A regex as a part of a pattern built by hand."""

from __future__ import annotations

import time
from typing import Any

import regex

from beryl_runtime.budget import BASE_STEPS
from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope

_DEFAULT_SECONDS = 2.0
_DEFAULT_SECONDS_PER_CHARACTER = 50e-6
_SLOW_SECONDS = 50e-6


class PRegex(Pattern):
    """The first solution of a `regex` pattern at the cursor. Its named groups are conditional assignments."""

    is_leaf = True

    def __init__(self, pattern: str, flags: int = 0) -> None:
        self.compiled: Any = regex.compile(pattern, flags)
        self.targets: dict[Any, str] = {name: name for name in self.compiled.groupindex}

    def attempt(self, run: Run) -> Any:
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

    def link(self, scope: Scope, then: Step) -> Step:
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
