"""A program that is one regex, but one that some text can make slow."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any, ClassVar

from beryl_runtime.fragment import Fragment
from beryl_runtime.machine_program import Call, MachineProgram
from beryl_runtime.match import NO_MATCH, Match, Results
from beryl_runtime.program import Host
from beryl_runtime.regex_program import RegexMatch, RegexProgram

_REGEX_SECONDS = 0.002
_REGEX_SECONDS_PER_CHARACTER = 0.3e-6
_SECONDS_PER_MATCH = 5e-6


class GuardedMatch(RegexMatch):
    """Asks the combinators for whatever the quick pattern cannot say, since the detailed one could be slow too."""

    __slots__ = ()
    _program: ClassVar[GuardedProgram]

    def _again(self) -> Match:
        found, program = self._found, self._program
        origin = (found.pos if program.pinned else found.start()) - program.offset
        host = Host(getattr(self, "_given", None))
        return Call(program.fallback, found.string, host, True, found.start()).match_from(origin) or NO_MATCH

    def _read_results(self) -> Results:
        return self._again().results

    def _read_variables(self) -> dict[str, Any]:
        return super()._read_variables() if self._program.fragment.all_are_direct else self._again().variables

    def _numbered_group(self, number: str) -> str | None:
        return self._again()._numbered_group(number)


class GuardedProgram(RegexProgram):
    """Gives the regex time in proportion to the text; after that, combinators that remember failures take over."""

    match_class = GuardedMatch

    def __init__(self, fallback: MachineProgram, fragment: Fragment, *others: Any, **options: Any) -> None:
        super().__init__(fragment, *others, **options)
        self.fallback = fallback
        fragment.all_are_direct = all(name in fragment.direct or name.isdigit() for name in self.names)

    def first(self, text: str, host: Host) -> Match:
        if self.fallback.lacks_required(text):
            return NO_MATCH
        try:
            return next(
                self.wrapped(self.found_from(text, 0, lambda: {"timeout": _allowance(text, host)}), host), NO_MATCH
            )
        except (TimeoutError, MemoryError):
            return self.fallback.first(text, host)

    def every(self, text: str, host: Host) -> Iterator[Match]:
        if self.fallback.lacks_required(text):
            return
        left, origin = _allowance(text, host), 0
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
        yield from self.fallback.every_from(text, origin, host)


def _allowance(text: str, host: Host) -> float:
    seconds = _REGEX_SECONDS + len(text) * _REGEX_SECONDS_PER_CHARACTER
    return seconds if host.timeout is None else min(seconds, host.timeout / 2)
