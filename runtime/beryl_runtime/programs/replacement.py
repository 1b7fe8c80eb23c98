"""The templates of `sub`."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from functools import lru_cache

from beryl_runtime.match import Match


@lru_cache(maxsize=256)
def replacement_function(template: str, known: frozenset[str]) -> Callable[[Match], str]:
    """Raises `ValueError` for a name that is not `known`."""
    pieces = re.split(r"\$([$&]|\{\w+\}|[0-9]+|\w+)", template)
    names = [piece.strip("{}").replace("&", "0") for piece in pieces[1::2]]
    for name in names:
        if name not in ("$", "0") and name not in known and not (name.isdigit() and "1" in known):
            raise ValueError(f"the template has ${name}, which the program never sets; $$ is a dollar sign")

    def value_of(name: str, found: Match) -> str:
        if name in "$0":
            return "$" if name == "$" else found.text or ""
        value = found.get(int(name) if name.isdigit() else name)
        if isinstance(value, str) or type(value) is int:
            return str(value)
        return "" if value is None else json.dumps(value, default=str)

    pairs = list(zip(names, pieces[2::2], strict=True))
    return lambda found: pieces[0] + "".join([value_of(name, found) + after for name, after in pairs])
