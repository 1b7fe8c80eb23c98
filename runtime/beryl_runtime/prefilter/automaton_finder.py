"""Searching for a regex that some text would make a backtracking engine slow on."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.engines.automaton import Automaton
from beryl_runtime.engines.dfa import Subject
from beryl_runtime.prefilter.finder import CHARACTERS_PER_SECOND, Finder

# The group that ends a match of an attempt where the attempt cannot tell.
DOUBT = "_doubt"
# An attempt in doubt looks no further than the DFA then does. So the two are linear together, as long as the next
# attempt starts about where the DFA has stopped.
_OVERLAP = 64
_LONGEST_LINE = 1_000
_HARMLESS_STEPS = 1_000_000


class AutomatonFinder(Finder):
    """The automaton has the last word, but an engine does whatever is sure to take it little time.

    `direct` searches a text that `tame` matches: one without the long runs that the pattern is slow on.
    `attempt` finds the next place where a match can start, and there either that match or a `DOUBT`.
    `first_attempt` settles more, but can look far past its match, and so is tried only once.
    `exact` is the whole pattern, to try on a line with so few of the `forks` that it has few ways to backtrack.
    """

    def __init__(
        self,
        automaton: Automaton,
        pinned: bool = False,
        *,
        direct: Finder | None = None,
        tame: Any = None,
        attempt: Finder | None = None,
        first_attempt: Any = None,
        exact: Any = None,
        forks: Sequence[str] = (),
    ) -> None:
        self.automaton, self.pinned, self.direct, self.tame, self.attempt = automaton, pinned, direct, tame, attempt
        self.exact, self.forks = exact, forks
        first_attempt = first_attempt or (attempt and attempt.pattern)
        self.first_attempt = first_attempt and (first_attempt.match if pinned else first_attempt.search)

    def search(self, text: str) -> Any:
        if not self.first_attempt or len(text) > _LONGEST_LINE:
            return self.over(text)(0)
        found = self.first_attempt(text)
        if found is None or found.lastgroup != DOUBT:
            return found
        start = 0 if self.pinned else found.start()
        is_harmless = math.prod([text.count(fork) + 1 for fork in self.forks]) * len(text) <= _HARMLESS_STEPS
        if self.exact and is_harmless and ((found := self.exact.match(text, start)) or self.pinned):
            return found
        return self._searcher(Subject(text), None)(start)

    def over(self, text: str) -> Callable[[int], Any]:
        if self.direct and self.tame.match(text):
            return self.direct.over(text)
        return self._searcher(Subject(text), self.attempt)

    def within(self, budget: Budget, text: str) -> Callable[[int], Any]:
        if len(text) > CHARACTERS_PER_SECOND * (budget.deadline - time.monotonic()):
            return self._searcher(Subject(text, budget), None)
        if self.direct and self.tame.match(text):
            return self.direct.over(text)
        return self._searcher(Subject(text, budget), self.attempt)

    def _searcher(self, subject: Subject, attempt: Finder | None) -> Callable[[int], Any]:
        automaton, next_attempt = self.automaton, attempt and attempt.over(subject.text)

        def search(position: int) -> Any:
            while position <= len(subject.text):
                if next_attempt and position + _OVERLAP >= subject.furthest:
                    if (found := next_attempt(position)) is None or found.lastgroup != DOUBT:
                        return found
                    position = position if self.pinned else found.start()
                if self.pinned:
                    return automaton.match_at(subject, position)
                outcome = automaton.search_from(subject, position, attempt is not None)
                if not isinstance(outcome, int):
                    return outcome
                position = outcome
            return None

        return search

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        if self.direct and self.tame.match(text):
            return self.direct.scan(text, position)
        return self._scan(Subject(text), position)

    def _scan(self, subject: Subject, position: int) -> Iterator[Any]:
        text, search_from = subject.text, self.automaton.search_from
        attempt = self.attempt and self.attempt.on(text)
        # Where doubts follow one another at once, attempts are a waste while short matches do so too.
        is_crowded = False
        while position <= len(text):
            if attempt and not is_crowded and position + _OVERLAP >= subject.furthest:
                for found in attempt.scan(text, position):
                    if found.lastgroup == DOUBT:
                        is_crowded, position = found.start() == position, found.start()
                        break
                    yield found
                else:
                    return
            outcome = search_from(subject, position, attempt is not None)
            if isinstance(outcome, int):
                is_crowded, position = False, outcome
            else:
                yield outcome
                start, end = outcome.bounds
                is_crowded, position = is_crowded and start == position and end - start < 16, end + (start == end)
