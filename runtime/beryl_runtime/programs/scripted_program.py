"""A program that is one regex but for a script at its end. The regex proposes each match, and the script decides."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.errors import MatchError
from beryl_runtime.host import Host
from beryl_runtime.match import NO_MATCH, Match, Results
from beryl_runtime.programs.machine_program import Call, MachineProgram
from beryl_runtime.programs.program import Program
from beryl_runtime.programs.regex_program import RegexProgram
from beryl_runtime.script.boundary import commit_pushes, exported_variables, imported_variables
from beryl_runtime.vm.store import Store

_STEPS_FOR_A_PROPOSAL = 10


class ScriptedMatch(Match):
    __slots__ = ("_proposal", "_store")

    def __init__(self, proposal: Any, store: Store) -> None:
        self._proposal, self._store = proposal, store

    @property
    def span(self) -> tuple[int, int]:
        return self._proposal._found.start(), self._proposal._found.end()

    @property
    def text(self) -> str:
        return str(self._proposal.text)

    @property
    def output(self) -> str:
        return "".join(self._store.output)

    def _read_results(self) -> Results:
        return Results(self._proposal.results)

    def _read_variables(self) -> dict[str, Any]:
        variables = exported_variables(self._store)
        for value in variables.values():
            if isinstance(value, MatchError):  # a field that was too large to convert
                raise value
        return variables

    def _numbered_group(self, number: str) -> Any:
        return self._proposal._numbered_group(number)


class ScriptedProgram(Program):
    """`regular` is the program without its script. Either that never rejects, or each start has just one solution."""

    def __init__(self, regular: RegexProgram, script: Callable[[Store], bool], *, names: Collection[str] = ()) -> None:
        self.regular, self.script, self.names = regular, script, names

    def first(self, text: str, host: Host) -> Match:
        return next(self.matches(text, host, leftmost=False), NO_MATCH) if self.regular.required in text else NO_MATCH

    def every(self, text: str, host: Host) -> Iterator[Match]:
        return self.matches(text, host, leftmost=True) if self.regular.required in text else iter(())

    def matches(self, text: str, host: Host, *, leftmost: bool) -> Iterator[Match]:
        if host.variables:
            host = host._replace(variables=imported_variables(host.variables))
        budget = Budget(len(text), host.timeout)
        matches = self.accepted(text, host, budget, leftmost)
        return matches if host.timeout is None else budget.paced(matches)

    def accepted(self, text: str, host: Host, budget: Budget, leftmost: bool) -> Iterator[Match]:
        search, origin = self.search_of(text, budget), 0
        while origin + self.regular.offset <= len(text) and (found := search(origin + self.regular.offset)):
            start, end = found.span()
            if (match := self.verdict(found, host, budget)) is not None:
                yield match
            origin = end if match is not None and start < end else start + 1

    def search_of(self, text: str, budget: Budget) -> Callable[[int], Any]:
        regular = self.regular
        if budget.timeout is not None:
            return regular.finder.within(budget, text)
        return partial(regular.quick, text) if len(text) <= regular.short else regular.finder.over(text)

    def verdict(self, found: Any, host: Host, budget: Budget) -> Match | None:
        layout = self.regular.layout
        variables = layout.variables(found, defers=True)
        if host.variables:
            variables = imported_variables(host.variables) | variables
        if not self.script(store := Store(variables, host.namespaces, host.functions, budget)):
            # The next search reads the same text again.
            length = found.end() - found.start()
            budget.spend(_STEPS_FOR_A_PROPOSAL + (length // 32 if layout.all_are_direct else 4 * length))
            return None
        commit_pushes(store)
        proposal = self.regular.new_match()
        proposal._found = found
        return ScriptedMatch(proposal, store)


class RetryingProgram(ScriptedProgram):
    """After a `reject` the next solution may have the same start, so `whole`, the program as combinators, finds it."""

    def __init__(self, whole: MachineProgram, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.whole = whole

    def accepted(self, text: str, host: Host, budget: Budget, leftmost: bool) -> Iterator[Match]:
        search, origin, call = self.search_of(text, budget), 0, None
        while origin + self.regular.offset <= len(text) and (found := search(origin + self.regular.offset)):
            # The combinators come to the rejected solution again, and the host must not be asked about it twice.
            match = None if host.functions else self.verdict(found, host, budget)
            if match is None:
                call = call or Call(self.whole, text, host, leftmost)
                call.budget = budget
                if (match := call.match_from(origin)) is None:
                    return
            yield match
            start, end = match.span or (0, 0)
            origin = end + (start == end)
