"""Repetition of single characters, which needs no step for each one."""

from __future__ import annotations

import re
from typing import Any

import regex

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope, note_on_failure

_SHORT_RUN = 16
_BRACKETS_BETWEEN_CHECKS = 1_024


class CharacterRun(Pattern):
    """`least` to `most` characters of a regex class (`None`: any), longest first or `shortest` first.

    `before` promises that only an end followed by this text can lead to a match. `each` is the reference under
    which every character stands in `results`, as one repetition.
    """

    is_leaf = True

    def __init__(
        self,
        chars: str | None,
        least: int = 0,
        most: int | None = None,
        *,
        shortest: bool = False,
        atomic: bool = False,
        before: str = "",
        each: int | str | None = None,
    ) -> None:
        # `re` is the quicker to start, and knows every class but those with a Unicode property.
        engine: Any = regex if chars and re.search(r"\\[pP]", chars) else re
        self.scan = None if chars is None else engine.compile(f"{chars}*")
        self.chars, self.least, self.most = chars, least, most
        self.shortest, self.atomic = shortest, atomic
        self.before, self.each = before, each

    def furthest(self, run: Run) -> int:
        """Where the run at the cursor ends. The last long one is kept, so no start within it scans it again."""
        start = run.pos
        limit = run.limit if self.most is None else min(run.limit, start + self.most)
        if self.scan is None:
            return limit
        low, high = run.cache.get(self, (-1, -1))
        scan: Any = self.scan.match
        end: int = start if low <= start < high else scan(run.text, start, low if start < low < limit else limit).end()
        if low <= end < high:
            end = limit if high >= limit else scan(run.text, high, limit).end()
        if end - start > _SHORT_RUN and not low <= start <= end <= high:
            run.cache[self] = (start, end)
        return end

    def link(self, scope: Scope, then: Step) -> Step:
        least, shortest, atomic, before = self.least, self.shortest, self.atomic, self.before
        each = self.each if scope.recording else None
        # All ends of an unbounded run from some point on fail alike, so one number remembers them.
        memoizes = scope.memoizes and self.most is None and not atomic
        if not memoizes and not atomic:
            then = scope.memoize(then)

        def enter(run: Run) -> Step | None:
            start, high = run.pos, self.furthest(run)
            low = start + least
            if low > high:
                return None
            if atomic:
                return arrive(run, start, low if shortest else high)
            key = (next_end, high, *scope.memo_key(run, -1)) if memoizes else None
            if memoizes:
                note_on_failure(run, key, max(low, start + 1))
            run.frame = ((low, high, key), run.frame)
            return next_end

        def next_end(run: Run) -> Step | None:
            (low, high, key), outer = run.frame
            start = run.pos
            if memoizes:
                high = min(high, max(start, run.memo.get(key, high + 1) - 1))
            end: int = low if shortest else high
            if before and low <= high:
                end = (run.text.find if shortest else run.text.rfind)(before, low, high + len(before))
            if not low <= end <= high:
                return None
            if low < high:
                run.frame = ((end + 1, high, key) if shortest else (low, end - 1, key), outer)
                run.offer(next_end)
            run.frame = outer
            return arrive(run, start, end)

        def arrive(run: Run, start: int, end: int) -> Step:
            run.pos, run.value = end, end - start
            if each is not None:
                run.log = (("characters", each, start, end), run.log)
            return then

        return enter


class PBal(Pattern):
    """Text that is not empty and is balanced in `( )`, shortest first."""

    is_leaf = True

    def link(self, scope: Scope, then: Step) -> Step:
        def extend(run: Run) -> Step | None:
            position = run.pos
            if position >= run.limit or run.text[position] == ")":
                return None
            if run.text[position] == "(":
                position = _closing_parenthesis(run, position)
                if position >= run.limit:
                    return None
            run.pos = position + 1
            run.offer(again)
            return then

        again = scope.memoize(extend)
        return again


def _closing_parenthesis(run: Run, opening: int) -> int:
    """Its position, or the length of the text. Pairs met on the way are kept, so each is looked for once."""
    closing: dict[int, int] = run.cache.setdefault(PBal, {})
    if opening not in closing:
        unclosed = []
        for count, found in enumerate(regex.compile(r"[()]").finditer(run.text, opening), 1):
            if count % _BRACKETS_BETWEEN_CHECKS == 0:
                run.budget.spend(0)
            if found[0] == "(":
                unclosed.append(found.start())
            else:
                closing[unclosed.pop()] = found.start()
                if not unclosed:
                    break
        closing.update(dict.fromkeys(unclosed, len(run.text)))
    return closing[opening]
