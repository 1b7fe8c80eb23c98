"""Traces texts that miss, each with the rule that comes nearest to it."""

from __future__ import annotations

from functools import cache

from beryl_transpile.check import model
from beryl_transpile.review.questions.misses import Miss, miss_of, words_found
from beryl_transpile.review.questions.parts import PartName, Parts
from beryl_transpile.review.trials import Tracer

# A trace is slow. So of many rules only those are traced that have most of their literal text in the subject.
_MOST_TRACED_RULES = 4
_MOST_STEPS = 100_000
UNTRACED = "at a place that takes too long to find"


class Misses:
    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self._tracer = cache(lambda name: Tracer(parts.alone(name), _MOST_STEPS))
        self._bodies = cache(parts.bodies_in)

    def of(self, name: PartName, text: str) -> Miss:
        """For a text that the part does not match."""
        if name is not None and isinstance(self.parts.body(name), model.Formula):
            met = [str(each) for each in self._bodies(name) if self.parts.outcome(each, text).span]
            return Miss(text, name, f"with {', '.join(met) or 'none of its rules'} matching")
        bodies = self._bodies(name)
        likeliest = sorted(bodies, key=lambda each: -words_found(bodies[each], text))[:_MOST_TRACED_RULES]
        traced = [self._traced(each, bodies[each], text) for each in likeliest]
        nearest = max(traced, key=lambda miss: miss.nearness, default=Miss(text, None, "", nearness=0))
        return nearest if nearest.is_near or len(bodies) == 1 else Miss(text, None, "with no rule near")

    def _traced(self, name: PartName, body: model.Item, text: str) -> Miss:
        trial = self._tracer(name).trial(text, None)
        if trial.failure is None:
            return Miss(text, name, UNTRACED, nearness=words_found(body, text))
        return miss_of(trial, name, body)
