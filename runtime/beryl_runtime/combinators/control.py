"""Combinators that choose among, or only look at, the solutions of one body."""

from __future__ import annotations

from beryl_runtime.combinators.pattern import Pattern, PWrapper, as_pattern, in_turn, link_aside, link_measured
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import MemoKey, Scope


class PAtomic(PWrapper):
    """Only the body's first solution."""

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step:
            run.frame = (len(run.choices), run.frame)
            return body

        def leave(run: Run) -> Step:
            height, run.frame = run.frame
            del run.choices[height:]
            return then

        body = scope.behind_barrier().link(self.body, leave)
        return enter


class PNot(Pattern):
    """The empty string, where the body does not match. With `only_tests`, not even that: it has no start."""

    def __init__(self, body: Pattern | str, *, only_tests: bool = False) -> None:
        self.body = as_pattern(body)
        self.places_itself = only_tests

    def link(self, scope: Scope, then: Step) -> Step:
        def absent(run: Run) -> Step:
            run.value = 0
            return then

        return link_aside(scope, self.body.placed(), None, absent)


class PNothing(Pattern):
    """EY: succeeds, and has no start."""

    places_itself = True

    def link(self, scope: Scope, then: Step) -> Step:
        return then


class PConsuming(PWrapper):
    """The body's solutions that consume something. With `gaps`, the body can move on without consuming."""

    def __init__(self, body: Pattern | str, *, gaps: bool = False) -> None:
        super().__init__(body)
        self.gaps = gaps

    def link(self, scope: Scope, then: Step) -> Step:
        gaps, keeps_taken = self.gaps, scope.tracking

        def enter(run: Run) -> Step:
            run.frame = (run.taken if gaps else max(run.pos, run.aim), run.frame)
            return body

        def leave(run: Run) -> Step | None:
            before, run.frame = run.frame
            if not gaps:
                return then if run.pos > before else None
            if run.taken is before:
                return None
            if not keeps_taken:
                run.taken = before
            return then

        inner = scope._replace(tracking=True, frames=None) if gaps else scope.under(MemoKey.EQUALS_POSITION)
        body = inner.link(self.body, leave)
        return enter


class POncePerStart(PWrapper):
    """For each start, only the body's first solution."""

    def link(self, scope: Scope, then: Step) -> Step:
        def enter(run: Run) -> Step:
            run.frame = (set(), run.frame)
            return body

        def finish(run: Run, start: int | None) -> Step | None:
            seen, run.frame = run.frame
            if start in seen:
                return None
            seen.add(start)
            return then

        body = link_measured(scope.forgetful(), self.body.placed(), finish)
        return enter


class PTestsFirst(PWrapper):
    """The body's solutions, ranked for a search: one that only tests stands at the origin, before later starts."""

    def link(self, scope: Scope, then: Step) -> Step:
        def wanting(tests: bool | None) -> Step:
            def step(run: Run) -> Step:
                run.frame = (tests, run.frame)
                return body

            return step

        def finish(run: Run, start: int | None) -> Step | None:
            tests, run.frame = run.frame
            return then if tests is None or tests == (start is None) else None

        body = link_measured(scope.under(MemoKey.VALUE), self.body.placed(), finish)
        as_they_come, ranked = wanting(None), in_turn([wanting(True), wanting(False)])
        return lambda run: ranked if run.aim > run.pos else as_they_come


class PLook(Pattern):
    """A regex lookaround: atomic, and it keeps what it captured. It sees past the window unless `windowed`.

    A lookbehind gives `behind`, the least and most characters that the body can match.
    """

    def __init__(
        self, body: Pattern | str, *, behind: tuple[int, int | None] | None = None, windowed: bool = False
    ) -> None:
        self.body = as_pattern(body)
        self.behind = behind
        self.windowed = windowed

    def link(self, scope: Scope, then: Step) -> Step:
        behind, windowed = self.behind, self.windowed

        def enter(run: Run) -> Step:
            run.frame = (run.pos, ((len(run.choices), run.limit), run.frame))
            if not windowed:
                run.limit = len(run.text)
            if behind is None:
                return body
            run.pos = (0 if behind[1] is None else max(0, run.pos - behind[1])) - 1
            return next_start

        def next_start(run: Run) -> Step | None:
            run.pos += 1
            if behind is None or run.pos > run.frame[0] - behind[0]:
                return None
            run.offer(next_start)
            return body

        def leave(run: Run) -> Step | None:
            if behind is not None and run.pos != run.frame[0]:
                return None
            run.pos, ((height, run.limit), run.frame) = run.frame
            del run.choices[height:]
            return then

        frames = () if behind is None else (MemoKey.VALUE,)
        body = scope._replace(frames=frames, tracking=False).link(self.body, leave)
        return enter


class PLongest(PWrapper):
    """One solution of the body for each end, the furthest first."""

    def link(self, scope: Scope, then: Step) -> Step:
        # A first pass fails after noting each end; then the body runs again for one end at a time.
        def enter(run: Run) -> Step:
            run.frame = ((set(), None), run.frame)
            run.offer(rank)
            return attempt

        def rank(run: Run) -> Step:
            (ends, _), outer = run.frame
            run.frame = ((sorted(ends), None), outer)
            return next_end

        def next_end(run: Run) -> Step | None:
            (ends, _), outer = run.frame
            if not ends:
                return None
            run.offer(next_end)
            run.frame = ((len(run.choices), ends.pop()), outer)
            return attempt

        def attempt(run: Run) -> Step:
            run.frame = (object(), run.frame)
            return body

        def leave(run: Run) -> Step | None:
            (noted, wanted), outer = run.frame[1]
            if wanted is None:
                noted.add(run.pos)
            if run.pos != wanted:
                return None
            del run.choices[noted:]
            run.frame, run.aim = outer, PINNED
            return then

        body = scope._replace(frames=(MemoKey.VALUE,)).link(self.body, leave)
        return enter
