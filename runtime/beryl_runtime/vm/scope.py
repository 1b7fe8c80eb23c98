"""What a combinator knows of its surroundings while it is linked into steps."""

from __future__ import annotations

from enum import Enum
from typing import Any, NamedTuple, Protocol

from beryl_runtime.vm.machine import Run, Step

_MOST_NESTED_LINKS = 24


class Linkable(Protocol):
    is_leaf: bool

    def link(self, scope: Scope, then: Step) -> Step: ...


class MemoKey(Enum):
    """How the value in a frame bears on whether the rest of the match can succeed."""

    NONE = 0
    VALUE = 1
    EQUALS_POSITION = 2


class Scope(NamedTuple):
    """`recording`: log what `results` is built from. `leftmost`: take a loose OR as `finditer` does.

    `memoizing`: note failures, so that ambiguous repetition takes polynomial time. `frames` then describes the
    frames above the nearest barrier, innermost first; it is `None` where success depends on more than they hold.
    `tracking`: leaves add what they consume to `Run.taken`.
    """

    recording: bool = False
    leftmost: bool = False
    memoizing: bool = False
    tracking: bool = False
    frames: tuple[MemoKey, ...] | None = ()
    depth: int = 0
    # The definitions linked so far, which all scopes under one root share.
    callees: Any = None

    def link(self, pattern: Linkable, then: Step) -> Step:
        if self.callees is None:
            return self._replace(callees={}).link(pattern, then)
        if self.tracking and pattern.is_leaf:
            return self._link_tracked(pattern, then)
        if self.depth < _MOST_NESTED_LINKS:
            first: Step = pattern.link(self._replace(depth=self.depth + 1), then)
            return first
        linked: list[Step] = []

        def link_on_arrival(run: Run) -> Step:
            # Linking from inside the machine starts on a shallow Python stack, however deep the pattern is.
            if not linked:
                linked.append(pattern.link(self._replace(depth=0), then))
            return linked[0]

        return link_on_arrival

    def _link_tracked(self, leaf: Linkable, then: Step) -> Step:
        def enter(run: Run) -> Step:
            run.frame = (run.pos, run.frame)
            return body

        def leave(run: Run) -> Step:
            start, run.frame = run.frame
            run.take(start, run.pos)
            return then

        body: Step = leaf.link(self.under(MemoKey.NONE), leave)
        return enter

    def under(self, part: MemoKey) -> Scope:
        """The scope of a body that runs with one more frame."""
        return self if self.frames is None else self._replace(frames=(part, *self.frames))

    def behind_barrier(self) -> Scope:
        """The scope of a body whose choices are dropped once it succeeds: what follows cannot fail it."""
        return self._replace(frames=())

    def forgetful(self) -> Scope:
        return self._replace(frames=None)

    @property
    def memoizes(self) -> bool:
        return self.memoizing and self.frames is not None

    def memo_key(self, run: Run, position: int) -> tuple[object, ...]:
        """All that decides whether a step can lead to a match from this position, variables apart."""
        facts: list[object] = [run.limit]
        frame = run.frame
        for part in self.frames or ():
            value, frame = frame
            if part is not MemoKey.NONE:
                facts.append(value if part is MemoKey.VALUE else value == position)
        return tuple(facts)

    def memoize(self, step: Step) -> Step:
        """The step, made to fail at once in a situation in which it has failed before."""
        if not self.memoizes:
            return step

        def recall(run: Run) -> Step | None:
            if run.start is not None:
                key = (recall, run.pos, *self.memo_key(run, run.pos))
                if key in run.memo:
                    return None
                note_on_failure(run, key, 0)
            return step

        return recall


def note_on_failure(run: Run, key: object, lowest: int) -> None:
    """Enter a failure in `run.memo` if backtracking comes back past here without having consulted a variable.

    A key starts with an object that no other kind of entry starts with. A step that others can be given will not do.
    """
    frame = run.frame
    run.frame = (key, lowest, run.consulted)
    run.offer(_note_failure)
    run.frame = frame


def _note_failure(run: Run) -> None:
    key, lowest, consulted = run.frame
    if consulted == run.consulted:
        run.memo[key] = min(lowest, run.memo.get(key, lowest))
