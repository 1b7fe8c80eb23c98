"""Finding the matches of one regex, in time linear in the text.

The compiled core goes first, if it is there. Where it is not, or gives up, `Search` takes over: a prefilter skips to
where a match can start, and a backtracking engine searches a window of text, if that is too short to make it slow;
otherwise the lazy DFA does. Only the plan and the text decide, never a clock.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.core.assembly import core_regex
from beryl_runtime.engines.backtracking import StoppableRegex, compiled_by
from beryl_runtime.prefilter.inner_literal import InnerLiteral
from beryl_runtime.search.plan import MatchStarts, Plan

# On a text up to this long, a prefilter saves less than it costs, and no search takes long enough to need stopping.
LONGEST_LINE = 1_000
# A window holds at least so many starts, so that crowded candidates share the cost of working it out.
_STARTS_IN_A_WINDOW = 128
_LINE_END = re.compile(r"\r\n?|\n")


class Searcher:
    """With `longest`, a match is the longest at its start. Nothing is compiled until a text needs it.

    What it finds has the `span`, `start`, `end` and `[name]` of a match of `re`.
    """

    def __init__(self, source: str, plan: Plan, *, starts: MatchStarts = "anywhere", longest: bool = False) -> None:
        self.source, self.plan, self.starts, self.longest = source, plan, starts, longest
        self.required, self.is_linear = plan.get("required", ""), "safe_length" not in plan
        self.safe_length = plan.get("safe_length", sys.maxsize)
        self.longest_line = min(self.safe_length, LONGEST_LINE)

    @cached_property
    def core(self) -> Any:
        is_wanted = self.source and not (self.longest or self.plan.get("dfa_only"))
        return core_regex(self.source, self.starts) if is_wanted else None

    @cached_property
    def engine(self) -> Any:
        return compiled_by(self.plan["engine"], self.plan.get("rewritten", self.source))

    @cached_property
    def automaton(self) -> Any:
        return self.plan["automaton"](self.source, self.longest)

    @cached_property
    def prefilter(self) -> InnerLiteral | None:
        return InnerLiteral(*self.plan["inner"]) if "inner" in self.plan else None

    @cached_property
    def reach(self) -> Any:
        return compiled_by("regex", self.plan["reach"])

    def first(self, text: str) -> Any:
        """The leftmost match, or `None`. A line takes one call of the engine."""
        if self.core and (found := self.core.first(text)) is not NotImplemented:
            return found
        if self.required not in text:
            return None
        if len(text) <= self.longest_line:
            if self.starts == "anywhere":
                return self.engine.search(text)
            if (found := self.engine.match(text)) or self.starts == "origin" or not ("\n" in text or "\r" in text):
                return found
        return Search(self, text).find(0)

    @cached_property
    def try_at(self) -> Callable[[str, int, int | None], Any]:
        """For a linear plan: one try at a position of a text, as if that ended where the last argument says."""
        in_core = self.core and self.core.match

        def match(text: str, position: int, end: int | None) -> Any:
            if in_core and (found := in_core(text, position, end)) is not NotImplemented:
                return found
            return self.engine.match(text, position, len(text) if end is None else end)

        return match

    def over(self, text: str, budget: Budget | None = None) -> Any:
        """A `Search`, or the core's stand-in for one."""
        budget = budget if budget and budget.timeout is not None else None
        return self.core.over(text, budget, partial(Search, self)) if self.core else Search(self, text, budget)

    def each(self, text: str, budget: Budget | None = None, offset: int = 0) -> Iterator[Any]:
        """Each search starts `offset` characters after the end of the last match, or one later if that was empty."""
        if self.required not in text:
            return
        search, origin = self.over(text, budget), 0
        while origin + offset <= len(text) and (found := search.find(origin + offset)):
            yield found
            start, end = found.span()
            origin = end + (start == end)
            # The engine's own loop is cheaper, for as long as it stays in the window and goes on from the origin.
            if not (self.core or offset) and origin <= (last := search.last) and (matches := search.in_window(origin)):
                for found in matches:
                    start, end = found.span()
                    if not origin <= start <= last:
                        break
                    yield found
                    origin = end + (start == end)
                else:
                    origin = max(origin, last + 1)


class Search:
    """One text, and what the searches of it have learnt. `budget` is given only for its timeout."""

    def __init__(self, searcher: Searcher, text: str, budget: Budget | None = None) -> None:
        self.searcher, self.text, self.budget = searcher, text, budget
        self.find = {"anywhere": self.leftmost, "origin": self.match_at, "lines": self._here_or_later}[searcher.starts]
        # No match starts from `since` up to `start`, and one that starts up to `last` is decided before `end`.
        self.since = self.start = self.last = self.end = -1

    @cached_property
    def subject(self) -> Any:
        return self.searcher.automaton.subject(self.text, self.budget)

    def match_at(self, position: int) -> Any:
        searcher, end = self.searcher, len(self.text)
        if end - position > searcher.safe_length and (end := self._reach(position)) - position > searcher.safe_length:
            return searcher.automaton.match_at(self.subject, position)
        return self._engine(end - position).match(self.text, position)

    def at_a_line_start(self, position: int) -> Any:
        """The leftmost match at the start of a line, where the position need not be one."""
        while self._skip_to(position):
            if position := max(position, self.start):
                if (line_end := _LINE_END.search(self.text, position - 1)) is None:
                    return None
                position = line_end.end()
            if found := self.match_at(position):
                return found
            position += 1
        return None

    def _here_or_later(self, position: int) -> Any:
        return self.match_at(position) or self.at_a_line_start(position + 1)

    def leftmost(self, position: int) -> Any:
        searcher, text = self.searcher, self.text
        if len(text) - position <= searcher.longest_line or (searcher.is_linear and not searcher.prefilter):
            self.since, self.start, self.last, self.end = position, position, len(text), len(text)
        while self._skip_to(position):
            position = max(position, self.start)
            if self.end - position > searcher.safe_length:
                # The DFA hands back a position once it is idle, if the prefilter or the engine may then do better.
                may_pause = searcher.prefilter is not None or "reach" in searcher.plan
                outcome = searcher.automaton.search_from(self.subject, position, may_pause)
                if not isinstance(outcome, int):
                    return outcome
                position = outcome
                continue
            found = self._engine(self.end - position).search(text, position, self.end)
            if self.end == len(text) or (found and found.start() <= self.last):
                return found
            position = self.last + 1
        return None

    def in_window(self, position: int) -> Any:
        """The engine's matches from here to the window's end; `None` if they are not its to find."""
        if self.searcher.starts != "anywhere" or self.budget or self.end - position > self.searcher.safe_length:
            return None
        return self.searcher.engine.finditer(self.text, position, self.end)

    def _skip_to(self, position: int) -> bool:
        """Move the window to the first place from here on where a match can start. False if there is none."""
        if self.budget:
            self.budget.spend(0)
        if position <= len(self.text) and not self.since <= position <= self.last:
            prefilter, stride = self.searcher.prefilter, abs(self.searcher.safe_length) // 2
            stride = min(stride, _STARTS_IN_A_WINDOW) if prefilter else stride
            start, last = prefilter.candidates(self.text, position) if prefilter else (position, position)
            self.since, self.start, self.last = position, start, max(last, start + stride)
            self.end = self._reach(self.last)
        return max(position, self.start) <= len(self.text)

    def _reach(self, position: int) -> int:
        """No try that starts up to here looks at or past this."""
        searcher, length = self.searcher, len(self.text)
        if "reach" not in searcher.plan or position >= length:
            return length
        end = searcher.reach.match(self.text, position, position + LONGEST_LINE).end()
        return int(min(end + 1, length)) if end < position + LONGEST_LINE else length

    def _engine(self, length: int) -> Any:
        """Only `regex` can be stopped, so under a timeout it takes the long stretches."""
        engine = self.searcher.engine
        return StoppableRegex(engine.pattern, self.budget) if self.budget and length > LONGEST_LINE else engine
