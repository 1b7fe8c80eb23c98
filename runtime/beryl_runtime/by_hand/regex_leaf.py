"""A regex as a part of a pattern built by hand."""

from __future__ import annotations

from typing import Any

import regex

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope


class PRegex(Pattern):
    """The first solution of a `regex` pattern at the cursor. Its named groups are conditional assignments."""

    is_leaf = True

    def __init__(self, pattern: str, flags: int = 0) -> None:
        self.compiled: Any = regex.compile(pattern, flags)
        self.targets: dict[Any, str] = {name: name for name in self.compiled.groupindex}

    def attempt(self, run: Run) -> Any:
        while True:
            run.budget.check()
            try:
                return self.compiled.match(run.text, run.pos, run.limit, timeout=run.budget.left)
            except TimeoutError:
                continue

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
