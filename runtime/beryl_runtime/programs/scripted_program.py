"""A program that is one regex but for a script at its end. The regex proposes each match, and the script decides."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.host import Host
from beryl_runtime.match import NO_MATCH, Capture, Match, Results, Signature, SuccessfulMatch, checked_value
from beryl_runtime.programs.program import Program
from beryl_runtime.programs.regular_program import RegularProgram
from beryl_runtime.script.boundary import commit_pushes, exported_variables, imported_variables
from beryl_runtime.vm.store import Store

_STEPS_FOR_A_PROPOSAL = 10


class ScriptedMatch(SuccessfulMatch):
    __slots__ = ("_proposal", "_signature", "_store")

    def __init__(self, proposal: Any, store: Store, signature: Signature) -> None:
        self._proposal, self._store, self._signature = proposal, store, signature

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
        return {name: checked_value(value) for name, value in exported_variables(self._store).items()}

    def _read_captures(self) -> list[Capture]:
        return [*self._proposal._read_captures(), *self._assignments()]

    def _read_last_captures(self) -> list[Capture]:
        return [*self._proposal._read_last_captures(), *self._assignments()]

    def _assignments(self) -> list[Capture]:
        if self._store.noted is None:
            self._store.note_assignments(0)
        return self._store.captures(exported_variables)


class ScriptedProgram(Program):
    """`regular` is the program without its script. Either that never rejects, or each start has just one solution."""

    def __init__(
        self, regular: RegularProgram, script: Callable[[Store], bool], *, names: Collection[str] = ()
    ) -> None:
        self.regular, self.script, self.names = regular, script, names

    def first(self, text: str, host: Host) -> Match:
        return next(self.every(text, host), NO_MATCH)

    def every(self, text: str, host: Host) -> Iterator[SuccessfulMatch]:
        if self.regular.searcher.required not in text:
            return iter(())
        if host.variables:
            host = host._replace(variables=imported_variables(host.variables))
        budget = Budget(len(text), host.timeout)
        matches = self.accepted(text, host, budget)
        return matches if host.timeout is None else budget.paced(matches)

    def first_if_spanning(self, text: str, host: Host) -> Match:
        budget = Budget(len(text), host.timeout)
        found = next(self.regular.searcher.each(text, budget), None)
        return (found and found.span() == (0, len(text)) and self.verdict(found, host, budget)) or NO_MATCH

    def accepted(self, text: str, host: Host, budget: Budget) -> Iterator[SuccessfulMatch]:
        find, origin, offset = self.regular.searcher.over(text, budget).find, 0, self.regular.offset
        while origin + offset <= len(text) and (found := find(origin + offset)):
            start, end = found.span()
            if (match := self.verdict(found, host, budget)) is not None:
                yield match
            origin = end if match is not None and start < end else start + 1

    def verdict(self, found: Any, host: Host, budget: Budget) -> SuccessfulMatch | None:
        layout = self.regular.layout.at_time(host.now)
        variables = layout.variables(found, None if host.timeout is None else budget, defers=True)
        if host.variables:
            variables = imported_variables(host.variables) | variables
        if not self.script(store := Store(variables, host.namespaces, host.functions, budget)):
            # The next search reads the same text again.
            length = found.end() - found.start()
            budget.spend(_STEPS_FOR_A_PROPOSAL + (length // 32 if layout.all_are_direct else 4 * length))
            return None
        commit_pushes(store)
        proposal = self.regular.wrap(
            found, None if host.timeout is None and not host.now else host._replace(variables=None)
        )
        return ScriptedMatch(proposal, store, self.signature)
