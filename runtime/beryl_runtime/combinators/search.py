"""Searching: trying starts from left to right, and the loose OR that chooses among searches."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from typing import Any, Protocol

from beryl_runtime.combinators.control import PAtomic
from beryl_runtime.combinators.pattern import Pattern, POr, as_pattern, link_measured
from beryl_runtime.search.searcher import Searcher
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import MemoKey, Scope, note_on_failure


class Starts(Protocol):
    def next_start(self, run: Run, position: int) -> int:
        """The first position from this one on at which a solution might start, or -1."""


class Found:
    """The places at which a regex matches. The last answer is kept, so that absent text is looked for only once."""

    def __init__(self, searcher: Searcher) -> None:
        self.searcher = searcher

    def next_start(self, run: Run, position: int) -> int:
        known = run.cache.get(self)
        if known is None:
            search = self.searcher.over(run.text, run.budget).find
        else:
            search, since, start = known
            if since <= position and (position <= start or start < 0):
                return int(start)
        found = search(position)
        start = found.start() if found else -1
        run.cache[self] = (search, position, start)
        return int(start)


class _Earliest:
    def __init__(self, sources: Sequence[Starts]) -> None:
        self.sources = sources

    def next_start(self, run: Run, position: int) -> int:
        starts = (source.next_start(run, position) for source in self.sources)
        return min((start for start in starts if start >= 0), default=-1)


class PSearch(Pattern):
    """The body at any start from the cursor on, leftmost first; with `once`, one solution for each start.

    `starts` skips hopeless positions. `sliding` promises that the body does not care where the search began.
    `within` promises that no solution starts further than that from the cursor.
    """

    places_itself = True

    def __init__(
        self,
        body: Pattern | str,
        *,
        once: bool = False,
        starts: Starts | None = None,
        sliding: bool = False,
        within: int | None = None,
    ) -> None:
        placed = as_pattern(body).placed()
        self.body = PAtomic(placed).placed() if once else placed
        self.starts = starts
        self.sliding, self.within = sliding, within

    def link(self, scope: Scope, then: Step) -> Step:
        next_start = self.starts.next_start if self.starts else None
        memoizes, within = scope.memoizes and self.sliding, self.within

        def enter(run: Run) -> Step:
            if run.aim != PINNED:
                return within_another if within_another is not None else body
            if memoizes:
                note_on_failure(run, (advance, *scope.memo_key(run, -1)), run.pos + 1)
            run.aim = run.pos - 1
            return advance

        def advance(run: Run) -> Step | None:
            aim, last = run.aim + 1, run.limit if within is None else min(run.limit, run.pos + within)
            if next_start is not None and aim <= last:
                aim = next_start(run, aim)
            if not 0 <= aim <= last:
                return None
            if memoizes and aim > run.pos and aim >= run.memo.get((advance, *scope.memo_key(run, -1)), aim + 1):
                return None
            run.aim = aim
            run.offer(advance)
            if within_another is not None:
                run.frame = (True, run.frame)
            return body

        def pass_through(run: Run) -> Step:
            run.frame = (False, run.frame)
            return body

        def leave(run: Run) -> Step | None:
            owns_aim, run.frame = run.frame
            if owns_aim and run.aim != PINNED:
                # The solution only tests. That ranks at the origin, and is offered there alone.
                if run.aim != run.pos:
                    return None
                run.aim = PINNED
            return then

        within_another = None if self.sliding else pass_through
        body = scope.link(self.body, then) if self.sliding else scope.under(MemoKey.NONE).link(self.body, leave)
        return enter


class PRememberingSearch(PSearch):
    """A search whose body runs scripts, but past the origin has the same solutions whatever came before it.

    The failure memo must forget what a script has had a say in. This never tries a start again that had no solution.
    """

    def __init__(self, body: Pattern | str, **options: Any) -> None:
        super().__init__(body, **options)
        self.body = self.starts = _PDeadStarts(self.body, self.starts)


class _PDeadStarts(Pattern):
    """The body, which notes where it has no solution; and the `candidates` without those places."""

    places_itself = True

    def __init__(self, body: Pattern, candidates: Starts | None) -> None:
        self.body, self.candidates = body, candidates

    def _edges(self, run: Run) -> list[int]:
        """Where each stretch of dead starts begins and ends, in order."""
        if run.cache.get(self, [None])[0] != run.limit:
            run.cache[self] = run.limit, []
        edges: list[int] = run.cache[self][1]
        return edges

    def _note(self, run: Run, low: int, high: int) -> None:
        edges = self._edges(run)
        first, last = bisect_left(edges, low), bisect_right(edges, high)
        edges[first:last] = [low] * (first % 2 == 0) + [high] * (last % 2 == 0)

    def next_start(self, run: Run, position: int) -> int:
        if position <= run.pos:
            return position
        edges = self._edges(run)
        while True:
            if (index := bisect_right(edges, position)) % 2:
                position = edges[index]
            if position > run.limit:
                return -1
            if (start := self.candidates.next_start(run, position) if self.candidates else position) == position:
                return start
            self._note(run, position, start if start >= 0 else run.limit + 1)

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step:
            run.frame = ([run.aim > run.pos], run.frame)
            run.offer(exhausted)
            return body

        def solved(run: Run) -> Step:
            is_dead, run.frame = run.frame
            is_dead[0] = False
            run.consulted += 1  # or the memo could fail the body for what follows it
            return then

        def exhausted(run: Run) -> None:
            if run.frame[0][0]:
                self._note(run, run.aim, run.aim + 1)

        body = scope.under(MemoKey.NONE).link(self.body, solved)
        return enter


class PEither(Pattern):
    """A loose OR of searches: the first, as written, that matches anywhere. `finditer` takes the leftmost instead.

    `starts` can say, by an option's index, where it might start.
    """

    places_itself = True

    def __init__(self, *options: Pattern, starts: Mapping[int, Starts] | None = None) -> None:
        self.options = [option.placed() for option in options]
        self.starts = starts or {}

    def link(self, scope: Scope, then: Step) -> Step:
        if not scope.leftmost:
            return scope.link(POr(*self.options), then)
        searches = [option for option in self.options if isinstance(option, PSearch)]
        if len(searches) < len(self.options):
            return self._link_ranked(scope, then)
        starts = [search.starts for search in searches if search.starts]
        earliest = _Earliest(starts) if len(starts) == len(searches) else None
        sliding = all(search.sliding for search in searches)
        return scope.link(PSearch(POr(*searches), starts=earliest, sliding=sliding), then)

    def _link_ranked(self, scope: Scope, then: Step) -> Step:
        """Take the options in the order of their first starts, trying each for that only once it could be next."""

        def enter(run: Run) -> Step:
            earliest = [run.pos] * len(options)
            for index, starts in self.starts.items():
                earliest[index] = starts.next_start(run, run.pos)
            run.frame = (sorted((start, index, False) for index, start in enumerate(earliest) if start >= 0), run.frame)
            return take_next

        def take_next(run: Run) -> Step | None:
            waiting, outer = run.frame
            if not waiting:
                return None
            _, index, is_ranked = heappop(waiting)
            run.offer(take_next)
            run.frame = (is_ranked, ((waiting, index, len(run.choices)), outer))
            return options[int(index)]

        def finish(run: Run, start: int | None) -> Step | None:
            is_ranked, ((waiting, index, height), run.frame) = run.frame
            if is_ranked:
                return then
            heappush(waiting, (run.pos if start is None else start, index, True))
            del run.choices[height:]
            return None

        inner = scope.under(MemoKey.NONE).under(MemoKey.VALUE)
        options = [link_measured(inner, option, finish) for option in self.options]
        return enter
