"""`Pattern.match`: running a pattern that was built by hand."""

from __future__ import annotations

import re
from typing import Any, ClassVar

from beryl_runtime.budget import Budget
from beryl_runtime.by_hand.fusing import Regular, head_of, regular_form, start_guard_of, with_regex_leaves
from beryl_runtime.combinators.instruction import logged_events
from beryl_runtime.combinators.pattern import MatchFunction, Pattern, PSeq, PString, deliver
from beryl_runtime.combinators.search import Found, PSearch
from beryl_runtime.combinators.snobol import PSpan
from beryl_runtime.host import Host, Variables
from beryl_runtime.match import NO_MATCH, FailedMatch, Match
from beryl_runtime.search.searcher import Searcher
from beryl_runtime.vm.machine import Run, accept
from beryl_runtime.vm.scope import Scope

# Up to here even a search that scans from every start takes milliseconds, so `re` can run without a clock.
_SHORT_SUBJECT = 1_000


class _SolvedMatch(Match):
    __slots__ = ("_span", "_subject")

    def __init__(self, subject: str, span: tuple[int, int], variables: dict[str, Any]) -> None:
        self._subject, self._span, self._variables = subject, span, variables

    @property
    def span(self) -> tuple[int, int]:
        return self._span

    @property
    def text(self) -> str:
        return self._subject[slice(*self._span)]


class _FailedAfterAssigning(FailedMatch):
    """Immediate assignments outlive a failure."""

    __slots__ = ()

    def __init__(self, variables: dict[str, Any]) -> None:
        self._variables = variables

    def _read_variables(self) -> dict[str, Any]:
        return self._variables


class _FusedMatch(Match):
    __slots__ = ("_found",)
    _regular: ClassVar[Regular]
    _found: re.Match[str]

    @property
    def span(self) -> tuple[int, int]:
        return self._found.span()

    @property
    def text(self) -> str:
        return self._found[0]

    def _read_variables(self) -> dict[str, Any]:
        texts, targets = self._found.groups(), self._regular.targets
        return {targets[index]: texts[index] for index in self._regular.closing if texts[index] is not None}


def matching_function(pattern: Pattern, *, fuse: bool = True) -> MatchFunction:
    """Without `fuse`, nothing is turned into a regex."""
    by_combinators = _combinator_function(pattern, fuse)
    regular = regular_form(pattern) if fuse else None
    if regular is None:
        return by_combinators
    search = re.compile(start_guard_of(pattern) + regular.text).search
    new_match = type("Match", (_FusedMatch,), {"__slots__": (), "_regular": regular})
    items = pattern.items if isinstance(pattern, PSeq) else (pattern,)
    required = max((item.text for item in items if isinstance(item, PString)), key=len, default="")
    short = _SHORT_SUBJECT if regular.scans else float("inf")

    def match(text: str, *, variables: Variables | None = None, timeout: float | None = None) -> Match:
        if type(text) is not str or len(text) > short or variables is not None:
            return by_combinators(text, variables=variables, timeout=timeout)
        if required not in text or (found := search(text)) is None:
            return NO_MATCH
        result: _FusedMatch = new_match()
        result._found = found
        return result

    return match


def _combinator_function(pattern: Pattern, fuse: bool) -> MatchFunction:
    opening = head_of(pattern)
    form = regular_form(opening) if fuse else None
    if form and isinstance(opening, PSpan) and opening.least:
        form = Regular(str(opening.chars))
    starts = Found(Searcher("", {"engine": "re", "rewritten": form.text})) if form and not form.scans else None
    search = PSearch(with_regex_leaves(pattern) if fuse else pattern, starts=starts)
    first = Scope().link(search, accept)
    memoizing = Scope(memoizing=True).link(search, accept)

    def match(text: str, *, variables: Variables | None = None, timeout: float | None = None) -> Match:
        Host(variables, timeout=timeout).checked(text)
        budget = Budget(len(text), timeout)
        run = Run(text, 0, {}, budget, dict(variables or ()))
        # Starting again is safe only while no assignment or function can have been noticed.
        outcome = run.solve(first, may_give_up=lambda: not run.consulted)
        if outcome is None:
            run = Run(text, 0, run.cache, budget, dict(variables or ()))
            outcome = run.solve(memoizing)
        if not outcome:
            return NO_MATCH if run.variables == (variables or {}) else _FailedAfterAssigning(run.variables)
        for target, captured in logged_events(run.log):
            deliver(target, captured, run.variables)
        return _SolvedMatch(text, (0, 0) if run.start is None else (run.start, run.pos), run.variables)

    return match
