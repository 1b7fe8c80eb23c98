"""A program that runs as combinators."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, NamedTuple

from beryl_runtime.budget import Budget
from beryl_runtime.combinators.instruction import results_from_log
from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.host import Host, Variables
from beryl_runtime.match import NO_MATCH, Capture, Match, Results, SuccessfulMatch, checked_value
from beryl_runtime.programs.program import Contender, Program
from beryl_runtime.search.searcher import LONGEST_LINE, Searcher
from beryl_runtime.vm.machine import MOST_CHOICES, PINNED, Run, Step, accept, is_thrashing
from beryl_runtime.vm.scope import Scope
from beryl_runtime.vm.store import Store


class HostBoundary(NamedTuple):
    """How variables enter and leave a match. A program with scripts needs more than a shallow copy."""

    enter: Callable[[Variables], dict[str, Any]] = dict
    leave: Callable[[Store], dict[str, Any]] = lambda store: dict(store.variables)
    commit: Callable[[Store], None] = lambda store: None


class Call:
    """One call of `match` or `finditer`: what its runs share."""

    __slots__ = ("aim", "backtracks", "budget", "cache", "host", "leftmost", "memo", "memoizing", "program", "text")

    def __init__(
        self,
        program: MachineProgram,
        text: str,
        host: Host,
        leftmost: bool,
        aim: int = PINNED,
        *,
        memoizing: bool = False,
    ) -> None:
        self.program, self.text, self.leftmost, self.aim = program, text, leftmost, aim
        # A private copy, so that `results` is still right if the caller changes its variables before reading it.
        self.host = host._replace(variables=program.boundary.enter(host.variables)) if host.variables else host
        self.budget = Budget(len(text), host.timeout)
        self.cache: dict[object, Any] = {}
        self.memo: dict[object, int] = {}
        self.backtracks = 0
        self.memoizing = memoizing or not self.can_repeat

    @property
    def can_repeat(self) -> bool:
        """Whether running again gives the same solution, and nobody notices."""
        return self.host.functions is None and self.host.namespaces is None

    def solve(self, origin: int, budget: Budget, *, recording: bool) -> Run | None:
        given, namespaces, functions, _, now = self.host
        while True:
            variables = self.program.boundary.enter(given) if given else {}
            run = Run(self.text, origin, self.cache, budget, variables, namespaces, functions)
            run.aim, run.memo, run.now = self.aim, self.memo, now
            first = self.program.linked(recording, self.leftmost, self.memoizing)
            outcome = run.solve(first, may_give_up=lambda: not self.memoizing)
            if outcome is not None:
                run.choices.clear()
                return run if outcome else None
            self.memoizing = True

    def match_from(self, origin: int) -> MachineMatch | None:
        run = self.solve(origin, self.budget, recording=not self.can_repeat)
        if run is None or not self.leftmost or len(self.memo) > MOST_CHOICES:
            self.memo.clear()
        if run is None:
            return None
        # One match after another can repeat the same vain search, though none of them alone does too much.
        self.backtracks += run.backtracks
        self.memoizing = self.memoizing or is_thrashing(self.backtracks, len(self.text))
        self.program.boundary.commit(run)
        return MachineMatch(self, origin, run)

    def matches_from(self, origin: int) -> Iterator[MachineMatch]:
        while origin <= len(self.text) and (found := self.match_from(origin)) is not None:
            start, end = found._run.start, found._run.pos
            yield found
            if start is None:
                return
            origin = end + (start == end)


class MachineMatch(SuccessfulMatch):
    """Where it can, the first run logs nothing, and `results` comes from a second."""

    __slots__ = ("_call", "_origin", "_recorded", "_run", "_signature")

    def __init__(self, call: Call, origin: int, run: Run) -> None:
        self._call, self._origin, self._run, self._signature = call, origin, run, call.program.signature
        self._recorded = None if call.can_repeat else run

    @property
    def span(self) -> tuple[int, int]:
        run = self._run
        return (0, 0) if run.start is None else (run.start, run.pos)

    @property
    def text(self) -> str:
        return self._run.text[slice(*self.span)]

    @property
    def output(self) -> str:
        return "".join(self._run.output)

    def _only_tests(self) -> bool:
        return self._run.start is None

    def _recording(self) -> Run:
        if self._recorded is None:
            call = self._call
            self._recorded = call.solve(self._origin, Budget(len(call.text), call.host.timeout), recording=True)
        return self._recorded or self._run

    def _read_results(self) -> Results:
        return results_from_log(self._run.text, self._recording().log)

    def _read_variables(self) -> dict[str, Any]:
        variables = self._call.program.boundary.leave(self._run)
        for name in self._call.program.hidden:
            variables.pop(name, None)
        return {name: checked_value(value) for name, value in variables.items()}

    def _read_captures(self) -> list[Capture]:
        return self._recording().captures(self._call.program.boundary.leave)


class MachineProgram(Program):
    """`pattern` finds its own start. No text can match that lacks one of `required`, or a match of `prefilter`."""

    def __init__(
        self,
        pattern: Pattern,
        *,
        required: Sequence[str] = (),
        prefilter: Searcher | None = None,
        names: Collection[str] = (),
        boundary: HostBoundary | None = None,
    ) -> None:
        self.pattern, self.required, self.names = pattern.placed(), required, names
        self.prefilter = prefilter
        self.hidden = [name for name in names if name.isdigit() or name[0] == "="]  # numbered groups, and rules' marks
        self.boundary = boundary or HostBoundary()
        self.steps: dict[tuple[bool, bool, bool], Step] = {}

    def linked(self, recording: bool, leftmost: bool, memoizing: bool) -> Step:
        step = self.steps.get(key := (recording, leftmost, memoizing))
        if step is None:
            step = self.steps[key] = Scope(*key).link(self.pattern, accept)
        return step

    def lacks_required(self, text: str) -> bool:
        return not all(map(text.__contains__, self.required))

    def first(self, text: str, host: Host) -> Match:
        if self.lacks_required(text):
            return NO_MATCH
        # Setting up a run costs more than searching a line; in a longer text the run's own search does better.
        if self.prefilter is not None and len(text) <= LONGEST_LINE and not self.prefilter.first(text):
            return NO_MATCH
        return Call(self, text, host, False).match_from(0) or NO_MATCH

    def every(self, text: str, host: Host) -> Iterator[MachineMatch]:
        if self.lacks_required(text):
            return
        call = Call(self, text, host, True)
        yield from call.matches_from(0) if host.timeout is None else call.budget.paced(call.matches_from(0))

    def contenders(self, text: str, host: Host, budget: Budget) -> list[Contender]:
        call = Call(self, text, host, True)
        call.budget = budget
        return [] if self.lacks_required(text) else [Contender(call.match_from)]
