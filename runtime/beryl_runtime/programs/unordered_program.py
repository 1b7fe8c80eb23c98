"""A program that is one unordered AND of regular members, which separate searches can nearly always decide."""

from __future__ import annotations

from bisect import insort
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.host import NO_HOST, Functions, Host, Namespaces, Variables
from beryl_runtime.match import NO_MATCH, Match
from beryl_runtime.programs.deferred_match import DeferredMatch
from beryl_runtime.programs.machine_program import MachineProgram
from beryl_runtime.search.searcher import Searcher


class UnplacedMatch(DeferredMatch):
    __slots__ = ("_host", "_program", "_subject")
    _host: Host
    _subject: str

    def _solve(self) -> Any:
        return MachineProgram.first(self._program, self._subject, getattr(self, "_host", NO_HOST))


class UnorderedProgram(MachineProgram):
    """The text must hold every one of `members`, and none of `absent`.

    That is enough if each member in turn finds a place clear of those before it. Otherwise the combinators decide.
    """

    def __init__(
        self, pattern: Pattern, *, members: Sequence[Searcher] = (), absent: Sequence[Searcher] = (), **options: Any
    ) -> None:
        super().__init__(pattern, **options)
        self.members, self.absent = members, absent

    def match(
        self, text: str, *, variables: Variables | None = None, namespaces: Namespaces | None = None,
        functions: Functions | None = None, timeout: float | None = None, now: datetime | None = None,
    ) -> Match:  # fmt: skip
        """Search the text. The result is false if there is no match."""
        if type(text) is not str or variables is not None or timeout is not None or now is not None:
            return self.first(text, Host(variables, namespaces, functions, timeout, now).checked(text))
        for word in self.required:
            if word not in text:
                return NO_MATCH
        for member in self.absent:
            if member.first(text):
                return NO_MATCH
        taken: list[tuple[int, int]] = []
        for member in self.members:
            if (found := member.first(text)) is None:
                return NO_MATCH
            span = found.span()
            for start, end in taken:
                if span[0] < end and start < span[1]:
                    if (found := member.over(text).find(end)) is None:
                        return self.first(text, Host())
                    span = found.span()
            insort(taken, span)
        result = UnplacedMatch()
        result._program, result._subject = self, text
        return result
