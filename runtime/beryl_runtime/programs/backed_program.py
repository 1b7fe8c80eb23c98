"""A program that is one regex, with combinators behind it to read the captures of repetitions in constant memory."""

from __future__ import annotations

from typing import Any, ClassVar

from beryl_runtime.host import NO_HOST
from beryl_runtime.match import NO_MATCH, Capture, Match, Results
from beryl_runtime.programs.machine_program import Call, MachineProgram
from beryl_runtime.programs.regex_program import RegexMatch, RegexProgram


class BackedMatch(RegexMatch):
    __slots__ = ()
    _program: ClassVar[BackedProgram]

    def _again(self) -> Match:
        found, program = self._found, self._program
        origin = (found.pos if program.pinned else found.start()) - program.offset
        host = getattr(self, "_host", NO_HOST)
        return Call(program.fallback, found.string, host, True, found.start()).match_from(origin) or NO_MATCH

    def _read_results(self) -> Results:
        return self._again().results

    def _read_variables(self) -> dict[str, Any]:
        return super()._read_variables() if self._program.layout.all_are_direct else self._again().variables

    def _read_captures(self) -> list[Capture]:
        return self._again()._read_captures()


class BackedProgram(RegexProgram):
    """The regex finds the matches. What its groups cannot say comes from `fallback`: the program as combinators."""

    match_class = BackedMatch

    def __init__(self, fallback: MachineProgram, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fallback = fallback
