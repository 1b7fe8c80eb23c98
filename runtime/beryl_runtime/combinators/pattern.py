"""`Pattern`, and the combinators that its operators build."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from itertools import takewhile
from typing import Any, ClassVar, Protocol

from beryl_runtime.host import Variables
from beryl_runtime.match import Match
from beryl_runtime.vm.machine import PINNED, Run, Step
from beryl_runtime.vm.scope import MemoKey, Scope

Target = str | Callable[[Any], object]


class MatchFunction(Protocol):
    def __call__(self, text: str, *, variables: Variables | None = None, timeout: float | None = None) -> Match: ...


class Pattern:
    """Something that matches at the cursor and, when what follows fails, offers its next solution.

    Patterns do not change once built, and keep nothing of a match, so threads can share them.
    """

    is_leaf = False
    # Whether it finds its own start, as windows and unordered groups do, or only tests.
    places_itself = False

    # Searching is built from combinators, so `by_hand` supplies it.
    matching_function: ClassVar[Callable[[Pattern], MatchFunction]]  # by hand only

    def link(self, scope: Scope, then: Step) -> Step:
        """The first step of this pattern, whose solutions go on with `then`."""
        raise NotImplementedError

    def placed(self) -> Pattern:
        """This pattern, made to start where a search aims and to report that start."""
        return self if self.places_itself else PPlace(self)

    def __add__(self, other: Pattern | str) -> Pattern:
        return PSeq(self, other)

    def __radd__(self, other: str) -> Pattern:
        return PSeq(other, self)

    def __or__(self, other: Pattern | str) -> Pattern:
        return POr(self, other)

    def __ror__(self, other: str) -> Pattern:
        return POr(other, self)

    def capture(self, target: str | Callable[[str], object]) -> Pattern:  # by hand only
        """Conditional assignment: the variable is set, or the function called, once the whole match has succeeded."""
        return PCapture(self, target)

    def immediate(self, target: str | Callable[[str], object]) -> Pattern:  # by hand only
        """Immediate assignment: made each time this pattern matches, and never taken back."""
        return PImmediate(self, target)

    @cached_property
    def match(self) -> MatchFunction:  # by hand only
        """`p.match(text, *, variables=None, timeout=None)` searches, leftmost first, as Unicon's `text ?? p` does."""
        return Pattern.matching_function(self)

    def __getstate__(self) -> dict[str, Any]:  # by hand only
        return {name: value for name, value in vars(self).items() if name != "match"}


def as_pattern(value: object) -> Pattern:
    if isinstance(value, Pattern):
        return value
    if isinstance(value, str):
        return PString(value)
    raise TypeError(f"a pattern or a str is needed, not {type(value).__name__}")


class PString(Pattern):
    """Exactly this text."""

    is_leaf = True

    def __init__(self, text: str) -> None:
        self.text = text

    def link(self, scope: Scope, then: Step) -> Step:
        text, length = self.text, len(self.text)

        def step(run: Run) -> Step | None:
            if run.text.startswith(text, run.pos, run.limit):
                run.pos += length
                return then
            return None

        return step


class PSeq(Pattern):
    """`p + q`: each pattern where the one before ended."""

    def __init__(self, *items: Pattern | str) -> None:
        parts = map(as_pattern, items)
        self.items: tuple[Pattern, ...] = tuple(
            inner for part in parts for inner in (part.items if isinstance(part, PSeq) else (part,))
        )
        up_to_a_start = takewhile(lambda item: not isinstance(item, PPlace), self.items)
        self.places_itself = bool(self.items) and all(item.places_itself for item in up_to_a_start)

    def placed(self) -> Pattern:
        if self.places_itself or not self.items:
            return super().placed()
        items = list(self.items)
        for index, item in enumerate(self.items):
            items[index] = item.placed()
            if isinstance(items[index], PPlace):
                break
        return PSeq(*items)

    def link(self, scope: Scope, then: Step) -> Step:
        for item in reversed(self.items):
            then = scope.link(item, then)
        return then


class POr(Pattern):
    """`p | q`: the alternatives as written."""

    def __init__(self, *options: Pattern | str) -> None:
        parts = map(as_pattern, options)
        self.options: tuple[Pattern, ...] = tuple(
            inner for part in parts for inner in (part.options if isinstance(part, POr) else (part,))
        )
        self.places_itself = all(option.places_itself for option in self.options)

    def placed(self) -> Pattern:
        return self if self.places_itself else POr(*[option.placed() for option in self.options])

    def link(self, scope: Scope, then: Step) -> Step:
        return scope.memoize(in_turn([scope.link(option, then) for option in self.options]))


def in_turn(steps: list[Step]) -> Step:
    """A step that tries each of these."""

    def before(first: Step, rest: Step) -> Step:
        def step(run: Run) -> Step:
            run.offer(rest)
            return first

        return step

    tried: Step = steps[-1] if steps else lambda run: None
    for earlier in reversed(steps[:-1]):
        tried = before(earlier, tried)
    return tried


class PPlace(Pattern):
    """The body, starting where the search aims or else at the cursor."""

    places_itself = True

    def __init__(self, body: Pattern) -> None:
        self.body = body

    def link(self, scope: Scope, then: Step) -> Step:
        body = scope.link(self.body, then)

        def step(run: Run) -> Step:
            if run.aim != PINNED:
                run.pos = run.aim
                run.aim = PINNED
            if run.start is None:
                run.start = run.pos
            return body

        return step


class PWrapper(Pattern):
    """A combinator that starts wherever its one body does."""

    def __init__(self, body: Pattern | str) -> None:
        self.body = as_pattern(body)
        self.places_itself = self.body.places_itself

    def placed(self) -> Pattern:
        if self.places_itself:
            return self
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), body=self.body.placed(), places_itself=True)
        return twin


def link_measured(scope: Scope, body: Pattern, finish: Callable[[Run, int | None], Step | None]) -> Step:
    """Link a placed body so that `finish` learns where each of its solutions starts; `None` if it only tests."""

    def enter(run: Run) -> Step:
        run.frame = (run.start, run.frame)
        run.start = None
        return first

    def leave(run: Run) -> Step | None:
        start = run.start
        earlier, run.frame = run.frame
        if earlier is not None:
            run.start = earlier
        return finish(run, start)

    first = scope.under(MemoKey.NONE).link(body, leave)
    return enter


def link_aside(scope: Scope, body: Pattern, on_success: Step | None, on_failure: Step | None) -> Step:
    """Link a trial of the body, pinned at the cursor, that leaves no trace but which way it goes on."""

    def enter(run: Run) -> Step:
        outcome = [on_failure]
        run.frame = ((len(run.choices), outcome), run.frame)
        run.offer(back)
        run.aim, run.start = PINNED, None
        return first

    def found(run: Run) -> None:
        height, outcome = run.frame[0]
        outcome[0] = on_success
        del run.choices[height + 1 :]

    def back(run: Run) -> Step | None:
        (_, outcome), run.frame = run.frame
        following: Step | None = outcome[0]
        return following

    first = scope._replace(frames=(), recording=False, tracking=False).link(body, found)
    return enter


def checked_target(target: Target) -> Target:
    if not isinstance(target, str) and not callable(target):
        raise TypeError(f"the target must be a variable's name or a function, not {type(target).__name__}")
    return target


def deliver(target: Target, value: object, variables: dict[str, Any]) -> None:
    if isinstance(target, str):
        variables[target] = value
    else:
        target(value)


class _PAssignment(PWrapper):
    def __init__(self, body: Pattern | str, target: Target) -> None:
        super().__init__(body)
        self.target = checked_target(target)

    def note(self, run: Run, text: str) -> None:
        raise NotImplementedError

    def link(self, scope: Scope, then: Step) -> Step:
        def finish(run: Run, start: int | None) -> Step:
            self.note(run, "" if start is None else run.text[start : run.pos])
            return then

        return link_measured(scope, self.body.placed(), finish)


class PCapture(_PAssignment):
    """`p.capture(target)`."""

    def note(self, run: Run, text: str) -> None:
        run.log = ((self.target, text), run.log)


class PImmediate(_PAssignment):
    """`p.immediate(target)`."""

    def note(self, run: Run, text: str) -> None:
        run.consulted += 1
        deliver(self.target, text, run.variables)
