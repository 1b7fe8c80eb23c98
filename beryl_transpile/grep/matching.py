"""The program as one chunk's search calls it: with the file's `now`, and without the matches that `--where` drops."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, cast

from beryl_runtime.budget import Budget
from beryl_runtime.errors import MatchError
from beryl_runtime.programs.catalog import Catalog
from beryl_runtime.programs.scripted_program import ScriptedProgram
from beryl_runtime.records.listing import LineListing
from beryl_runtime.vm.store import Store

if TYPE_CHECKING:
    from beryl_runtime.match import Match, RuleName
    from beryl_transpile.matcher import Matcher


class Condition:
    """`code` is Python that defines `holds`, a script which rejects what does not. It reads the variables `names`."""

    def __init__(self, code: str, names: Sequence[str], *, reads_rule: bool) -> None:
        self.code, self.names, self.reads_rule = code, names, reads_rule

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Condition, reads_rule=self.reads_rule), (self.code, self.names)

    @cached_property
    def _script(self) -> Callable[[Store], bool]:
        module: dict[str, Any] = {}
        exec(compile(self.code, "<--where>", "exec"), module)
        return module["holds"]  # type: ignore[no-any-return]

    def holds(self, found: Match) -> bool:
        return self.holds_of(list(map(found.variables.get, self.names)), found.rule)

    def holds_of(self, values: Sequence[Any], rule: RuleName | None) -> bool:
        given = dict(zip(self.names, values, strict=True))
        if self.reads_rule:
            given["rule"] = rule
        try:
            return self._script(Store(given, None, None, Budget(0, None)))
        except MatchError as error:
            unset = next((name for name, value in zip(self.names, values, strict=True) if value is None), None)
            advice = f"; {unset} is not set here, so start with `{unset} != null and`" if unset else ""
            raise MatchError(f"--where: {error.message}{advice}") from None


def core_line_search(matcher: Matcher) -> tuple[Any, bool]:
    """The `CoreSearch` that finds every line that matches, or None; and whether each that it finds does."""
    program = (rules := cast(Catalog, matcher.rules)).main
    if isinstance(program, ScriptedProgram):
        return program.regular.core_search, False
    has_formulas = program.chooses_a_rule and program.core_search and len(program.core_search.programs) < len(rules)
    return None if has_formulas else program.core_search, True


class Matching:
    """`match` and `scan` say whether a subject matches at all; `kept` then applies the conditions."""

    def __init__(self, matcher: Matcher, conditions: Sequence[Condition], now: datetime | None) -> None:
        options: dict[str, Any] = {"now": now} if now else {}
        self._matcher, self._conditions, self._options = matcher, conditions, options
        self.match = partial(matcher.match, **options) if options else matcher.match
        self.scan, self.tokenize = partial(matcher.scan, **options), partial(matcher.tokenize, **options)

    def listing(self, text: str, *, inverts: bool, with_fields: bool) -> LineListing | None:
        """The lines that match, or the others; None where the compiled core cannot tell."""
        search, decides = core_line_search(self._matcher)
        if not search or (inverts and not decides):
            return None
        listing = LineListing(search.at_time(self._options.get("now")), text, inverts=inverts, with_fields=with_fields)
        listing.is_settled &= decides
        return listing

    def finditer(self, subject: str) -> Iterator[Match]:
        matches = self._matcher.finditer(subject, **self._options)
        return filter(self._passes, matches) if self._conditions else matches

    def of_rule(self, name: RuleName, subject: str) -> Match:
        return self._matcher.rules[name].match(subject, **self._options)

    def kept(self, subject: str, found: Any, *, takes_each: bool) -> Any:
        """`found` is a match, or the rules met. With `takes_each`, any match in the subject will do."""
        if takes_each:
            return found if any(self.finditer(subject)) else None
        if isinstance(found, list):
            return [name for name in found if self._passes(self.of_rule(name, subject))]
        return found if self._passes(found) else None

    def _passes(self, found: Match) -> bool:
        return all(condition.holds(found) for condition in self._conditions)
