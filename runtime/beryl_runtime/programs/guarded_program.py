"""Programs that are one regex, with combinators behind it for what the regex would do slowly."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any, ClassVar

from beryl_runtime.host import Host
from beryl_runtime.match import NO_MATCH, Match, Results
from beryl_runtime.programs.machine_program import Call, MachineProgram
from beryl_runtime.programs.regex_program import RegexMatch, RegexProgram

_REGEX_SECONDS = 0.002
_REGEX_SECONDS_PER_CHARACTER = 0.3e-6
# A long pattern, such as a list of words, is slower at each character without blowing up.
_PATTERN_LENGTH_PER_SHARE = 200
_MOST_SHARES = 50
_SECONDS_PER_MATCH = 5e-6


class BackedMatch(RegexMatch):
    __slots__ = ()
    _program: ClassVar[BackedProgram]

    def _again(self) -> Match:
        found, program = self._found, self._program
        origin = (found.pos if program.pinned else found.start()) - program.offset
        host = Host(getattr(self, "_given", None), timeout=float("inf"))
        return Call(program.fallback, found.string, host, True, found.start()).match_from(origin) or NO_MATCH

    def _read_results(self) -> Results:
        return self._again().results

    def _read_variables(self) -> dict[str, Any]:
        return super()._read_variables() if self._program.layout.all_are_direct else self._again().variables

    def _numbered_group(self, number: str) -> str | None:
        return self._again()._numbered_group(number)


class BackedProgram(RegexProgram):
    """The regex finds the matches. What its groups cannot say comes from `fallback`: the program as combinators."""

    match_class = BackedMatch

    def __init__(self, fallback: MachineProgram, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fallback = fallback


class GuardedProgram(BackedProgram):
    """Gives the regex time in proportion to the text; after that, combinators that remember failures take over."""

    def first(self, text: str, host: Host) -> Match:
        if self.fallback.lacks_required(text):
            return NO_MATCH
        matches = self.found_from(text, 0, lambda: {"timeout": regex_allowance(self.layout.pattern, text, host)})
        try:
            return next(self.wrapped(matches, host), NO_MATCH)
        except (TimeoutError, MemoryError):
            pass
        return Call(self.fallback, text, host, False, memoizing=True).match_from(0) or NO_MATCH

    def every(self, text: str, host: Host) -> Iterator[Match]:
        if self.fallback.lacks_required(text):
            return
        left, origin = regex_allowance(self.layout.pattern, text, host), 0
        matches = self.wrapped(self.found_from(text, 0, lambda: {"timeout": left}), host)
        while left > 0:
            began = time.perf_counter()
            try:
                found = next(matches, None)
            except (TimeoutError, MemoryError):
                break
            if found is None:
                return
            start, end = found.span or (0, 0)
            origin = end + (start == end)
            left += _SECONDS_PER_MATCH - (time.perf_counter() - began)
            yield found
        yield from Call(self.fallback, text, host, True, memoizing=True).matches_from(origin)


def regex_allowance(compiled: Any, text: str, host: Host) -> float:
    shares = min(_MOST_SHARES, 1 + len(compiled.pattern) // _PATTERN_LENGTH_PER_SHARE)
    seconds = _REGEX_SECONDS + len(text) * shares * _REGEX_SECONDS_PER_CHARACTER
    return seconds if host.timeout is None else min(seconds, host.timeout / 2)
