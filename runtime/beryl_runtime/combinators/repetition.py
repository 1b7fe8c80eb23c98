"""Contiguous repetition."""

from __future__ import annotations

import sys

from beryl_runtime.combinators.control import PConsuming
from beryl_runtime.combinators.pattern import Pattern, as_pattern
from beryl_runtime.errors import MatchError
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import MemoKey, Scope
from beryl_runtime.vm.variable import Amount, Variable, amount_of, require_natural

UNBOUNDED = sys.maxsize


def count_limits(least: Amount, most: Amount | None, run: Run) -> tuple[int, int]:
    low, high = amount_of(least, run), UNBOUNDED if most is None else amount_of(most, run)
    if low > high:
        variable = next(amount for amount in (least, most) if isinstance(amount, Variable))
        raise MatchError(f"#{variable.name} makes REPEAT's least count larger than its most", variable.line)
    return low, high


class PRepeat(Pattern):
    """`least` to `most` repetitions, each where the last ended: as many as it can, or with `shortest` as few.

    `atomic` offers only the first solution. An empty repetition does not count; `empty="ends"` lets it count and end
    the loop, as in a regex, and `empty="never"` promises that the body always consumes.
    """

    def __init__(
        self,
        body: Pattern | str,
        least: Amount = 0,
        most: Amount | None = None,
        *,
        shortest: bool = False,
        atomic: bool = False,
        empty: str = "fails",
    ) -> None:
        require_natural(least=least, most=most)
        if isinstance(least, int) and isinstance(most, int) and least > most:
            raise ValueError(f"least ({least}) must not be larger than most ({most})")
        self.body = PConsuming(body) if empty == "fails" else as_pattern(body)
        self.least, self.most = least, most
        self.shortest, self.atomic = shortest, atomic
        self.ends_when_empty = empty == "ends"

    def link(self, scope: Scope, then: Step) -> Step:
        # Two frames: the repetitions still needed and allowed, which bear on success, over the count and the height.
        shortest, atomic = self.shortest, self.atomic

        def enter(run: Run) -> Step:
            run.frame = (count_limits(self.least, self.most, run), ((0, len(run.choices)), run.frame))
            return head

        def choose(run: Run) -> Step:
            (needed, allowed), ((_, height), _) = run.frame
            if needed:
                return body
            if atomic:
                run.commit(height)
            if not allowed or (shortest and atomic):
                return leave
            run.offer(body if shortest else leave)
            return leave if shortest else body

        def repeated(run: Run) -> Step:
            (needed, allowed), ((count, height), outer) = run.frame
            left = (needed and needed - 1, allowed if allowed == UNBOUNDED else allowed - 1)
            run.frame = (left, ((count + 1, height), outer))
            return head

        def leave(run: Run) -> Step:
            (run.value, height), run.frame = run.frame[1]
            if atomic:
                del run.choices[height:]
            return then

        def note_position(run: Run) -> Step:
            run.frame = (run.pos, run.frame)
            return checked

        def check_progress(run: Run) -> Step:
            before, run.frame = run.frame
            needed, allowed = run.frame[0]
            return leave if run.pos == before and needed <= 1 and allowed == UNBOUNDED else repeated

        inner = scope._replace(frames=(MemoKey.VALUE,)) if atomic else scope.under(MemoKey.NONE).under(MemoKey.VALUE)
        head = inner.memoize(choose)
        if self.ends_when_empty:
            checked = inner.under(MemoKey.EQUALS_POSITION).link(self.body, check_progress)
        body: Step = note_position if self.ends_when_empty else inner.link(self.body, repeated)
        return enter


class PRepeatSet(Pattern):
    """As many repetitions as there are, each its first solution, and their number must be one of `counts`.

    A search goes on after the end of a run, not inside it. The body must always consume.
    """

    places_itself = True

    def __init__(self, body: Pattern | str, *counts: Amount) -> None:
        self.run_of = PRepeat(body, atomic=True, empty="never")
        self.counts = counts

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step:
            origin = run.pos
            window, before, cursor = run.cache.get(self, (None, 0, 0))
            is_on_the_way = window == (origin, run.limit) and before < run.aim
            run.frame = ((origin, run.consulted, [cursor if is_on_the_way else origin]), run.frame)
            return next_run

        def next_run(run: Run) -> Step | None:
            # Walk from run to run until the aim is reached, or turns out to lie inside one.
            origin, _, (cursor,) = run.frame[0]
            wanted = max(run.aim, origin)
            if cursor > wanted:
                return None
            if cursor < wanted:
                run.offer(next_run)
            run.frame = ((cursor, cursor == wanted), run.frame)
            run.begin_at(cursor)
            return whole_run

        def measure(run: Run) -> Step | None:
            (start, is_wanted), ((origin, consulted, cursor), run.frame) = run.frame
            cursor[0] = max(run.pos, start + 1)
            if consulted == run.consulted:
                run.cache[self] = ((origin, run.limit), start, cursor[0])
            if is_wanted and run.value in [amount_of(count, run) for count in self.counts]:
                return then
            return None

        whole_run = scope.forgetful().link(self.run_of, measure)
        return enter
