"""Boolean functions as binary decision diagrams (BDDs), so that equal functions are one and the same number."""

from __future__ import annotations

from collections.abc import Callable

Condition = int
NEVER, ALWAYS = 0, 1
# That a path leads from one NFA node to another over the text to come.
Claim = tuple[int, int]


class Conditions:
    def __init__(self) -> None:
        self._branches: list[tuple[Claim, Condition, Condition]] = [((0, 0), NEVER, NEVER), ((0, 0), ALWAYS, ALWAYS)]
        self._numbers: dict[tuple[Claim, Condition, Condition], Condition] = {}
        self._chosen: dict[tuple[Condition, Condition, Condition], Condition] = {}

    def __len__(self) -> int:
        return len(self._chosen)

    def branch(self, claim: Claim, yes: Condition = ALWAYS, no: Condition = NEVER) -> Condition:
        if yes == no:
            return yes
        if (key := (claim, yes, no)) not in self._numbers:
            self._numbers[key] = len(self._branches)
            self._branches.append(key)
        return self._numbers[key]

    def choice(self, test: Condition, yes: Condition, no: Condition) -> Condition:
        """If-then-else, which can say every other operator."""
        if test <= ALWAYS or yes == no:
            return yes if test else no
        if (key := (test, yes, no)) not in self._chosen:
            first = min(self._branches[each][0] for each in key if each > ALWAYS)
            halves = [self._branches[each][1:] if self._branches[each][0] == first else (each, each) for each in key]
            self._chosen[key] = self.branch(first, *(self.choice(*half) for half in zip(*halves, strict=True)))
        return self._chosen[key]

    def substituted(
        self, condition: Condition, meaning: Callable[[Claim], Condition], known: dict[Condition, Condition]
    ) -> Condition:
        """With each claim replaced by its `meaning`. `known` keeps the answers for that meaning."""
        if condition > ALWAYS and condition not in known:
            claim, *halves = self._branches[condition]
            known[condition] = self.choice(meaning(claim), *(self.substituted(half, meaning, known) for half in halves))
        return known.get(condition, condition)
