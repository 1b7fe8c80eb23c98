"""`beryl-grep --why`: the lines that miss, in groups by the place where they fail."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review.questions.misses import Miss
from beryl_transpile.review.questions.nearest import Misses
from beryl_transpile.review.questions.parts import Parts
from beryl_transpile.review.wording import visible

# A trace takes hundreds of times as long as a match.
MOST_TRACED = 10_000


@dataclass
class _Group:
    first: str
    sample: Miss
    count: int = 0


class MissGroups:
    """`nouns` say what a subject is: one, and several."""

    def __init__(self, analysed: Analysed, nouns: tuple[str, str]) -> None:
        self._misses, self._nouns = Misses(Parts(analysed)), nouns
        self._traced = lru_cache(maxsize=1024)(self._trace)
        self._groups: dict[tuple[object, str], _Group] = {}
        self._untraced = 0

    @deep_recursion()
    def _trace(self, text: str) -> Miss:
        """A text that matches is a miss only to a record, which cannot hold one of its values."""
        outcome = self._misses.parts.outcome(None, text)
        if outcome.is_miss:
            return self._misses.of(None, text)
        return Miss(text, None, "with a run-time error", remark=outcome.error or "")

    def add(self, text: str, file: str, line: int) -> None:
        """`file` is "" where there is only one."""
        miss = self._traced(text) if self._traced.cache_info().misses < MOST_TRACED else None
        if miss is None:
            self._untraced += 1
        else:
            where = f"line {line}{f' of {visible(file)}' * bool(file)}"
            self._groups.setdefault((miss.rule, miss.place), _Group(where, miss)).count += 1

    def text(self) -> str:
        lines = []
        for group in sorted(self._groups.values(), key=lambda group: -group.count):
            miss = group.sample
            rule = "" if miss.rule is None else f"; nearest rule: {visible(str(miss.rule))}"
            lines += [f"{self._fail(group.count)} {miss.place}{rule}; first: {group.first}", *miss.marked("  ")]
        if self._untraced:
            lines.append(f"{self._fail(self._untraced)} too, after the limit of {MOST_TRACED:,} traces")
        return "".join(f"{line}\n" for line in lines)

    def _fail(self, count: int) -> str:
        return f"1 {self._nouns[0]} fails" if count == 1 else f"{count:,} {self._nouns[1]} fail"
