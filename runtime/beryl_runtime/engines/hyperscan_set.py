"""Hyperscan, if it is installed: which of many expressions a text holds, and where they end."""

from __future__ import annotations

import sysconfig
import threading
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import cache, cached_property
from typing import Any

from beryl_runtime.engines.alphabet import Alphabet

# Vectorscan 5.4.12 can miss a match at the very end of its input, or in an input of under 70 bytes.
_PADDING = b"\n" * 80
_SPELL_SECONDS = 0.05
# Without a GIL the binding runs one call at a time. A thread that waited for that inside it could not be stopped for a
# collection, and the running call would wait for the collection to end.
_BINDING_LOCK = threading.Lock() if sysconfig.get_config_var("Py_GIL_DISABLED") else nullcontext()


@cache
def hyperscan_binding() -> Any:
    try:
        import hyperscan
    except ImportError:
        return None
    return hyperscan


def _interruptibly(compute: Callable[[], Any]) -> Any:
    """Compiling takes seconds and sees no signal, so another thread does it while this one waits for Ctrl-C."""
    results: list[Any] = []
    thread = threading.Thread(target=lambda: results.append(compute()), daemon=True)
    try:
        thread.start()
    except RuntimeError:  # no thread is to be had
        return compute()
    while thread.is_alive():
        thread.join(_SPELL_SECONDS)
    return results[0] if results else None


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
        if database := _interruptibly(lambda: self._database(indexes)):
            return database, []
        refused = [index for index in indexes if len(indexes) == 1 or not self._database([index])]
        others = sorted({*indexes} - {*refused})
        return _interruptibly(lambda: self._database(others)) if refused else None, refused

    def _database(self, indexes: Sequence[int]) -> Any:
        hyperscan = hyperscan_binding()
        ids = [index for index in indexes for _ in self.groups[index]]
        flags = hyperscan.HS_FLAG_PREFILTER | hyperscan.HS_FLAG_SINGLEMATCH * self.once
        expressions = [each.encode() for index in indexes for each in self.groups[index]]
        try:
            with _BINDING_LOCK:
                database = hyperscan.Database()
                database.compile(expressions, ids, flags=flags)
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
            with _BINDING_LOCK:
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
