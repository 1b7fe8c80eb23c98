"""Hyperscan's one pass over a text, which tells which of many rules can match it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.engines.alphabet import Alphabet
from beryl_runtime.engines.hyperscan_set import HyperscanSet
from beryl_runtime.match import RuleName
from beryl_runtime.prefilter.multi_literal import MultiLiteralPrefilter

_SCANNED_AT_A_TIME = 1 << 20


class HyperscanPrefilter:
    """Every match of a rule holds one of its `factors`, none longer than `reach`. `plain` takes over where need be."""

    proved: frozenset[RuleName] = frozenset()
    folded = False

    def __init__(
        self, plain: MultiLiteralPrefilter, alphabet: Sequence[Any], factors: Mapping[RuleName, Sequence[str]],
        reach: int,
    ) -> None:  # fmt: skip
        self.plain, self.reach, self.names, self.filtered = plain, reach, list(factors), frozenset(factors)
        self.factors = HyperscanSet(list(factors.values()), Alphabet(*alphabet), once=True)

    def possible(self, text: str, timed: Budget | None = None) -> set[RuleName]:
        """The rules of `filtered` that can match. Compiling for Hyperscan cannot be stopped, so a timeout bars it."""
        if timed:
            return self._possible_by_literals(text, timed)
        names, rules = self.names, set[RuleName]()

        def report(group: int, start: int, end: int, flags: int, context: None) -> None:
            rules.add(names[group])

        for start in range(0, len(text), _SCANNED_AT_A_TIME):
            if not self.factors.scan(block := text[start : start + _SCANNED_AT_A_TIME + self.reach], report):
                rules |= self._possible_by_literals(block)
            elif refused := self.factors.compiled[1]:
                rules.update(map(names.__getitem__, refused))
        return rules

    def _possible_by_literals(self, text: str, timed: Budget | None = None) -> set[RuleName]:
        return self.plain.possible(text, timed) & self.filtered | (self.filtered - self.plain.filtered)
