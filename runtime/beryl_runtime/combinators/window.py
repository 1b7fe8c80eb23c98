"""OFFSET, RANGE, FENCE, RETREAT and ANCHOR."""

from __future__ import annotations

from beryl_runtime.combinators.pattern import Pattern, as_pattern, link_measured
from beryl_runtime.combinators.search import PSearch
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import MemoKey, Scope
from beryl_runtime.vm.variable import Amount, amount_of, require_natural


class PWindow(Pattern):
    """The body within a part of the remaining string. After `offset` or `retreat`, a plain body is searched for.

    `indirect` says that the body may only test, or start later than where it is pinned.
    """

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
        indirect: bool = False,
    ) -> None:
        require_natural(offset=offset, range=range, fence=fence, retreat=retreat)
        released = search and anchor is None and (offset is not None or retreat is not None)
        self.body = PSearch(body) if released and not isinstance(body, PSearch) else as_pattern(body).placed()
        self.offset, self.range, self.fence, self.retreat, self.anchor = offset, range, fence, retreat, anchor
        self.indirect = indirect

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
            wanted = PINNED
            if run.aim != PINNED and (is_anchored or not bounds[0] <= run.aim <= bounds[1]):
                # The body cannot be aimed, so it runs pinned and its start is checked afterwards.
                if run.aim != bounds[0] and not self.indirect:
                    return None
                wanted = run.aim
            run.frame = ((run.limit, wanted), ((run.pos, run.aim), run.frame))
            run.pos, run.limit = bounds
            if wanted != PINNED:
                run.aim = PINNED
            return body

        def finish(run: Run, start: int | None) -> Step | None:
            (run.limit, wanted), (before, run.frame) = run.frame
            if start is None:
                run.pos, run.aim = before
            return then if start is None or wanted in (PINNED, start) else None

        # The start is no part of a remembered situation, so nothing is remembered where it can decide.
        inner = scope.forgetful() if self.indirect and is_anchored else scope.under(MemoKey.NONE).under(MemoKey.VALUE)
        body = link_measured(inner, self.body, finish)
        return enter
