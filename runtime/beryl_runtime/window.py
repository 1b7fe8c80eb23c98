"""OFFSET, RANGE, FENCE, RETREAT and ANCHOR."""

from __future__ import annotations

from beryl_runtime.machine import PINNED, Run, Step
from beryl_runtime.pattern import Pattern, as_pattern, link_measured
from beryl_runtime.scope import Bearing, Scope
from beryl_runtime.search import PSearch
from beryl_runtime.variable import Amount, amount_of, require_natural


class PWindow(Pattern):
    """The body within a part of the remaining string. After `offset` or `retreat`, a plain body is searched for."""

    places_itself = True

    def __init__(
        self,
        body: Pattern | str,
        *,
        offset: Amount | None = None,
        range: Amount | None = None,
        fence: Amount | None = None,
        retreat: Amount | None = None,
        anchor: Amount | None = None,
        search: bool = True,
        may_only_test: bool = False,
    ) -> None:
        require_natural(offset=offset, range=range, fence=fence, retreat=retreat)
        released = search and anchor is None and (offset is not None or retreat is not None)
        self.body = PSearch(body) if released and not isinstance(body, PSearch) else as_pattern(body).placed()
        self.offset, self.range, self.fence, self.retreat, self.anchor = offset, range, fence, retreat, anchor
        self.may_only_test = may_only_test

    def bounds(self, run: Run) -> tuple[int, int] | None:
        """Where the body's remaining string starts and ends; `None` if the window does not fit."""
        low = run.pos + (0 if self.offset is None else amount_of(self.offset, run))
        high = run.limit - (0 if self.fence is None else amount_of(self.fence, run))
        if self.retreat is not None:
            low = max(low, high - amount_of(self.retreat, run))
        if self.range is not None:
            high = min(high, low + amount_of(self.range, run))
        if self.anchor is not None:
            anchor = amount_of(self.anchor, run, signed=True)
            start = anchor + (run.limit if anchor < 0 else run.pos)
            if start < low:
                return None
            low = start
        return (low, high) if low <= high else None

    def link(self, scope: Scope, then: Step) -> Step:
        is_anchored = self.anchor is not None

        def enter(run: Run) -> Step | None:
            bounds = self.bounds(run)
            if bounds is None:
                return None
            run.frame = (run.limit, ((run.pos, run.aim), run.frame))
            run.pos, run.limit = bounds
            if run.aim != PINNED:
                # A body that only tests must still get its turn, so a missed aim only rules out the others.
                missed = run.aim != run.pos if is_anchored else not run.pos <= run.aim <= run.limit
                if missed:
                    if not self.may_only_test:
                        return None
                    run.frame = (None, run.frame)
                    run.aim = PINNED
                    return body
            run.frame = (True, run.frame)
            return body

        def finish(run: Run, start: int | None) -> Step | None:
            may_start, (run.limit, (before, run.frame)) = run.frame
            if start is None:
                run.pos, run.aim = before
            return then if may_start or start is None else None

        inner = scope.under(Bearing.NONE).under(Bearing.VALUE).under(Bearing.VALUE)
        body = link_measured(inner, self.body, finish)
        return enter
