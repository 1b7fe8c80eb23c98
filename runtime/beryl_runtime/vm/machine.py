"""The backtracking machine that every combinator runs on.

A pattern is linked once into steps. A step looks at the `Run`, moves it on and returns the next step, or `None` to
backtrack. Choices wait on a list, so neither repetition nor recursion uses Python's stack.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Optional

from beryl_runtime.budget import Budget
from beryl_runtime.errors import LimitError
from beryl_runtime.host import Functions, Namespaces
from beryl_runtime.vm.store import Store

Step = Callable[["Run"], Optional["Step"]]

PINNED = -1
MOST_CHOICES = 2_000_000
_STEPS_BETWEEN_CHECKS = 256
# One step can scan the whole subject, so under a timeout a long one has the clock read more often.
_CHARACTERS_BETWEEN_CHECKS = 4_000_000
_FREE_BACKTRACKS = 2_000
_FREE_BACKTRACKS_PER_CHARACTER = 4


class Run(Store):
    """The state of one match. Backtracking restores these registers:

    `pos`, `limit`  the remaining string is `[pos, limit)`
    `aim`           where a search wants the solution to start, until something has; otherwise `PINNED`
    `start`         where the solution starts; `None` while it has only tested
    `frame`         what enclosing combinators keep, as nested `(value, outer)` pairs
    `taken`         the consumed stretches as `(start, end, earlier)`, where a combinator has asked for them
    `log`           what to report on success, as `(event, earlier)` pairs

    It leaves the others alone: `value` carries a count to the instruction that captures it, `cache` holds what is
    known about the text, `memo` is the failure memo, and `consulted` counts the steps that depended on variables.
    """

    __slots__ = (
        *("aim", "backtracks", "cache", "choices", "consulted", "memo", "frame", "limit", "log"),
        *("now", "pos", "start", "taken", "text", "tidy_at", "value"),
    )

    def __init__(
        self,
        text: str,
        origin: int,
        cache: dict[object, Any],
        budget: Budget,
        variables: dict[str, Any],
        namespaces: Namespaces | None = None,
        functions: Functions | None = None,
    ) -> None:
        Store.__init__(self, variables, namespaces, functions, budget)
        self.text = text
        self.now: Any = None  # the host's
        self.pos = origin
        self.limit = len(text)
        self.aim = PINNED
        self.start: int | None = None
        self.frame: Any = None
        self.taken: Any = None
        self.log: Any = None
        self.value: Any = None
        self.cache = cache
        self.choices: list[tuple[Any, ...]] = []
        self.memo: dict[object, int] = {}
        self.consulted = self.backtracks = 0
        self.tidy_at = 0

    def offer(self, step: Step) -> None:
        """Leave a choice: on failure, go on from the present state with this step."""
        self.choices.append(
            (step, self.pos, self.limit, self.aim, self.start, self.frame, self.taken, self.log, len(self.trail))
        )

    def begin_at(self, position: int) -> None:
        """Move to where an item that does more than test starts."""
        self.pos = position
        self.aim = PINNED
        if self.start is None:
            self.start = position

    def take(self, start: int, end: int) -> None:
        if start < end:
            last = self.taken
            self.taken = (last[0], end, last[2]) if last and last[1] == start else (start, end, last)

    def commit(self, height: int) -> None:
        """Drop the choices above a height, and now and then the old values that only they could have restored."""
        del self.choices[height:]
        trail = self.trail
        if not height:
            trail.clear()
        elif len(trail) > self.tidy_at:
            kept = self.choices[-1][-1]
            seen = set()
            for entry in trail[kept:]:
                if entry[0] is self.variables:
                    if entry[1] in seen:
                        continue
                    seen.add(entry[1])
                trail[kept] = entry
                kept += 1
            del trail[kept:]
            self.tidy_at = 2 * kept + 256

    def solve(self, first: Step, may_give_up: Callable[[], bool] = bool) -> bool | None:
        """Run to the first solution. Where backtracking far outruns progress, it gives up with `None` if it may."""
        choices, trail = self.choices, self.trail
        origin = furthest = self.pos
        step = first
        steps = _STEPS_BETWEEN_CHECKS
        if self.budget.timeout is not None:
            steps = min(steps, 1 + _CHARACTERS_BETWEEN_CHECKS // (1 + len(self.text)))
        while True:
            for _ in range(steps):
                following = step(self)
                if following is None:
                    if not choices:
                        return False
                    self.backtracks += 1
                    step, self.pos, self.limit, self.aim, self.start, self.frame, self.taken, self.log, mark = (
                        choices.pop()
                    )
                    if len(trail) > mark:
                        self.undo(mark)
                elif following is accept:
                    return True
                else:
                    step = following
            self.budget.spend(steps)
            if len(choices) > MOST_CHOICES + len(self.text):
                raise LimitError(f"the memory limit of {MOST_CHOICES:,} open choices was passed")
            furthest = max(furthest, self.pos, self.aim)
            if is_thrashing(self.backtracks, furthest - origin) and may_give_up():
                return None


def is_thrashing(backtracks: int, characters: int) -> bool:
    return backtracks > _FREE_BACKTRACKS + _FREE_BACKTRACKS_PER_CHARACTER * characters


def accept(run: Run) -> Step | None:
    """The step that ends a match."""
    return accept
