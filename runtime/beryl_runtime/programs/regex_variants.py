"""Programs that are one regex, but search in a way of their own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from beryl_runtime.host import Host
from beryl_runtime.match import NO_MATCH, Match
from beryl_runtime.prefilter.finder import Finder
from beryl_runtime.programs.regex_program import RegexMatch, RegexProgram


class EitherProgram(RegexProgram):
    """A loose OR. `match` takes the first of `preferred` that is anywhere, and `finditer` the leftmost."""

    def __init__(self, *arguments: Any, preferred: Sequence[Any], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.preferred, search = preferred, self.quick

        def quick(text: str) -> Any:
            return search(text) and search(text, self._start(text))

        self.quick = quick

    def _start(self, text: str) -> int | None:
        """No alternative before the one that starts here matches anywhere, so here the whole regex takes that one."""
        for option in self.preferred:
            if found := option.search(text):
                return int(found.start())
        return None

    def first(self, text: str, host: Host) -> Match:
        start = self._start(text)
        return NO_MATCH if start is None else next(self.wrapped(self.found_from(text, start), host))


class LocatedMatch(RegexMatch):
    """Knows its span from a locator; the program's own pattern runs there only for captures or results."""

    __slots__ = ("_located",)
    _located: Any

    @property
    def span(self) -> tuple[int, int]:
        return self._located.start(1), self._located.end()

    @property
    def text(self) -> str:
        return str(self._located.string[slice(*self.span)])

    def __getattr__(self, name: str) -> Any:
        if name != "_found":
            raise AttributeError(f"'Match' object has no attribute {name!r}")
        self._found = self._program.layout.pattern.match(self._located.string, self._located.start(1))
        return self._found


class OutwardProgram(RegexProgram):
    """A run of characters, then a literal. `locator` finds the literal, and its first group looks back over the run."""

    def __init__(self, *arguments: Any, locator: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.locator = Finder(locator)
        self.new_located = type("Match", (LocatedMatch, self.new_match), {"__slots__": ()})

    def every(self, text: str, host: Host) -> Iterator[Match]:
        return super().every(text, host) if host.variables else self._located(text)

    def _located(self, text: str) -> Iterator[Match]:
        new_located, origin = self.new_located, 0
        while True:
            for located in self.locator.scan(text, origin):
                if located.start(1) < origin:
                    break
                result = new_located()
                result._located, origin = located, located.end()
                yield result
            else:
                return
            # The run reaches back into the last match, so this one must be searched for from that one's end.
            found = next(self.found_from(text, origin), None)
            if found is None:
                return
            origin = found.end()
            yield from self.wrapped(iter([found]), Host())
