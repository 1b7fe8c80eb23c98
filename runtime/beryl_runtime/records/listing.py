"""The lines of a text that the compiled core finds, and their fields, with no Python object for any other line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from beryl_runtime.loading import compiled_core

# The numbers in a row of a listing, as in `core/src/core.h`.
_LISTED_NUMBER, _LISTED_START, _LISTED_END, _LISTED_RULE, _LISTED_FIELDS = range(5)


class LineListing:
    """Lists the lines that a `CoreSearch` matches, or with `inverts` the others. There are `line_count` in all.

    Unless it `is_settled`, it also lists some that the core gave up on. Fields can be read only `with_fields`.
    """

    def __init__(
        self, search: Any, text: str, line_end: str = "\n", *, inverts: bool = False, with_fields: bool = False
    ) -> None:
        self.search, self.text, self.core = search, text, compiled_core()
        fields = len(search.record) * with_fields
        listing, self.line_count, undecided = self.core.list_lines(search.finder, text, line_end, inverts, fields)
        self.is_settled = not undecided
        self._described = search.finder, text, listing, fields
        self._table, self._width = memoryview(listing).cast("q"), _LISTED_FIELDS + 2 * fields
        self.numbers, self.starts = self._each(_LISTED_NUMBER), self._each(_LISTED_START)

    def _each(self, place: int) -> Sequence[int]:
        return self._table[place :: self._width]

    def lines(self) -> Iterator[str]:
        return map(self.text.__getitem__, map(slice, self.starts, self._each(_LISTED_END)))

    def rules(self) -> list[Any]:
        names = [program.rule for program in self.search.programs]
        return list(map(names.__getitem__, self._each(_LISTED_RULE)))

    def field_values(self, name: str) -> list[Any]:
        """Raises `MatchError` if one cannot be read."""
        values: list[Any] = self.core.column_values(*self._described, self.search.record.index(name))
        return values

    def field_buffers(self, name: str) -> Any:
        """The kind of column and its Arrow buffers; or None, where the core is not sure of every value."""
        return self.core.column_buffers(*self._described, self.search.record.index(name))
