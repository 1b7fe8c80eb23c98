"""A program that is one regex, and takes time in proportion to the text."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, ClassVar

from beryl_runtime.finder import Finder
from beryl_runtime.fragment import Fragment
from beryl_runtime.match import NO_MATCH, Match, Results
from beryl_runtime.program import Functions, Host, Namespaces, Program, Variables


class RegexMatch(Match):
    # No __init__: calling one would cost more than many a match does.
    __slots__ = ("_found", "_given")
    _program: ClassVar[RegexProgram]
    _text_groups: ClassVar[dict[str, int]]
    _found: Any
    _given: dict[str, Any]

    @property
    def span(self) -> tuple[int, int]:
        span: tuple[int, int] = self._found.span()
        return span

    @property
    def text(self) -> str:
        return str(self._found[0])

    def __getitem__(self, name: str) -> Any:
        try:
            value = self._found[self._text_groups[name]]
        except KeyError:
            value = None
        return self.variables[name] if value is None else value

    def _read_results(self) -> Results:
        results: Results = {}
        self._program.fragment.describe(self._found, results, self._tried_at())
        return results

    def _read_variables(self) -> dict[str, Any]:
        return getattr(self, "_given", {}) | self._program.fragment.variables(self._found, self._tried_at())

    def _numbered_group(self, number: str) -> str | None:
        return self._program.fragment.variables(self._found, self._tried_at(), numbered=True).get(number)

    def _tried_at(self) -> int | None:
        return self._found.pos if self._program.pinned else None


class RegexProgram(Program):
    """Searches from `offset` characters after the origin on or, if `pinned`, tries only there.

    A text of at most `short` characters must hold `required`, and goes to `quick`; a longer one goes to `finder`.
    `preferred` are the alternatives of a loose OR, which `match` takes as written. `nullable`: a match can be empty.
    """

    match_class = RegexMatch

    def __init__(
        self,
        fragment: Fragment,
        finder: Finder | None = None,
        *,
        quick: Any = None,
        short: int = -1,
        required: str = "",
        offset: int = 0,
        pinned: bool = False,
        nullable: bool = False,
        preferred: Sequence[Any] = (),
        names: Collection[str] = (),
    ) -> None:
        self.fragment, self.finder = fragment, finder or Finder(fragment.pattern)
        self.quick = getattr(quick or fragment.pattern, "match" if pinned else "search")
        self.short, self.required, self.offset, self.pinned = short, required, offset, pinned
        self.nullable, self.preferred, self.names = nullable, preferred, names
        groups = {name: fragment.pattern.groupindex[name] for name, sigil in fragment.direct.items() if sigil == "%"}
        self.new_match = type("Match", (self.match_class,), {"__slots__": (), "_program": self, "_text_groups": groups})

    def match(
        self,
        text: str,
        *,
        variables: Variables | None = None,
        namespaces: Namespaces | None = None,
        functions: Functions | None = None,
        timeout: float | None = None,
    ) -> Match:
        """Search the text. The result is false if there is no match."""
        if type(text) is str and len(text) <= self.short and variables is None and timeout is None:
            if self.required not in text or (found := self.quick(text)) is None:
                return NO_MATCH
            result: RegexMatch = self.new_match()
            result._found = found
            return result
        return self.first(text, Host(variables, namespaces, functions, timeout).checked(text))

    def first(self, text: str, host: Host) -> Match:
        return next(self.wrapped(self.first_found(text), host), NO_MATCH)

    def every(self, text: str, host: Host) -> Iterator[Match]:
        return self.wrapped(self.each_found(text), host)

    def count(self, text: str, **options: Any) -> int:
        Host(**options).checked(text)
        return sum(1 for _ in self.each_found(text))

    def first_found(self, text: str, **limits: float) -> Iterator[Any]:
        origin = 0
        if self.preferred:
            found = next(filter(None, (option.search(text, **limits) for option in self.preferred)), None)
            origin = found.start() if found else len(text) + 1
        return self.found_from(text, origin, lambda: limits)

    def each_found(self, text: str) -> Iterator[Any]:
        is_plain_search = not (self.pinned or self.offset or self.nullable)
        return self.finder.scan(text) if is_plain_search else self.found_from(text, 0, dict)

    def found_from(self, text: str, origin: int, limits: Callable[[], dict[str, float]]) -> Iterator[Any]:
        search = None if self.pinned else self.finder.over(text)
        while (start := origin + self.offset) <= len(text):
            found = search(start, **limits()) if search else self.fragment.pattern.match(text, start, **limits())
            if found is None:
                return
            yield found
            origin = found.end() + (found.end() == found.start())

    def wrapped(self, each_found: Iterator[Any], host: Host) -> Iterator[Match]:
        new_match, given = self.new_match, host.variables and dict(host.variables)
        for found in each_found:
            result = new_match()
            result._found = found
            if given:
                result._given = given
            yield result
