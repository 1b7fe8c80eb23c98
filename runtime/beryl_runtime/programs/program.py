"""What every transpiled program offers, however it runs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import datetime
from functools import cached_property
from itertools import islice
from types import FunctionType
from typing import Any, NamedTuple, cast

from beryl_runtime.budget import Budget
from beryl_runtime.errors import MatchError
from beryl_runtime.host import NO_HOST, Functions, Host, Namespaces, Variables
from beryl_runtime.match import NO_MATCH, Match, RuleName, Signature, SuccessfulMatch
from beryl_runtime.records.sources import subject_blocks
from beryl_runtime.records.subjects import OnMiss, program_records
from beryl_runtime.records.tables import Tabulator
from beryl_runtime.replacement import advised_replacement

Replacement = str | Callable[[SuccessfulMatch], str]
_PUBLIC_FUNCTIONS = ("match", "search", "fullmatch", "finditer", "findall", "count", "split", "sub", "subn", "parse")
EARLIER_VERSION = "an earlier version made this matcher, which cannot do that; transpile the program again"


class Contender(NamedTuple):
    """A search of one text, among others of which the leftmost wins. `search` gives the first match from an origin.

    If it `slides`, that stays the first for as long as it starts at least `offset` after the origin.
    `attempt(position)` is false only if no match starts there.
    """

    search: Callable[[int], Any]
    slides: bool = False
    offset: int = 0
    attempt: Callable[[int], Any] | None = None


class Program:
    """`names` are the variables and numbered groups that it can set. The module's `Catalog` supplies the rest."""

    names: Collection[str] = ()
    rule: RuleName | None = None
    catalog: Any = None
    chooses_a_rule = False
    # With the compiled core: how that reads this program's matches, and how it searches many lines.
    core_reading: Any = None
    core_search: Any = None

    def __init_subclass__(cls) -> None:
        # Python's errors about arguments quote this name, and users know the function, not its class.
        for name, method in [*vars(Program).items(), *vars(cls).items()]:
            if isinstance(method, FunctionType) and name in _PUBLIC_FUNCTIONS:
                method.__qualname__ = name

    @cached_property
    def signature(self) -> Signature:
        return Signature(tuple(self.names), frozenset(self.names).union(getattr(self.catalog, "names", ())), self.rule)

    def on_adoption(self) -> None:
        """Its `catalog` has been set."""

    def first(self, text: str, host: Host) -> Match:
        raise NotImplementedError

    def every(self, text: str, host: Host) -> Iterator[SuccessfulMatch]:
        raise NotImplementedError

    def contenders(self, text: str, host: Host, budget: Budget) -> list[Contender]:
        raise NotImplementedError

    def spanning(self, text: str, host: Host) -> Match:
        """The first solution that spans the text."""
        anchored: Program | None = self._catalog().anchored(self.rule)
        return self.first_if_spanning(text, host) if anchored is None else anchored.first(text, host)

    def first_if_spanning(self, text: str, host: Host) -> Match:
        found = self.first(text, host)
        return found if found.span == (0, len(text)) else NO_MATCH

    def match(
        self, text: str, *, variables: Variables | None = None, namespaces: Namespaces | None = None,
        functions: Functions | None = None, timeout: float | None = None, now: datetime | None = None,
    ) -> Match:  # fmt: skip
        """Search the text. The result is false if there is no match."""
        return self.first(text, Host(variables, namespaces, functions, timeout, now).checked(text))

    def finditer(
        self, text: str, *, variables: Variables | None = None, namespaces: Namespaces | None = None,
        functions: Functions | None = None, timeout: float | None = None, now: datetime | None = None,
    ) -> Iterator[SuccessfulMatch]:  # fmt: skip
        """Each match, searching on from the end of the last."""
        is_plain = type(text) is str and (variables, namespaces, functions, timeout, now) == NO_HOST
        return self.every(
            text, NO_HOST if is_plain else Host(variables, namespaces, functions, timeout, now).checked(text)
        )

    def search(self, text: str, **options: Any) -> SuccessfulMatch | None:
        """As `match`, but `None` if there is no match."""
        found: Any = self.first(text, Host.of("search", text, options)) if options else self.match(text)
        return found or None

    def fullmatch(self, text: str, **options: Any) -> SuccessfulMatch | None:
        """The first solution that spans the whole text, or `None`."""
        return cast("SuccessfulMatch | None", self.spanning(text, Host.of("fullmatch", text, options)) or None)

    def findall(self, text: str, **options: Any) -> list[str]:
        """The whole text of each match."""
        return [found.text for found in self._matches("findall", text, options)]

    def parse(self, text: str, **options: Any) -> dict[str, Any] | None:
        """The variables of the first match, with `None` for one that is not set; or `None` if there is no match."""
        if not (found := self.first(text, Host.of("parse", text, options)) if options else self.match(text)):
            return None
        return {name: found.variables.get(name) for name in self.names if not name.isdigit()}

    def records(
        self, lines: Iterable[str], on_miss: OnMiss = None, *, entry_start: Any = None, numbered: bool = False,
        with_rule: bool = False, **options: Any,
    ) -> Iterator[dict[str, Any]]:  # fmt: skip
        """What `parse` gives for each line or entry. `on_miss` is called with each that does not match."""
        Host.of("records", "", options)
        return program_records(self, lines, on_miss, entry_start, numbered, with_rule, options)

    def table(
        self, source: Any, *, entry_start: Any = None, on_miss: OnMiss = None, keep_misses: bool = False,
        encoding: str | None = None, **options: Any,
    ) -> Any:  # fmt: skip
        """The records of a path, a file, lines or a column of strings, as a `pyarrow.Table`."""
        Host.of("table", "", options)
        return Tabulator(self, on_miss, keep_misses, options).whole_table(subject_blocks(source, encoding, entry_start))

    def batches(
        self, source: Any, *, entry_start: Any = None, on_miss: OnMiss = None, keep_misses: bool = False,
        encoding: str | None = None, **options: Any,
    ) -> Any:  # fmt: skip
        """As `table`, but as a `pyarrow.RecordBatchReader`, in bounded memory."""
        Host.of("batches", "", options)
        return Tabulator(self, on_miss, keep_misses, options).reader(subject_blocks(source, encoding, entry_start))

    def count(self, text: str, **options: Any) -> int:
        """How many matches `finditer` gives with the same options."""
        return sum(1 for _ in self._matches("count", text, options))

    def split(self, text: str, maxsplit: int = 0, **options: Any) -> list[str]:
        """The text round the first `maxsplit` matches, or all."""
        if maxsplit < 0:
            raise ValueError(f"maxsplit must not be negative, and is {maxsplit}")
        return _pieces(text, self._matches("split", text, options), maxsplit, None)

    def sub(self, template_or_function: Replacement, text: str, count: int = 0, **options: Any) -> str:
        """Replace the first `count` matches, or all. A template knows `$0`, `$1`, `$name`, `${name:raw}` and `$$`."""
        return "".join(self._replaced("sub", template_or_function, text, count, options))

    def subn(self, template_or_function: Replacement, text: str, count: int = 0, **options: Any) -> tuple[str, int]:
        """As `sub`, with the number of replacements."""
        pieces = self._replaced("subn", template_or_function, text, count, options)
        return "".join(pieces), len(pieces) // 2

    def _replaced(self, call: str, replacement: Any, text: str, count: int, options: dict[str, Any]) -> list[str]:
        if count < 0:
            raise ValueError(f"count must not be negative, and is {count}")
        matches = self._matches(call, text, options)
        if isinstance(replacement, str):
            known, given = self.signature.known, options.get("variables")
            replacement = advised_replacement(replacement, known.union(given) if given else known, 3)
            if (timeout := options.get("timeout")) is not None:  # filling in a template is our time, not the caller's
                matches = Budget(0, timeout).checking(matches)
        elif not callable(replacement):
            raise TypeError(f"the replacement must be a str or a function, not {type(replacement).__name__}")
        return _pieces(text, matches, count, replacement)

    def _matches(self, call: str, text: str, options: dict[str, Any]) -> Iterator[SuccessfulMatch]:
        return self.every(text, Host.of(call, text, options)) if options else self.finditer(text)

    def _catalog(self) -> Any:
        if self.catalog is None:
            raise MatchError(EARLIER_VERSION)
        return self.catalog

    def __reduce__(self) -> tuple[Any, ...]:
        return self._catalog().program, (self.rule,)


def _pieces(text: str, matches: Iterator[SuccessfulMatch], most: int, replacement: Any) -> list[str]:
    pieces: list[str] = []
    done = 0
    for found in islice(matches, most or None):
        start, end = found.span
        if start >= done:  # a last match that only tests has no place of its own
            pieces += [text[done:start]] if replacement is None else [text[done:start], replacement(found)]
            done = end
    return [*pieces, text[done:]]
