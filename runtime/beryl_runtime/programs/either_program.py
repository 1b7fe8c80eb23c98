"""A loose OR that is one regex."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.host import Host
from beryl_runtime.match import NO_MATCH, Match
from beryl_runtime.prefilter.finder import Finder
from beryl_runtime.programs.regex_program import RegexProgram

_FEW_ALTERNATIVES = 8


class EitherProgram(RegexProgram):
    """`match` takes the first of `preferred`, regexes or finders, that is anywhere. `finditer` takes the leftmost.

    No alternative before that one matches anywhere, so where it starts the whole regex takes it.
    """

    def __init__(self, *arguments: Any, preferred: Sequence[Any], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.preferred, search = preferred, self.quick

        def quick(text: str) -> Any:
            if search(text):
                for option in preferred:
                    if found := option.search(text):
                        return search(text, found.start())
            return None

        self.quick, self.first_found = quick, lambda text: self._first_found(lambda finder: finder.over(text))

    def _first_found(self, searcher: Callable[[Finder], Callable[[int], Any]]) -> Any:
        search, start = searcher(self.finder), 0
        if len(self.preferred) > _FEW_ALTERNATIVES:
            if (leftmost := search(0)) is None:
                return None
            start = leftmost.start()
        for option in self.preferred:
            if found := searcher(option if isinstance(option, Finder) else Finder(option))(start):
                return search(found.start())
        return None

    def first(self, text: str, host: Host) -> Match:
        budget = Budget(0, host.timeout)

        def searcher(finder: Finder) -> Callable[[int], Any]:
            budget.spend(0)
            return finder.over(text) if host.timeout is None else finder.within(budget, text)

        found = self._first_found(searcher)
        return NO_MATCH if found is None else next(self.wrapped(iter([found]), host))
