"""A program that is one regex, and takes time in proportion to the text."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, ClassVar

from beryl_runtime.budget import Budget
from beryl_runtime.core.binding import CoreReading, bind_core_methods
from beryl_runtime.engines.capture_layout import CaptureLayout
from beryl_runtime.host import NO_HOST, Functions, Host, Namespaces, Variables
from beryl_runtime.match import NO_MATCH, Capture, Match, Results, Signature, SuccessfulMatch
from beryl_runtime.programs.program import Contender, Program
from beryl_runtime.search.searcher import Searcher


class RegularMatch(SuccessfulMatch):
    """`_found` is the searcher's match. `_host` is set only where the caller gave variables, a timeout or `now`."""

    # No __init__: calling one would cost more than many a match does.
    __slots__ = ()
    _program: ClassVar[RegularProgram]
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

    def __getitem__(self, name: str | int) -> Any:
        value = self.get(name) if name in self._program.layout.direct else None
        return super().__getitem__(name) if value is None else value

    def get(self, name: str | int, default: Any = None) -> Any:
        layout = self._program.layout.at_time(getattr(self, "_host", NO_HOST).now)
        if isinstance(name, int) and name in layout.numbered:
            return default if (text := self._found[layout.numbered[name]]) is None else text
        value = layout.captured(self._found, name) if isinstance(name, str) and name in layout.direct else None
        return super().get(name, default) if value is None else value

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
        layout = self._program.layout.at_time(self._host.now)
        return {**(self._host.variables or {}), **layout.variables(self._found, self._budget())}

    def _read_captures(self) -> list[Capture]:
        return self._program.layout.at_time(getattr(self, "_host", NO_HOST).now).captures(self._found, self._budget())

    def _read_last_captures(self) -> list[Capture]:
        layout = self._program.layout.at_time(getattr(self, "_host", NO_HOST).now)
        return layout.captures(self._found, self._budget(), every=False)


class RegularProgram(Program):
    """Each search starts `offset` characters after the origin.

    A loose OR has a searcher for each of its `options` too, since `match` takes the first of them that is anywhere.
    """

    def __init__(
        self, searcher: Searcher, layout: CaptureLayout, *, offset: int = 0, options: Sequence[Searcher] = (),
        names: Collection[str] = (),
    ) -> None:  # fmt: skip
        self.searcher, self.layout, self.offset, self.options, self.names = searcher, layout, offset, options, names
        self.is_plain_search = not (offset or options)
        self.new_match = type("Match", (RegularMatch,), {"__slots__": ("_found", "_host"), "_program": self})
        if self.is_plain_search and searcher.core:
            named = {name: name for name, how in layout.direct.items() if how == "%" or how in layout.conversions}
            groups: dict[Any, str] = {**named, **layout.numbered}
            self.core_reading = CoreReading(
                self, searcher.core, RegularMatch, groups, layout.direct, layout.conversions
            )
            bind_core_methods(self, [self.core_reading])

    def match(
        self, text: str, *, variables: Variables | None = None, namespaces: Namespaces | None = None,
        functions: Functions | None = None, timeout: float | None = None, now: datetime | None = None,
    ) -> Match:  # fmt: skip
        """Search the text. The result is false if there is no match."""
        if (
            type(text) is not str
            or variables is not None
            or timeout is not None
            or now is not None
            or not self.is_plain_search
        ):
            return self.first(text, Host(variables, namespaces, functions, timeout, now).checked(text))
        return NO_MATCH if (found := self.searcher.first(text)) is None else self.wrap(found)

    def search(self, text: str, **options: Any) -> SuccessfulMatch | None:
        if options or type(text) is not str or not self.is_plain_search:
            return super().search(text, **options)
        return None if (found := self.searcher.first(text)) is None else self.wrap(found)

    def parse(self, text: str, **options: Any) -> dict[str, Any] | None:
        if options or type(text) is not str or self._record is None:
            return super().parse(text, **options)
        return None if (found := self.searcher.first(text)) is None else self._record(found)

    @cached_property
    def _record(self) -> Callable[[Any], dict[str, Any]] | None:
        return self.layout.record_reader(self.names) if self.is_plain_search else None

    def first(self, text: str, host: Host) -> Match:
        budget = Budget(0, host.timeout)
        found = next(self.searcher.each(text, budget, self.offset), None)
        if found and self.options:
            # No option before the first that is anywhere matches at all, so where that starts the whole regex takes it.
            places = (option.over(text, budget).find(found.start()) for option in self.options)
            found = self.searcher.over(text, budget).find(next(filter(None, places)).start())
        return NO_MATCH if found is None else self.wrap(found, _kept_of(host))

    def every(self, text: str, host: Host) -> Iterator[SuccessfulMatch]:
        budget, kept, new_match = Budget(0, host.timeout), _kept_of(host), self.new_match
        matches = self.searcher.each(text, budget, self.offset)
        for found in matches if host.timeout is None else budget.paced(matches):
            result = new_match()
            result._found = found
            if kept:
                result._host = kept
            yield result

    def contenders(self, text: str, host: Host, budget: Budget) -> list[Contender]:
        def contender(find: Callable[[int], Any], slides: bool) -> Contender:
            def wrapped(origin: int) -> RegularMatch | None:
                found = origin + self.offset <= len(text) and find(origin + self.offset)
                return self.wrap(found, kept) if found else None

            return Contender(wrapped, slides, self.offset, search.match_at)

        if self.searcher.required not in text:
            return []
        kept, search = _kept_of(host), self.searcher.over(text, budget)
        if self.searcher.starts == "lines":
            return [contender(search.match_at, False), contender(search.at_a_line_start, True)]
        return [contender(search.find, self.searcher.starts == "anywhere")]

    def wrap(self, found: Any, kept: Host | None = None) -> RegularMatch:
        result: RegularMatch = self.new_match()
        result._found = found
        if kept:
            result._host = kept
        return result


def _kept_of(host: Host) -> Host | None:
    """What a match needs of the host when it is read, by which time the caller may have changed its variables."""
    if not host.variables and host.timeout is None and host.now is None:
        return None
    return Host(dict(host.variables or ()), timeout=host.timeout, now=host.now)
