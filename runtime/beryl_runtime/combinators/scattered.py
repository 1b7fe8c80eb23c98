"""Scattered repetition."""

from __future__ import annotations

from collections.abc import Sequence

from beryl_runtime.combinators.control import PAtomic
from beryl_runtime.combinators.pattern import Pattern, link_measured
from beryl_runtime.combinators.repetition import UNBOUNDED, count_limits
from beryl_runtime.combinators.search import PSearch
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import Scope
from beryl_runtime.vm.variable import Amount, amount_of


class PScattered(Pattern):
    """Repetitions of a search that always consumes: each the leftmost in what remains, and never moved.

    With `counts` it takes all there are, and their number must be one of those. With `once` it gives repetitions back
    only to offer none at all. With `anchored` the first is pinned. A solution with no repetition only tests.
    """

    places_itself = True

    def __init__(
        self,
        search: PSearch,
        least: Amount = 0,
        most: Amount | None = None,
        *,
        counts: Sequence[Amount] | None = None,
        shortest: bool = False,
        once: bool = False,
        anchored: bool = False,
    ) -> None:
        self.search, self.least, self.most, self.counts = search, least, most, counts
        self.shortest = shortest and counts is None
        self.once, self.anchored = once, anchored

    def link(self, scope: Scope, then: Step) -> Step:
        counts, shortest, once = self.counts, self.shortest, self.once

        def enter(run: Run) -> Step:
            least, most = (0, UNBOUNDED) if counts is not None else count_limits(self.least, self.most, run)
            run.frame = ((0, least, most, len(run.choices), run.aim), run.frame)
            return choose

        def choose(run: Run) -> Step:
            count, least, most, height, _ = run.frame[0]
            if count >= least:
                if counts is not None or (once and count):
                    # Keep only the choice of no repetition, which a set does not have.
                    run.commit(height + (counts is None and least == 0 and most > 0 and not shortest))
                if count == most or (shortest and once and count):
                    return leave
                run.offer(repeat if shortest else leave)
                if shortest:
                    return leave
            return repeat

        def repeat(run: Run) -> Step:
            run.aim = PINNED
            return pinned if pinned is not None and not run.frame[0][0] else searched

        def repeated(run: Run, start: int | None) -> Step | None:
            (count, least, most, height, aim), outer = run.frame
            if not count and aim not in (PINNED, start):
                if counts is not None:
                    del run.choices[height:]
                return None
            run.frame = ((count + 1, least, most, height, aim), outer)
            return choose

        def leave(run: Run) -> Step | None:
            state, run.frame = run.frame
            run.value = state[0]
            return then if counts is None or state[0] in [amount_of(count, run) for count in counts] else None

        inner = scope.forgetful()
        searched = link_measured(inner, PAtomic(self.search), repeated)
        pinned = link_measured(inner, PAtomic(self.search.body), repeated) if self.anchored else None
        return enter
