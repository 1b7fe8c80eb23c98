"""The templates of `sub` and `expand`."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import lru_cache
from typing import Any


def last_group_number(names: Iterable[str]) -> int:
    return max(map(int, filter(str.isdigit, names)), default=0)


def _as_text(value: object) -> str:
    return value.isoformat() if isinstance(value, datetime) else str(value)


def replacement_advice(template: str) -> str | None:
    """Of a reference in the notation of `re`."""
    if found := "\\" in template and re.search(r"\\(?:([0-9]+)|g<(\w+)>)", template):
        return f"in a replacement {found[0]} is plain text; for the group, write ${{{found[1] or found[2]}}}"
    return None


def advised_replacement(template: str, known: frozenset[str], stacklevel: int) -> Callable[[Any], str]:
    """`stacklevel` leads from the caller to the user's code."""
    if advice := replacement_advice(template):
        warnings.warn(advice, stacklevel=stacklevel + 1)
    return replacement_function(template, known)


@lru_cache(maxsize=256)
def replacement_function(template: str, known: frozenset[str]) -> Callable[[Any], str]:
    """From a match to its replacement. Raises `ValueError` for a name or a group that is not `known`."""
    pieces = re.split(r"\$([$&]|\{\w+(?::raw)?\}|[0-9]+|\w+)", template)
    fields = [piece.strip("{}").replace("&", "0").partition(":") for piece in pieces[1::2]]
    for name, _, _ in fields:
        if not (int(name) <= last_group_number(known) if name.isdecimal() else name == "$" or name in known):
            raise ValueError(f"the template has ${name}, which the program never sets; $$ is a dollar sign")

    def value_of(name: str, raw: str, found: Any) -> str:
        if name in "$0":
            return "$" if name == "$" else found.text or ""
        value = (found.raw if raw else found.get)(int(name) if name.isdecimal() else name)
        if isinstance(value, str) or type(value) is int:
            return str(value)
        if isinstance(value, datetime):
            return value.isoformat()
        return "" if value is None else json.dumps(value, default=_as_text)

    parts = [(name, raw, after) for (name, _, raw), after in zip(fields, pieces[2::2], strict=True)]
    return lambda found: pieces[0] + "".join([value_of(name, raw, found) + after for name, raw, after in parts])
