"""The unordered AND and the as-many group: members that each search the same remaining string."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from beryl_runtime.combinators.control import PAtomic
from beryl_runtime.combinators.pattern import Pattern, POr, as_pattern, link_aside
from beryl_runtime.combinators.placements import have_distinct_starts
from beryl_runtime.combinators.search import PSearch
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import MemoKey, Scope

Stretch = tuple[int, int]
_MEMBERS_WORTH_COUNTING = 5


class _Trial:
    """The search for one member's place. `culprits` has a bit for each earlier member whose place has been in the way.

    `is_open`: it has had a place, and no later member has yet said whose fault the failure was.
    """

    def __init__(self, height: int, consulted: int, culprits: int) -> None:
        self.height, self.consulted, self.culprits, self.is_open = height, consulted, culprits, False
        self.own: Sequence[Stretch] = ()


class _Entry:
    """The registers as a group found them. `first` is where its first consumed character must be, if anywhere."""

    def __init__(self, run: Run, tight: bool) -> None:
        self.origin, self.aim, self.start, self.taken = run.pos, run.aim, run.start, run.taken
        self.height = len(run.choices)
        self.first = max(run.pos, run.aim) if tight or run.aim != PINNED else None
        self.trials: dict[int, _Trial] = {}

    def conclude(self, run: Run, used: Collection[Stretch], tracking: bool) -> bool:
        run.pos, run.aim, run.start, run.taken = self.origin, self.aim, self.start, self.taken
        if used:
            first = min(used)[0]
            if self.first not in (None, first):
                return False
            run.begin_at(first)
            run.pos = max(end for _, end in used)
            for stretch in sorted(used) if tracking else ():
                run.take(*stretch)
        return True


def _begin_member(run: Run, origin: int) -> None:
    run.pos, run.aim, run.start, run.taken = origin, PINNED, None, None


def _stretches(taken: Any) -> list[Stretch]:
    found = []
    while taken:
        found.append(taken[:2])
        taken = taken[2]
    return found


def _searching(members: Sequence[Pattern | str], already: bool) -> list[Pattern]:
    return [as_pattern(member).placed() if already else PSearch(member, once=True) for member in members]


def _overlap(stretches: list[Stretch]) -> bool:
    """Whether any two share a character."""
    stretches.sort()
    return any(stretches[index - 1][1] > stretches[index][0] for index in range(1, len(stretches)))


class PUnordered(Pattern):
    """All the members, in any order, sharing no character. If `tight`, the first of them is at the cursor.

    `searching` says that the members already are searches. `solid` promises that each is a sliding search that
    reads no variable and consumes the character at its start. The members listed as `independent` read no
    variable that an earlier one can change.
    """

    places_itself = True

    def __init__(
        self, *members: Pattern | str, tight: bool = True, searching: bool = False, solid: bool = False,
        independent: Collection[int] = (),
    ) -> None:  # fmt: skip
        self.members = _searching(members, searching)
        self.tight, self.solid, self.independent = tight, solid, independent

    def link(self, scope: Scope, then: Step) -> Step:
        searches = [member for member in self.members if self.solid and isinstance(member, PSearch)]
        starts = [search.starts for search in searches if search.starts]

        def enter(run: Run) -> Step | None:
            entry = _Entry(run, self.tight)
            if self.solid and entry.first is not None:
                run.pos = entry.first
            if len(starts) >= _MEMBERS_WORTH_COUNTING and not have_distinct_starts(starts, run):
                return None
            run.frame = ((entry, frozenset()), run.frame)
            return some_member_is_first if searches and entry.first is not None else step

        def leave(run: Run) -> Step | None:
            (entry, used), run.frame = run.frame
            return then if entry.conclude(run, used, scope.tracking) else None

        step: Step = leave
        for index in reversed(range(len(self.members))):
            step = self._link_member(scope, index, step)
        some_member_is_first = link_aside(scope, POr(*(search.body for search in searches)), step, None)
        return enter

    def _link_member(self, scope: Scope, index: int, then: Step) -> Step:
        """A member without a place goes back to the last one that was in its way: conflict-directed backjumping."""
        is_last, everyone = index == len(self.members) - 1, (1 << index) - 1

        def enter(run: Run) -> Step | None:
            entry, used = run.frame[0]
            slides = self.solid and entry.first is not None
            _begin_member(run, entry.first if slides else entry.origin)
            limit, absent_from = run.cache.get(enter, (None, 0))
            if limit == run.limit and run.pos >= absent_from:
                del run.choices[entry.height :]
                return None
            must_be_first = slides and is_last and all(start != entry.first for start, _ in used)
            entry.trials[index] = _Trial(len(run.choices), run.consulted, everyone if must_be_first else 0)
            run.frame = ([must_be_first], run.frame)
            if self.solid or len(run.choices) > entry.height:
                run.offer(exhausted)
            if must_be_first:
                run.aim = run.pos
            return body

        def exhausted(run: Run) -> None:
            (is_somewhere,), ((entry, _), _) = run.frame
            trial = entry.trials[index]
            if trial.is_open or (trial.consulted != run.consulted and index not in self.independent):
                return
            culprit = trial.culprits.bit_length() - 1
            del run.choices[entry.trials[culprit + 1].height if culprit >= 0 else entry.height :]
            if culprit >= 0:
                entry.trials[culprit].culprits |= trial.culprits ^ 1 << culprit
                entry.trials[culprit].is_open = False
            elif self.solid and not is_somewhere:
                run.cache[enter] = (run.limit, run.pos)

        def placed(run: Run) -> Step | None:
            progress, ((entry, used), outer) = run.frame
            trial, own, progress[0] = entry.trials[index], _merged(_stretches(run.taken)), True
            if trial.is_open:
                trial.culprits, trial.is_open = everyone, False
            if own and entry.first is not None and own[0][0] < entry.first:
                return None
            if own and _overlap([*used, *own]):
                trial.culprits |= 1 << next(each for each in range(index) if _overlap([*entry.trials[each].own, *own]))
                return None
            trial.own, trial.is_open = own, True
            run.frame = ((entry, used.union(own)), outer)
            run.pos = run.start = entry.origin
            return then

        body = scope._replace(tracking=True, frames=None).link(self.members[index], placed)
        # Members that swap places leave the same characters to the rest.
        return scope._replace(frames=(MemoKey.VALUE,)).memoize(enter)


def _merged(stretches: list[Stretch]) -> list[Stretch]:
    """In order, and joined where they overlap, as those of an as-many group can."""
    joined: list[Stretch] = []
    for start, end in sorted(stretches):
        if joined and start < joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


class PAsMany(Pattern):
    """The first solution of each member that has one; they may overlap, and `at_least` of them must match.

    A member listed in `following` searches from the end of the last that matched. `references` are the keys under
    which members that fail stand in `results`.
    """

    places_itself = True

    def __init__(
        self,
        *members: Pattern | str,
        at_least: int = 1,
        tight: bool = True,
        searching: bool = False,
        following: Collection[int] = (),
        references: Sequence[int | str | None] = (),
    ) -> None:
        self.members = _searching(members, searching)
        self.at_least, self.tight = at_least, tight
        self.following, self.references = following, references

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step:
            run.frame = ((_Entry(run, self.tight), (), 0, run.pos), run.frame)
            return step

        def leave(run: Run) -> Step | None:
            (entry, used, count, _), run.frame = run.frame
            return then if count >= self.at_least and entry.conclude(run, used, scope.tracking) else None

        step: Step = leave
        for index in reversed(range(len(self.members))):
            step = self._link_member(scope, index, step)
        return enter

    def _link_member(self, scope: Scope, index: int, then: Step) -> Step:
        follows = index in self.following
        reference = self.references[index] if scope.recording and self.references else None

        def enter(run: Run) -> Step:
            entry, _, _, last_end = run.frame[0]
            _begin_member(run, last_end if follows else entry.origin)
            run.offer(missing)
            return body

        def missing(run: Run) -> Step:
            if reference is not None:
                run.log = (("missing", reference, 0, 0), run.log)
            return then

        def matched(run: Run) -> Step:
            (entry, used, count, last_end), outer = run.frame
            del run.choices[entry.height :]
            last_end = last_end if run.start is None else run.pos
            run.frame = ((entry, (*used, *_stretches(run.taken)), count + 1, last_end), outer)
            return then

        body = scope._replace(tracking=True).link(PAtomic(self.members[index]), matched)
        return enter
