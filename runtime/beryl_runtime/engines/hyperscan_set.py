"""Hyperscan, if it is installed: which of many expressions a text holds, and where they end."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any

from beryl_runtime.engines.alphabet import Alphabet

# Vectorscan 5.4.12 can miss a match at the very end of its input, or in an input of under 70 bytes.
_PADDING = b"\n" * 80


@cache
def hyperscan_binding() -> Any:
    try:
        import hyperscan
    except ImportError:
        return None
    return hyperscan


class HyperscanSet:
    """Each of `groups` has some expressions for the bytes of the `alphabet`, and is known by its index.

    With `once`, a scan reports a group only where it first ends.
    """

    def __init__(self, groups: Sequence[Sequence[str]], alphabet: Alphabet, once: bool = False) -> None:
        self.groups, self.alphabet, self.once = groups, alphabet, once
        # A scan needs scratch space of its own, and other threads run meanwhile.
        self._idle_scratch: list[Any] = []

    def __reduce__(self) -> tuple[Any, ...]:
        alphabet = Alphabet(self.alphabet.sets, self.alphabet.members, self.alphabet.replaces)
        return HyperscanSet, (self.groups, alphabet, self.once)

    @cached_property
    def compiled(self) -> tuple[Any, list[int]]:
        """The database, or None; and the groups that Hyperscan refuses, of which it tells nothing."""
        indexes = range(len(self.groups))
        if hyperscan_binding() is None:
            return None, list(indexes)
        if database := self._database(indexes):
            return database, []
        refused = [index for index in indexes if len(indexes) == 1 or not self._database([index])]
        return self._database(sorted({*indexes} - {*refused})) if refused else None, refused

    def _database(self, indexes: Sequence[int]) -> Any:
        hyperscan = hyperscan_binding()
        ids = [index for index in indexes for _ in self.groups[index]]
        flags = hyperscan.HS_FLAG_PREFILTER | hyperscan.HS_FLAG_SINGLEMATCH * self.once
        try:
            database = hyperscan.Database()
            database.compile([each.encode() for index in indexes for each in self.groups[index]], ids, flags=flags)
        except hyperscan.error:
            return None
        return database

    def scan(self, text: str, report: Callable[[int, int, int, int, None], object]) -> bool:
        """Calls `report` with a group, 0, an end, 0 and None. False if the text could not be scanned."""
        database, hyperscan = self.compiled[0], hyperscan_binding()
        if database is None or (data := self.alphabet.encoded(text)) is None:
            return False
        try:
            try:
                owner, scratch = self._idle_scratch.pop()
            except IndexError:
                owner = None
            if owner is not database:  # two threads may each have compiled one
                scratch = hyperscan.Scratch(database)
            database.scan(data + _PADDING, report, 0, None, scratch)
        except hyperscan.error:
            return False
        self._idle_scratch.append((database, scratch))
        return True

    def ends(self, text: str) -> list[int] | None:
        """Where any expression ends, in order. None if Hyperscan cannot tell."""
        ends: list[int] = []
        if self.compiled[1] or not self.scan(text, lambda group, start, end, flags, context: ends.append(end)):
            return None
        return sorted(ends)
