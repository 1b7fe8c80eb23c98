"""A program that is one regex, and takes time in proportion to the text."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import repeat, starmap
from typing import Any, ClassVar

from beryl_runtime.budget import Budget
from beryl_runtime.engines.capture_layout import CaptureLayout
from beryl_runtime.host import Functions, Host, Namespaces, Variables
from beryl_runtime.match import NO_MATCH, Match, Results
from beryl_runtime.prefilter.finder import Finder, each_found
from beryl_runtime.programs.program import Program


class RegexMatch(Match):
    # No __init__: calling one would cost more than many a match does.
    __slots__ = ("_found", "_given")
    _program: ClassVar[RegexProgram]
    _found: Any
    _given: dict[str, Any]

    @property
    def span(self) -> tuple[int, int]:
        return self._found.start(), self._found.end()

    @property
    def text(self) -> str:
        return str(self._found[0])

    def _read_results(self) -> Results:
        self._program.layout.describe(self._found, results := Results())
        return results

    def _read_variables(self) -> dict[str, Any]:
        return getattr(self, "_given", {}) | self._program.layout.variables(self._found)

    def _numbered_group(self, number: str) -> str | None:
        return self._program.layout.variables(self._found, numbered=True).get(number)


class RegexProgram(Program):
    """Searches from `offset` characters after the origin on or, if `pinned`, tries only there.

    No text without `required` can match, nor one without `lowered` in any case. One of at most `short` characters
    goes to `quick`, a longer one to `finder`. `nullable`: an empty first solution can have others behind it.
    """

    match_class = RegexMatch

    def __init__(
        self, layout: CaptureLayout, finder: Finder | None = None, *, quick: Any = None, short: int = -1,
        required: str = "", lowered: str = "", offset: int = 0, pinned: bool = False, nullable: bool = False,
        names: Collection[str] = (),
    ) -> None:  # fmt: skip
        self.layout, self.finder, self.names = layout, finder or Finder(layout.pattern, pinned), names
        self.quick: Any = short >= 0 and getattr(quick or layout.pattern, "match" if pinned else "search")
        self.first_found = self.finder.search
        self.short, self.required, self.lowered, self.offset, self.pinned = short, required, lowered, offset, pinned
        self.is_plain_search = not (pinned or offset or nullable)
        groups = {name for name, sigil in layout.direct.items() if sigil == "%"}

        def capture(match: RegexMatch, name: str) -> Any:
            text = match._found[name] if name in groups else None
            return match.variables[name] if text is None else text

        self.new_match = type("Match", (self.match_class,), {"__slots__": (), "_program": self, "__getitem__": capture})

    def match(
        self, text: str, *, variables: Variables | None = None, namespaces: Namespaces | None = None,
        functions: Functions | None = None, timeout: float | None = None,
    ) -> Match:  # fmt: skip
        """Search the text. The result is false if there is no match."""
        if type(text) is not str or variables is not None or timeout is not None or self.offset:
            return self.first(text, Host(variables, namespaces, functions, timeout).checked(text))
        if self.required not in text:
            return NO_MATCH
        if len(text) > self.short:
            found = self.first_found(text)
        elif self.lowered and text.isascii() and self.lowered not in text.lower():
            return NO_MATCH
        else:
            found = self.quick(text)
        if found is None:
            return NO_MATCH
        result: RegexMatch = self.new_match()
        result._found = found
        return result

    def first(self, text: str, host: Host) -> Match:
        return next(self.wrapped(self.found_from(text, 0, host), host), NO_MATCH)

    def every(self, text: str, host: Host) -> Iterator[Match]:
        if self.required not in text:
            return iter(())
        is_plain = self.is_plain_search and host.timeout is None
        return self.wrapped(self.finder.scan(text) if is_plain else self.found_from(text, 0, host), host)

    def found_from(self, text: str, origin: int, host: Host) -> Iterator[Any]:
        if host.timeout is None:
            yield from each_found(self.finder.over(text), len(text), origin, self.offset)
        else:
            budget = Budget(0, host.timeout)
            yield from budget.paced(each_found(self.finder.within(budget, text), len(text), origin, self.offset))

    def wrapped(self, matches: Iterator[Any], host: Host) -> Iterator[Match]:
        result: RegexMatch
        given = dict(host.variables or ())
        for result, result._found in zip(starmap(self.new_match, repeat(())), matches, strict=False):
            if given:
                result._given = given
            yield result
