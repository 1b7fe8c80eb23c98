"""A final script on a final run of characters, which needs no combinators to be backtracked into."""

from __future__ import annotations

from collections.abc import Iterator

from beryl_runtime.budget import Budget
from beryl_runtime.host import Host
from beryl_runtime.match import SuccessfulMatch
from beryl_runtime.programs.scripted_program import ScriptedProgram


class ShorteningProgram(ScriptedProgram):
    """The solutions at one start differ only in how far the last run goes. At a `reject` it gives a character back."""

    def accepted(self, text: str, host: Host, budget: Budget, leftmost: bool) -> Iterator[SuccessfulMatch]:
        search, origin = self.search_of(text, budget), 0
        while found := search(origin):
            origin = found.start() + 1
            while found and (match := self.verdict(found, host, budget)) is None:
                found = self.regular.layout.pattern.match(text, found.start(), found.end() - 1)
            if found and match is not None:
                yield match
                origin = found.end()
