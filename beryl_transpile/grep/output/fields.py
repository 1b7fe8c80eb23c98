"""The columns of a record."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from beryl_runtime.match import Match


class Field(NamedTuple):
    """`kind` is that of a table's column. A variable has its `name`, and perhaps a `path` of keys into it: `a.b`."""

    heading: str
    source: Literal["file", "line", "rule", "text", "variable"]
    kind: str = "str"
    name: str = ""
    path: str = ""

    @property
    def is_place(self) -> bool:
        """Only the process that writes the output knows the file and the line."""
        return self.source in ("file", "line")

    def value_in(self, found: Match) -> Any:
        if self.source != "variable":
            return getattr(found, self.source)
        return _item_at(found.variables.get(self.name), self.path) if self.path else found.variables.get(self.name)

    def values_in(self, variables: Mapping[str, list[Any]], rules: list[Any]) -> list[Any]:
        """Of the rule or a variable, in many matches."""
        values = rules if self.source == "rule" else variables.get(self.name) or [None] * len(rules)
        return [_item_at(value, self.path) for value in values] if self.path else values


def _item_at(value: Any, path: str) -> Any:
    """None if there is none. A key can itself hold dots, as `http.status` does, so the longest that fits is taken."""
    steps = path.split(".")
    while steps:
        if isinstance(value, list):
            value = {str(index): item for index, item in enumerate(value)}
        keys = value if isinstance(value, dict) else {}
        if not (length := next((n for n in range(len(steps), 0, -1) if ".".join(steps[:n]) in keys), 0)):
            return None
        value, steps = keys[".".join(steps[:length])], steps[length:]
    return value
