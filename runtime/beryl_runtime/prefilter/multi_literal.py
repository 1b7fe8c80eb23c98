"""One pass over a text that tells which of many rules can match it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from beryl_runtime.budget import Budget
from beryl_runtime.match import RuleName

_SHORTEST_TO_SHRINK = 2_000
_FILTERED_AT_A_TIME = 1_000_000
_FILTERED_BETWEEN_CHECKS = 30_000
# A pass of the trie costs as much as this many of `str.find`.
_FINDS_PER_PASS = 60
_WELL_SHRUNK = 8


class MultiLiteralPrefilter:
    """`keys` gives, for each literal, the rules that need it or another of theirs. No key holds a control character.

    `tree` is a regex for the longest key at a position. With `folded`, keys are sought in `text.casefold()`.
    A key alone proves that a rule of `proved` matches; if `folded`, only in ASCII text.
    """

    def __init__(
        self,
        tree: str,
        keys: Mapping[str, Collection[RuleName]],
        *,
        proved: Iterable[RuleName] = (),
        folded: bool = False,
    ) -> None:
        self.tree, self.keys, self.proved, self.folded = tree, keys, frozenset(proved), folded
        self.filtered = frozenset(name for names in keys.values() for name in names)
        self.lengths = sorted(set(map(len, keys)))
        used = set("".join(keys).encode(errors="surrogatepass"))
        # `bytes.split` is to cut at what no key holds, and only there; so a space that a key holds is hidden as NUL.
        self.cuts = bytes(32 if byte < 128 and byte not in used else 0 if byte == 32 else byte for byte in range(256))

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(self.tree)

    @cached_property
    def implied(self) -> dict[str, frozenset[RuleName]]:
        """For each key, its own rules and those of the keys that it starts with."""
        keys = self.keys
        return {key: frozenset(name for end in self.lengths for name in keys.get(key[:end], ())) for key in keys}

    def possible(self, text: str, timed: Budget | None = None) -> set[RuleName]:
        """The rules of `filtered` that have a key in the text. `timed` is the budget of a call with a timeout."""
        if len(text) < _SHORTEST_TO_SHRINK:
            return self._rules_in(text.casefold() if self.folded else text)
        rules: set[RuleName] = set()
        size = _FILTERED_BETWEEN_CHECKS if timed else _FILTERED_AT_A_TIME
        for start in range(0, len(text), size):
            if timed:
                timed.spend(0)
            block = text[start : start + size + self.lengths[-1]]
            rules |= self._rules_in_long(block.casefold() if self.folded else block)
        return rules

    def _rules_in(self, text: str) -> set[RuleName]:
        search, implied, start = self.pattern.search, self.implied, 0
        rules: set[RuleName] = set()
        while found := search(text, start):
            rules |= implied[found[0]]
            start = found.start() + 1
        return rules

    def _rules_in_long(self, text: str) -> set[RuleName]:
        """Long texts repeat themselves, so only their distinct stretches are searched."""
        pieces = set(text.encode(errors="surrogatepass").translate(self.cuts).split())
        distinct = b"\n".join(pieces).replace(b"\0", b" ").decode(errors="surrogatepass")
        if len(distinct) * _WELL_SHRUNK > len(text) and " " in distinct:
            words = "\n".join(set(distinct.replace("\n", " ").split(" ")))
            likely = [key for key in self.keys if all(map(words.__contains__, key.split(" ")))]
            if len(likely) < _FINDS_PER_PASS:
                return {name for key in likely if key in distinct for name in self.keys[key]}
        return self._rules_in(distinct)
