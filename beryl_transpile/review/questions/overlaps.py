"""The pairs of rules that can each match the whole of one text."""

from __future__ import annotations

from functools import cache
from itertools import combinations, islice
from random import Random
from typing import NamedTuple

from beryl_transpile.check import model
from beryl_transpile.limits import deep_recursion
from beryl_transpile.optimise.table.inclusion import are_plainly_apart
from beryl_transpile.optimise.table.shortest import ANY_TEXT, shortest_text
from beryl_transpile.review.questions.languages import TOO_MANY_STATES, Languages
from beryl_transpile.review.questions.parts import Parts
from beryl_transpile.review.questions.sampling import samples
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.nfa import TooLarge

_SAMPLES = 60


class Overlap(NamedTuple):
    """The rules stand as written. Without a `text`, the `obstacle` left it undecided whether there is one."""

    first: model.Name
    second: model.Name
    text: str | None
    obstacle: str = ""


@deep_recursion()
def overlaps_in(parts: Parts) -> list[Overlap]:
    overlaps = Overlaps(Languages(parts))
    return [found for pair in combinations(parts.analysed.lowered.rules, 2) if (found := overlaps.between(*pair))]


class Overlaps:
    def __init__(self, languages: Languages) -> None:
        self._parts, self._languages = languages.parts, languages
        self._examples = cache(self._whole_matches)

    def between(self, first: model.Name, second: model.Name) -> Overlap | None:
        one, other = self._languages.whole(first), self._languages.whole(second)
        if are_plainly_apart(one.most, other.most):
            return None
        try:
            if (text := shortest_text(rx.seq(one.most, ANY_TEXT), rx.seq(other.most, ANY_TEXT))) is None:
                return None
            if self._parts.matches_whole(first, text) and self._parts.matches_whole(second, text):
                return Overlap(first, second, text)
            obstacle = one.obstacle or other.obstacle or "a run-time error"
        except TooLarge:
            obstacle = TOO_MANY_STATES
        pairs = (first, second), (second, first)
        shared = (
            text for own, rival in pairs for text in self._examples(own) if self._parts.matches_whole(rival, text)
        )
        text = min(shared, key=len, default=None)
        return Overlap(first, second, text, obstacle if text is None else "")

    def _whole_matches(self, name: model.Name) -> list[str]:
        texts = [test.subject for test in self._parts.analysed.program.tests]
        for wild in (False, True):
            texts += islice(samples(self._parts, name, Random(0), wild=wild), _SAMPLES)
        return [
            text
            for text in self._parts.while_quick(name, dict.fromkeys(texts))
            if self._parts.matches_whole(name, text)
        ]
