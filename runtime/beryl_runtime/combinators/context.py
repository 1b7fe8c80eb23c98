"""WORDS, PRECEDED BY, FOLLOWED BY and NEAR: tests of the text round a solution."""

from __future__ import annotations

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from beryl_runtime.combinators.pattern import Pattern, PWrapper, as_pattern, link_measured
from beryl_runtime.combinators.search import Starts
from beryl_runtime.vm.machine import Run, Step, accept
from beryl_runtime.vm.scope import MemoKey, Scope
from beryl_runtime.words.edges import WordCounter, is_word_edge

_STEPS_TO_TRY = 8


class _Findings:
    """What is known of a context in one subject. If a try has read a variable, it holds only for these `variables`.

    No match starts from `since[i]` until `starts[i]`, where one does unless that is past the text. `ends` has all.
    """

    def __init__(self) -> None:
        self.variables: dict[str, Any] | None = None
        self.since, self.starts = array("q"), array("q")
        self.ends: Sequence[int] | None = None


class Context:
    """A match of `sought` on one `side` of a solution, "before", "after" or "either", and at most `within` from it.

    No place in a subject is tried twice, so a test takes a binary search however wide the gap may be.
    `starts` skips hopeless positions.
    """

    def __init__(
        self, sought: Pattern | str, side: str, within: int = 0, *, in_words: bool = False, negated: bool = False,
        starts: Starts | None = None,
    ) -> None:  # fmt: skip
        self.sought, self.side, self.within = as_pattern(sought).placed(), side, within
        self.in_words, self.negated, self.starts = in_words, negated, starts

    def precedes(self, run: Run, start: int) -> bool:
        if self.side == "after":
            return False
        if (known := self._findings(run)).ends is None:
            run.cache[self, "ends"] = set()
            self._first_start(run, known, "ends", 0, len(run.text))
            known.ends = array("q", sorted(run.cache.pop((self, "ends"))))
        return (index := bisect_right(known.ends, start)) > 0 and self._is_near(run, known.ends[index - 1], start)

    def follows(self, run: Run, end: int) -> bool:
        known = self._findings(run)
        since, starts, index = known.since, known.starts, bisect_left(known.starts, end)
        if index == len(starts) or end < since[index]:
            stop = since[index] if index < len(starts) else len(run.text) + 1
            if (start := self._first_start(run, known, "starts", end, stop)) < stop or index == len(starts):
                since.insert(index, end)
                starts.insert(index, start)
            since[index] = end
        return starts[index] < len(run.text) and self._is_near(run, end, starts[index])

    def _is_near(self, run: Run, low: int, high: int) -> bool:
        if high - low <= self.within or not self.in_words:
            return high - low <= self.within
        if WordCounter not in run.cache:
            run.cache[WordCounter] = WordCounter(run.text)
        return bool(run.cache[WordCounter].between(low, high) <= self.within)

    def _findings(self, run: Run) -> _Findings:
        known: _Findings | None = run.cache.get(self)
        if known is None or known.variables not in (None, run.variables):
            known = run.cache[self] = _Findings()
        run.consulted += known.variables is not None
        return known

    def _first_start(self, run: Run, known: _Findings, wanted: str, position: int, stop: int) -> int:
        """Before `stop`, or else that. For "ends" each try notes its ends and then fails, so all are made.

        The tries share one failure memo, so none follows a path that another has taken.
        """
        memo: dict[object, int] = {}
        while position < min(stop, len(run.text)):
            trial = Run(run.text, position, run.cache, run.budget, dict(run.variables))
            if self.starts and not 0 <= (position := self.starts.next_start(trial, position)) < stop:
                break
            trial.pos, trial.memo = position, memo
            run.budget.spend(_STEPS_TO_TRY)
            matches = trial.solve(self._steps[wanted])
            if trial.consulted and known.variables is None:
                known.variables = dict(run.variables)
                run.consulted += 1
            if matches:
                return position
            position += 1
        return stop

    @cached_property
    def _steps(self) -> dict[str, Step]:
        def note_end(trial: Run) -> None:
            trial.cache[self, "ends"].add(trial.pos)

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
