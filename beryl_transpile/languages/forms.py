"""The normal forms of the characters that Unicode 14 to 16 added, which not every supported Python knows."""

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
