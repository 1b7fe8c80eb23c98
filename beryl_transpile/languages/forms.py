"""Tables of characters: those that look alike, and the normal forms of those that not every supported Python knows."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path


@cache
def later_forms(*, compatibility: bool, canonical: bool) -> str:
    """As an `Equivalence` takes them. A module thus holds only the forms that it compares by."""
    if not (compatibility or canonical):
        return ""
    table = json.loads(Path(__file__).with_name("forms.json").read_bytes())
    return " ".join(table["compatibility"] * compatibility + table["canonical"] * canonical)


@cache
def lookalikes() -> tuple[str, ...]:
    """Each group has the characters whose skeleton in UTS #39 is one and the same character."""
    return tuple(json.loads(Path(__file__).with_name("lookalikes.json").read_bytes())["lookalikes"])
