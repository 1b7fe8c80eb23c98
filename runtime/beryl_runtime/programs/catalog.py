"""What ties the programs of one generated module together."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping

from beryl_runtime.match import RuleName
from beryl_runtime.programs.program import Program


class Catalog(Mapping[RuleName, Program]):
    """A module's `rules`. Through it a program knows its name, finds its anchored form, and pickles.

    `names` are all that the file can set. `whole` builds, for a rule or for `None`, the program between `!START`
    and `!END`; it leaves out one whose first solution is the only one that can span a text.
    """

    def __init__(
        self,
        module: str,
        main: Program,
        rules: Mapping[RuleName, Program] | None = None,
        *,
        names: Collection[str] = (),
        whole: Mapping[RuleName | None, Callable[[], Program]] | None = None,
    ) -> None:
        self.__module__, self.main, self.rules, self.names, self.whole = module, main, rules or {}, names, whole or {}
        self.built: dict[RuleName | None, Program | None] = {}
        main.catalog = self

    def __getitem__(self, name: RuleName) -> Program:
        return self._adopted(self.rules[name], name)

    def __contains__(self, name: object) -> bool:
        return name in self.rules

    def __iter__(self) -> Iterator[RuleName]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)

    def __repr__(self) -> str:
        return f"<rules {list(self)}>"

    def __reduce__(self) -> str | tuple[object, ...]:
        return "rules"

    def program(self, rule: RuleName | None) -> Program:
        return self.main if rule is None else self[rule]

    def anchored(self, rule: RuleName | None) -> Program | None:
        if rule not in self.built:
            self.built[rule] = self._adopted(self.whole[rule](), rule) if rule in self.whole else None
        return self.built[rule]

    def _adopted(self, program: Program, rule: RuleName | None) -> Program:
        program.rule, program.catalog = rule, self
        return program
