"""A generated module, loaded into the running process."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache, partial
from typing import Any

from beryl_runtime.match import RuleName
from beryl_runtime.programs.catalog import Catalog
from beryl_runtime.programs.program import Program
from beryl_runtime.rules.tokens import Token


class Matcher:
    """Has the functions of a generated module. Threads can share one, and it pickles as the module's source.

    The source may lack what only `fullmatch` needs, if `complete` gives one that has it.
    """

    def __init__(self, module_source: str, complete: Callable[[], str] | None = None) -> None:
        module: dict[str, Any] = {"__name__": "beryl_matcher"}
        exec(compile(module_source, "<beryl matcher>", "exec"), module)
        program: Program = module["_program"]
        catalog = _MatcherCatalog(self, program, module["rules"])
        self._module_source, self._complete = module_source, complete if catalog.whole is None else None
        # The program's own bound methods, so that a call on a short line is one call.
        self.match = program.match
        self.search = program.search
        self.fullmatch = program.fullmatch
        self.finditer = program.finditer
        self.findall = program.findall
        self.count = program.count
        self.split = program.split
        self.sub = program.sub
        self.subn = program.subn
        self.parse = program.parse
        self.records = program.records
        self.table = program.table
        self.batches = program.batches
        self.rules: Mapping[RuleName, Program] = catalog
        self.scan: Callable[..., list[RuleName]] = _Function(module["scan"], self)
        self.tokenize: Callable[..., list[Token]] = _Function(module["tokenize"], self)

    @cached_property
    def _completed(self) -> Matcher:
        return self if self._complete is None else Matcher(self._complete())

    def __reduce__(self) -> tuple[Callable[[str], Matcher], tuple[str]]:
        return loaded, (self._completed._module_source,)


@lru_cache(maxsize=8)
def loaded(module_source: str) -> Matcher:
    """A pool sends its function again with each batch of work, so the last few are kept."""
    return Matcher(module_source)


class _Function(partial[Any]):
    """A function of the module. That cannot be imported, so this pickles as a member of the matcher."""

    matcher: Matcher

    def __new__(cls, function: Callable[..., Any], matcher: Matcher) -> _Function:
        self = super().__new__(cls, function)
        self.matcher, self.__doc__ = matcher, function.__doc__
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.matcher, self.func.__name__)


class _MatcherCatalog(Catalog):
    """Takes the place of the module's own. A module of version 0.1 has only a mapping."""

    def __init__(self, matcher: Matcher, main: Program, rules: Mapping[RuleName, Program]) -> None:
        if isinstance(rules, Catalog):
            super().__init__(__name__, main, rules.rules, names=rules.names, whole=rules.whole, kinds=rules.kinds)
        else:
            super().__init__(__name__, main, rules)
        self.matcher = matcher

    def anchored(self, rule: RuleName | None) -> Program | None:
        completed: Any = self.matcher._completed.rules
        return super().anchored(rule) if completed is self else completed.anchored(rule)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.matcher, "rules")
