"""What differs between `re` and `regex`."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from typing import Any

import regex

# `re` is the faster, and repeats in constant memory; before 3.11.5 it lacks these parts or gets them wrong.
possessive_re: Any = re if sys.version_info >= (3, 11, 5) else regex


def each_match(pattern: Any, text: str, position: int, end: int = sys.maxsize) -> Iterator[Any]:
    # Left to itself `regex` hands back the GIL for each match, which can cost more than finding it.
    options = {"concurrent": False} if isinstance(pattern, regex.Pattern) else {}
    matches: Iterator[Any] = pattern.finditer(text, position, end, **options)
    return matches
