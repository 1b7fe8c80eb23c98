"""One pass over a text that tells which of many rules can match it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.core.assembly import core_regex
from beryl_runtime.match import RuleName

# Case folding copies the text, and a timeout is looked at only between blocks.
_FILTERED_AT_A_TIME = 30_000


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

    @cached_property
    def core(self) -> Any:
        return core_regex(self.tree, "anywhere")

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
        if len(text) <= _FILTERED_AT_A_TIME:
            return self._rules_in(text)
        rules: set[RuleName] = set()
        for start in range(0, len(text), _FILTERED_AT_A_TIME):
            if timed:
                timed.spend(0)
            rules |= self._rules_in(text[start : start + _FILTERED_AT_A_TIME + self.lengths[-1]])
        return rules

    def _rules_in(self, text: str) -> set[RuleName]:
        text, implied, start = text.casefold() if self.folded else text, self.implied, 0
        find = self.core.over(text, None, self._search_by_re).find if self.core else partial(self.pattern.search, text)
        rules: set[RuleName] = set()
        while found := find(start):
            rules |= implied[found[0]]
            start = found.start() + 1
        return rules

    def _search_by_re(self, text: str, budget: None) -> SimpleNamespace:
        return SimpleNamespace(find=partial(self.pattern.search, text))
