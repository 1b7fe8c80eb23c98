"""WORDS, PRECEDED BY, FOLLOWED BY and NEAR: tests of the text round a solution."""

from __future__ import annotations

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property

from beryl_runtime.combinators.pattern import Pattern, PWrapper, as_pattern, link_measured
from beryl_runtime.combinators.search import Starts
from beryl_runtime.vm.machine import Run, Step, accept
from beryl_runtime.vm.scope import MemoKey, Scope
from beryl_runtime.words.edges import WordCounter, is_word_edge

_STEPS_TO_TRY = 8


class Context:
    """A match of `sought` on one `side` of a solution, "before", "after" or "either", and at most `within` from it.

    All its matches in a subject are found once, so a test takes a binary search however wide the gap may be.
    `starts` skips hopeless positions.
    """

    def __init__(
        self, sought: Pattern | str, side: str, within: int = 0, *, in_words: bool = False, negated: bool = False,
        starts: Starts | None = None,
    ) -> None:  # fmt: skip
        self.sought, self.side, self.within = as_pattern(sought).placed(), side, within
        self.in_words, self.negated, self.starts = in_words, negated, starts

    def precedes(self, run: Run, start: int) -> bool:
        ends = self._places(run, "ends") if self.side != "after" else ()
        return (index := bisect_right(ends, start)) > 0 and self._is_near(run, ends[index - 1], start)

    def follows(self, run: Run, end: int) -> bool:
        starts = self._places(run, "starts") if self.side != "before" else ()
        return (index := bisect_left(starts, end)) < len(starts) and self._is_near(run, end, starts[index])

    def _is_near(self, run: Run, low: int, high: int) -> bool:
        if high - low <= self.within or not self.in_words:
            return high - low <= self.within
        if WordCounter not in run.cache:
            run.cache[WordCounter] = WordCounter(run.text)
        return bool(run.cache[WordCounter].between(low, high) <= self.within)

    def _places(self, run: Run, wanted: str) -> Sequence[int]:
        """Sorted. If finding them read a variable, they hold only while the variables stay as they were."""
        places, variables = run.cache.get((self, wanted), (None, None))
        if places is None or (variables is not None and variables != run.variables):
            places, reads = self._scan(run, wanted)
            run.cache[self, wanted] = places, (variables := dict(run.variables) if reads else None)
        run.consulted += variables is not None
        return places  # type: ignore[no-any-return]

    def _scan(self, run: Run, wanted: str) -> tuple[Sequence[int], bool]:
        """The tries share one failure memo, so none follows a path that another has taken to its ends."""
        memo: dict[object, int] = {}
        first, position, reads = self._steps[wanted], 0, False
        found = run.cache[self] = set()
        while position < len(run.text):
            trial = Run(run.text, position, run.cache, run.budget, dict(run.variables))
            if self.starts and (position := self.starts.next_start(trial, position)) < 0:
                break
            trial.pos, trial.memo = position, memo
            run.budget.spend(_STEPS_TO_TRY)
            if trial.solve(first):
                found.add(position)
            position, reads = position + 1, reads or trial.consulted > 0
        return array("q", sorted(run.cache.pop(self))), reads

    @cached_property
    def _steps(self) -> dict[str, Step]:
        def note_end(trial: Run) -> None:
            trial.cache[self].add(trial.pos)

        scope = Scope(memoizing=True)
        return {"starts": scope.link(self.sought, accept), "ends": scope.link(self.sought, note_end)}


class PInContext(PWrapper):
    """The body's solutions that have each of the `neighbours` and, with `words`, neither start nor end inside a word.

    Unless `indirect`, the body starts where it is tried, so most starts are refused before it runs.
    """

    def __init__(self, body: Pattern | str, *neighbours: Context, words: bool = False, indirect: bool = False):
        super().__init__(body)
        self.neighbours, self.words, self.indirect = neighbours, words, indirect

    def _left_to_test(self, run: Run, start: int) -> tuple[Context, ...] | None:
        """The neighbours that the start does not settle; `None` if it fails."""
        if self.words and not is_word_edge(run.text, start):
            return None
        left = []
        for neighbour in self.neighbours:
            precedes = neighbour.precedes(run, start)
            if not precedes and neighbour.side != "before":
                left.append(neighbour)
            elif precedes == neighbour.negated:
                return None
        return tuple(left)

    def _can_end(self, run: Run, left: tuple[Context, ...] | None) -> bool:
        if left is None or (self.words and not is_word_edge(run.text, run.pos)):
            return False
        return all(neighbour.follows(run, run.pos) != neighbour.negated for neighbour in left)

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step | None:
            run.frame = (left := self._left_to_test(run, max(run.pos, run.aim)), run.frame)
            return None if left is None else body

        def leave(run: Run) -> Step | None:
            left, run.frame = run.frame
            return then if self._can_end(run, left) else None

        def finish(run: Run, start: int | None) -> Step | None:
            return then if self._can_end(run, self._left_to_test(run, run.pos if start is None else start)) else None

        if self.indirect:
            return link_measured(scope.forgetful(), self.body.placed(), finish)
        body = scope.under(MemoKey.VALUE).link(self.body, leave)
        return enter
