"""Finding the matches of a regex in a long text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any


class Finder:
    """Lets the engine search. Subclasses first skip text that cannot hold a match."""

    def __init__(self, pattern: Any) -> None:
        self.pattern = pattern

    def over(self, text: str) -> Callable[..., Any]:
        """A function that gives the first match from a position on."""
        return partial(self.pattern.search, text)

    def scan(self, text: str, position: int = 0) -> Iterator[Any]:
        """Each match of a pattern that always consumes."""
        # Left to itself `regex` hands back the GIL for each match, which can cost more than finding it.
        options = {} if isinstance(self.pattern, re.Pattern) else {"concurrent": False}
        matches: Iterator[Any] = self.pattern.finditer(text, position, **options)
        return matches
