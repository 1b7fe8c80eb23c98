"""PCRE2's JIT, if it is installed. It only says where a match is: the match itself is always a Python engine's."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

from beryl_runtime.engines.backtracking import each_match


@cache
def pcre2_binding() -> Any:
    """The compiled half of PyPI's `pcre2`, or None. Its other half would triple the cost of a match."""
    try:
        import pcre2
    except ImportError:
        return None
    return pcre2._cy if getattr(pcre2, "__version__", "").startswith("0.7.") else None


class Pcre2Jit:
    """`source` is for the bytes of an `Alphabet`, and never matches empty text."""

    def __init__(self, source: str) -> None:
        self.source = source

    @cached_property
    def compiled(self) -> Any:
        """None if PCRE2 is missing, finds the pattern too large, or may not write machine code here."""
        if (binding := pcre2_binding()) is None:
            return None
        try:
            binding.jit_compile(code := binding.compile(self.source.encode()))
        except binding.LibraryError:
            return None
        return code, binding.create_match_context()


class Pcre2Pattern:
    """Stands in for `pattern` on the one text that `data` is. Where PCRE2 meets one of its limits, `pattern` goes on.

    It does so too once matches come so close that fewer than `worthwhile_gap` characters lie between them.
    """

    def __init__(self, pattern: Any, confirming: Any, jit: Pcre2Jit, data: bytes, worthwhile_gap: int) -> None:
        self.plain, self.match, self.data, self.worthwhile_gap = pattern, confirming.match, data, worthwhile_gap
        self.binding, (self.code, self.context) = pcre2_binding(), jit.compiled
        # The characters that PCRE2 has passed over, less what its calls have cost.
        self.credit = 32 * worthwhile_gap

    def search(self, text: str, position: int = 0, end: int = sys.maxsize) -> Any:
        binding, data, end = self.binding, self.data, min(end, len(text))
        if self.credit >= 0 and position <= end:
            try:
                located = binding.match(self.code, data, end, position, self.context)[0]
            except binding.LibraryError:
                self.credit = -1
            else:
                if located is None:
                    self.credit += end - position
                    return None
                start = binding.match_substring_span_bynumber(located, data, 0)[0]
                self.credit += start - position - self.worthwhile_gap
                if found := self.match(text, start, end):
                    return found
        return self.plain.search(text, position, end)

    def finditer(self, text: str, position: int = 0, end: int = sys.maxsize) -> Iterator[Any]:
        return self._located(text, position, end) if self.credit >= 0 else each_match(self.plain, text, position, end)

    def _located(self, text: str, position: int, end: int) -> Iterator[Any]:
        binding, data, match, gap, end = self.binding, self.data, self.match, self.worthwhile_gap, min(end, len(text))
        span_of, credit = binding.match_substring_span_bynumber, self.credit
        try:
            for located, _, _ in binding.match_generator(self.code, data, end, position, self.context):
                start, stop = span_of(located, data, 0)
                credit += start - position - gap
                if credit < 0 or (found := match(text, start, end)) is None:
                    break
                yield found
                position = stop
            else:
                return
        except binding.LibraryError:
            pass
        self.credit = -1
        yield from each_match(self.plain, text, position, end)
