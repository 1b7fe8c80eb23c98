"""A program that is one regex with backreferences, which no DFA can run."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from beryl_runtime.combinators.pattern import Pattern
from beryl_runtime.core.binding import CoreReading, bind_core_methods
from beryl_runtime.host import NO_HOST
from beryl_runtime.programs.deferred_match import DeferredMatch
from beryl_runtime.programs.machine_program import Call, MachineProgram
from beryl_runtime.search.searcher import Searcher


class ReplayedMatch(DeferredMatch):
    __slots__ = ()
    _found: Any

    def _solve(self) -> Any:
        return Call(self._program, self._found.string, NO_HOST, True).match_from(self._found.start())


class BackreferenceProgram(MachineProgram):
    """The core runs `whole`, whose `groups` are the program's. Without it, or once it gives up, the combinators do."""

    def __init__(self, pattern: Pattern, *, whole: Searcher, groups: Mapping[str | int, str], **options: Any) -> None:
        super().__init__(pattern, **options)
        if whole.core:
            self.core_reading = CoreReading(self, whole.core, ReplayedMatch, groups)
            bind_core_methods(self, [self.core_reading])
