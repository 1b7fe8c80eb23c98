"""The main program of a file that has only rules: their loose OR, run from the rules' own programs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime
from functools import cached_property
from heapq import heappop, heapreplace
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.core.binding import bind_core_methods
from beryl_runtime.host import NO_HOST, Functions, Host, Namespaces, Variables
from beryl_runtime.loading import compiled_core
from beryl_runtime.match import NO_MATCH, Match, RuleName, SuccessfulMatch
from beryl_runtime.programs.program import Contender, Program
from beryl_runtime.rules.rule_set import RuleSet

# Searching again inside a match that was overtaken reads the rest of it again. That is free only so far.
_LONGEST_REREAD = 1_000


class AnyRuleProgram(Program):
    """`match` takes the first rule, as written, that matches anywhere, and `finditer` the leftmost.

    `sliding` are the rules run by combinators whose matches do not depend on where the search began.
    """

    chooses_a_rule = True

    def __init__(self, rule_set: RuleSet, *, names: Collection[str] = (), sliding: Collection[RuleName] = ()) -> None:
        self.rule_set, self.names, self.sliding = rule_set, names, frozenset(sliding)

    def on_adoption(self) -> None:
        """The core takes a few rules together. Many are better served by their shared prefilter."""
        names = [name for name in self.rule_set.rules if name in self.rule_set.bodies]
        if (core := compiled_core()) and 0 < len(names) <= core.MOST_RULES:
            readings = [self.catalog[name].core_reading for name in names]
            if all(readings):
                bind_core_methods(self, readings)

    def match(
        self,
        text: str,
        *,
        variables: Variables | None = None,
        namespaces: Namespaces | None = None,
        functions: Functions | None = None,
        timeout: float | None = None,
        now: datetime | None = None,
    ) -> Match:
        """Search the text. The result is false if there is no match."""
        if type(text) is not str or (variables, namespaces, functions, timeout, now) != NO_HOST:
            return self.first(text, Host(variables, namespaces, functions, timeout, now).checked(text))
        for name in self.rule_set.candidates(text):
            found: Match = self.catalog[name].match(text)
            if found:
                return found
        return NO_MATCH

    def first(self, text: str, host: Host) -> Match:
        return self._in_turn("first", text, host)

    def spanning(self, text: str, host: Host) -> Match:
        return self._in_turn("spanning", text, host)

    def _in_turn(self, method: str, text: str, host: Host) -> Match:
        budget = Budget(0, host.timeout)
        for name in self.rule_set.candidates(text, budget):
            if found := host.within(budget, getattr(self.catalog[name], method), text):
                return found
        return NO_MATCH

    def every(self, text: str, host: Host) -> Iterator[SuccessfulMatch]:
        names = self.rule_set.candidates(text, None if host.timeout is None else Budget(0, host.timeout))
        programs: list[Program] = [self.catalog[name] for name in names]
        return programs[0].every(text, host) if len(programs) == 1 else self.interleaved(programs, text, host)

    def interleaved(self, programs: Sequence[Program], text: str, host: Host) -> Iterator[SuccessfulMatch]:
        budget = Budget(len(text), host.timeout)
        contenders = [
            each._replace(slides=True) if program.rule in self.sliding else each
            for program in programs
            for each in program.contenders(text, host, budget)
        ]
        matches = _leftmost(contenders, text, budget)
        return matches if host.timeout is None else budget.paced(matches)


def _leftmost(contenders: Sequence[Contender], text: str, budget: Budget) -> Iterator[SuccessfulMatch]:
    """The heap holds, for each contender, a start before which it has no match, and the match there if it is known."""
    heap: list[tuple[int, int, Any]] = [(0, index, None) for index, each in enumerate(contenders) if each.slides]
    others = [(index, each.search) for index, each in enumerate(contenders) if not each.slides]
    reach = [0] * len(contenders)
    origin = 0
    while origin <= len(text):
        best: Any = None
        for index, search in others:
            if (found := search(origin)) and (best is None or _rank(found, origin) < best[0]):
                best = _rank(found, origin), index, found
        while heap and (best is None or heap[0] < best):
            start, index, found = heap[0]
            contender = contenders[index]
            if found and start >= origin + contender.offset:
                best = heap[0]
                break
            start = max(start, origin + contender.offset)
            if budget.timeout is not None:
                budget.spend(0)
            # Within a long match that was overtaken, go one place at a time: a match at the foremost is sure to win.
            attempt = contender.attempt if reach[index] - start > _LONGEST_REREAD else None
            if attempt and (start > heap[0][0] or not attempt(start)):
                heapreplace(heap, (start + (start == heap[0][0]), index, None))
                continue
            if start <= len(text) and (found := contender.search(start - contender.offset)):
                start, reach[index] = found.span
                heapreplace(heap, (start, index, found))
            else:
                heappop(heap)
        if best is None:
            return
        yield (found := best[2])
        if found._only_tests():
            return
        start, end = found.span
        origin = end + (start == end)


def _rank(found: Any, origin: int) -> int:
    return origin if found._only_tests() else found.span[0]


class MarkedRulesProgram(AnyRuleProgram):
    """For rules that must not search ahead, as scripts could tell: `together` builds their OR as combinators.

    There each rule ends by setting a variable named `=` and its own name.
    """

    def __init__(self, rule_set: RuleSet, together: Callable[[], Program], *, names: Collection[str] = ()) -> None:
        super().__init__(rule_set, names=names)
        self.build = together

    @cached_property
    def together(self) -> Program:
        return self.build()

    def interleaved(self, programs: Sequence[Program], text: str, host: Host) -> Iterator[SuccessfulMatch]:
        marks = {f"={program.rule}": program for program in programs}
        found: Any
        for found in self.together.every(text, host) if programs else ():
            found._signature = marks[next(filter(marks.__contains__, found._run.variables))].signature
            yield found
