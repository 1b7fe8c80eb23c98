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


def template_parts(template: str) -> tuple[Any, ...]:
    """Its texts; and for each field, the name or number and whether the raw text is wanted."""
    parts: list[Any] = re.split(r"\$([$&]|\{\w+(?::raw)?\}|[0-9]+|\w+)", template)
    for index in range(1, len(parts), 2):
        name, _, raw = parts[index].strip("{}").replace("&", "0").partition(":")
        parts[index] = name if name == "$" else (int(name) if name.isdecimal() else name, bool(raw))
    return tuple(filter(None, parts))


@lru_cache(maxsize=256)
def replacement_function(template: str, known: frozenset[str]) -> Callable[[Any], str]:
    """From a match to its replacement. Raises `ValueError` for a name or a group that is not `known`."""
    parts = template_parts(template)
    for name, _ in (part for part in parts if isinstance(part, tuple)):
        if not (name <= last_group_number(known) if isinstance(name, int) else name in known):
            raise ValueError(f"the template has ${name}, which the program never sets; $$ is a dollar sign")
    return lambda found: "".join([part if isinstance(part, str) else _field_text(found, *part) for part in parts])


def _field_text(found: Any, name: str | int, is_raw: bool) -> str:
    value = found.text if name == 0 else found.raw(name) if is_raw else found.get(name)
    if isinstance(value, str | datetime) or type(value) is int:
        return _as_text(value)
    return "" if value is None else json.dumps(value, default=_as_text)
