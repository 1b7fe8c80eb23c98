"""What ties the programs of one generated module together."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping

from beryl_runtime.errors import MatchError
from beryl_runtime.match import RuleName
from beryl_runtime.programs.program import EARLIER_VERSION, Program


class Catalog(Mapping[RuleName, Program]):
    """A module's `rules`. Through it a program knows its name, finds its anchored form, and pickles.

    `names` are those that only rules set. `whole` builds, for a rule or for `None`, the program between `!START`
    and `!END`; it leaves out one whose first match is the only solution that can span a text. `kinds` has
    those of a table's columns that are not text: for the main program, and for each rule where it differs from that.
    """

    def __init__(
        self,
        module: str,
        main: Program,
        rules: Mapping[RuleName, Program] | None = None,
        *,
        names: Collection[str] = (),
        whole: Mapping[RuleName | None, Callable[[], Program]] | None = None,
        kinds: Mapping[RuleName | None, Mapping[str, str]] | None = None,
    ) -> None:
        self.__module__, self.main, self.rules, self.whole = module, main, rules or {}, whole
        self.names, self.kinds = frozenset(main.names).union(names), kinds
        self.adopted: dict[RuleName, Program] = {}
        self.built: dict[RuleName | None, Program | None] = {}
        self._adopt(main, None)

    def __getitem__(self, name: RuleName) -> Program:
        if name not in self.adopted:
            self.adopted[name] = self._adopt(self.rules[name], name)
        return self.adopted[name]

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

    def column_kinds(self, rule: RuleName | None) -> dict[str, str]:
        """An earlier version stored none, so there the values decide."""
        known = {} if self.kinds is None else {**self.kinds.get(None, {}), **self.kinds.get(rule, {})}
        otherwise = "any" if self.kinds is None else "str"
        return {name: known.get(name, otherwise) for name in self.program(rule).names if not name.isdigit()}

    def anchored(self, rule: RuleName | None) -> Program | None:
        if self.whole is None:
            raise MatchError(EARLIER_VERSION)
        if rule not in self.built:
            self.built[rule] = self._adopt(self.whole[rule](), rule) if rule in self.whole else None
        return self.built[rule]

    def _adopt(self, program: Program, rule: RuleName | None) -> Program:
        program.rule, program.catalog = rule, self
        vars(program).pop("signature", None)
        program.on_adoption()
        return program
