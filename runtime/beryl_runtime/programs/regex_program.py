"""A program that is one regex, and takes time in proportion to the text."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import repeat, starmap
from typing import Any, ClassVar

from beryl_runtime.budget import Budget
from beryl_runtime.engines.capture_layout import CaptureLayout
from beryl_runtime.host import NO_HOST, Functions, Host, Namespaces, Variables
from beryl_runtime.match import NO_MATCH, Capture, Match, Results, Signature, SuccessfulMatch
from beryl_runtime.prefilter.finder import Finder, each_found
from beryl_runtime.programs.program import Contender, Program


class RegexMatch(SuccessfulMatch):
    # No __init__: calling one would cost more than many a match does.
    __slots__ = ("_found", "_host")
    _program: ClassVar[RegexProgram]
    _found: Any
    _host: Host

    @property
    def span(self) -> tuple[int, int]:
        return self._found.start(), self._found.end()

    @property
    def text(self) -> str:
        return str(self._found[0])

    @property
    def _signature(self) -> Signature:  # type: ignore[override]
        return self._program.signature

    def _budget(self) -> Budget | None:
        """A read has the timeout anew."""
        timeout = getattr(self, "_host", NO_HOST).timeout
        return None if timeout is None else Budget(0, timeout)

    def _place(self, name: str | int) -> tuple[int, int]:
        if name == 0 or name in self._program.layout.direct:
            return self._found.span(name)  # type: ignore[no-any-return]
        return super()._place(name)

    def _read_results(self) -> Results:
        self._program.layout.describe(self._found, results := Results(), self._budget())
        return results

    def _read_variables(self) -> dict[str, Any]:
        if not hasattr(self, "_host"):
            return self._program.layout.variables(self._found)
        return {**(self._host.variables or {}), **self._program.layout.variables(self._found, self._budget())}

    def _read_captures(self) -> list[Capture]:
        return self._program.layout.captures(self._found, self._budget())


class RegexProgram(Program):
    """Searches from `offset` characters after the origin on or, if `pinned`, tries only there.

    No text without `required` can match, nor one without `lowered` in any case. One of at most `short` characters
    goes to `quick`, a longer one to `finder`. `nullable`: an empty first solution can have others behind it.
    """

    # What `match` reads. A slot is read faster than an entry of an instance's dict.
    __slots__ = ("first_found", "lowered", "new_match", "offset", "quick", "required", "short")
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
        groups = {0, *(name for name, sigil in layout.direct.items() if sigil == "%")}

        def capture(match: RegexMatch, name: str | int) -> Any:
            text = match._found[name] if name in groups else None
            return Match.__getitem__(match, name) if text is None else text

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
            quick = self.quick
            found = quick(text)
        if found is None:
            return NO_MATCH
        new_match = self.new_match
        result: RegexMatch = new_match()
        result._found = found
        return result

    def find(self, text: str) -> Any:
        """The engine's own match, or `None`: what a written-out `parse` reads. `match` has these steps in line."""
        if type(text) is not str or self.offset:
            return next(self.found_from(text, 0, NO_HOST.checked(text)), None)
        if self.required not in text:
            return None
        if len(text) > self.short:
            return self.first_found(text)
        return None if self.lowered and text.isascii() and self.lowered not in text.lower() else self.quick(text)

    def search(self, text: str, **options: Any) -> SuccessfulMatch | None:
        if options:
            return super().search(text, **options)
        if (found := self.find(text)) is None:
            return None
        result: RegexMatch = self.new_match()
        result._found = found
        return result

    def first(self, text: str, host: Host) -> Match:
        return next(self.wrapped(self.found_from(text, 0, host), host), NO_MATCH)

    def every(self, text: str, host: Host) -> Iterator[SuccessfulMatch]:
        if self.required not in text:
            return iter(())
        is_plain = self.is_plain_search and host.timeout is None
        return self.wrapped(self.finder.scan(text) if is_plain else self.found_from(text, 0, host), host)

    def contenders(self, text: str, host: Host, budget: Budget) -> list[Contender]:
        def contender(finder: Finder, slides: bool) -> Contender:
            def search(origin: int) -> RegexMatch | None:
                found = origin + self.offset <= len(text) and find(origin + self.offset)
                return self.wrap(found, kept) if found else None

            find = finder.over(text) if host.timeout is None else finder.within(budget, text)
            return Contender(search, slides, self.offset, self.layout.pattern.match)

        if self.required not in text:
            return []
        kept, finder = _kept_of(host), self.finder
        if hasattr(finder, "here") and hasattr(finder, "later"):  # a `ResumingFinder`
            return [contender(finder.here, False), contender(finder.later, True)]
        return [contender(finder, not self.pinned)]

    def wrap(self, found: Any, kept: Host | None) -> RegexMatch:
        result: RegexMatch = self.new_match()
        result._found = found
        if kept:
            result._host = kept
        return result

    def found_from(self, text: str, origin: int, host: Host) -> Iterator[Any]:
        if host.timeout is None:
            yield from each_found(self.finder.over(text), len(text), origin, self.offset)
        else:
            budget = Budget(0, host.timeout)
            yield from budget.paced(each_found(self.finder.within(budget, text), len(text), origin, self.offset))

    def wrapped(self, matches: Iterator[Any], host: Host) -> Iterator[RegexMatch]:
        result: RegexMatch
        kept = _kept_of(host)
        for result, result._found in zip(starmap(self.new_match, repeat(())), matches, strict=False):
            if kept:
                result._host = kept
            yield result


def _kept_of(host: Host) -> Host | None:
    """What a match needs of the host when it is read, by which time the caller may have changed its variables."""
    if not host.variables and host.timeout is None:
        return None
    return Host(dict(host.variables or ()), timeout=host.timeout)
