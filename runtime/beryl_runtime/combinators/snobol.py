"""SNOBOL's primitive patterns, as Unicon names them. Position 1 is before the first character."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from beryl_runtime.combinators.pattern import Pattern, PSeq, as_pattern
from beryl_runtime.combinators.regex_leaves import PRegex
from beryl_runtime.combinators.repetition import PRepeat
from beryl_runtime.combinators.runs import CharacterRun
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope


class RegexClass(str):
    """A `regex` class in place of a list of characters."""


def _class_of(characters: Iterable[str], *, negated: bool = False) -> str:
    if isinstance(characters, RegexClass):
        return rf"(?:(?!{characters})[\s\S])" if negated else str(characters)
    members = "".join(map(re.escape, sorted(set("".join(characters)))))
    if not members:
        return r"[\s\S]" if negated else r"[^\x00-\U0010ffff]"  # some `regex` releases misread [^\s\S]
    return f"[{'^' * negated}{members}]"


def _require_integer(value: int, name: str, *, least: int | None = None) -> None:
    if not isinstance(value, int) or isinstance(value, bool):
        raise TypeError(f"{name} takes an int, not {type(value).__name__}")
    if least is not None and value < least:
        raise ValueError(f"{name} takes no number below {least}, and was given {value}")


class PAny(PRegex):
    """One of these characters."""

    def __init__(self, characters: Iterable[str]) -> None:
        super().__init__(_class_of(characters), linear=True)


class PNotAny(PRegex):
    """One character that is not among these."""

    def __init__(self, characters: Iterable[str]) -> None:
        super().__init__(_class_of(characters, negated=True), linear=True)


class PSpan(CharacterRun):
    """The longest run of these characters, from `least` to `most` of them. If it is `atomic`, it gives none back."""

    def __init__(
        self, characters: Iterable[str], least: int = 1, most: int | None = None, *, atomic: bool = True, **options: Any
    ) -> None:
        super().__init__(_class_of(characters), least, most, atomic=atomic, **options)


class PBreak(CharacterRun):
    """Everything up to one of these characters, which must come unless it is `or_end`. It gives nothing back."""

    def __init__(self, characters: Iterable[str], *, or_end: bool = False, **options: Any) -> None:
        super().__init__(_class_of(characters, negated=True), atomic=True, **options)
        self.or_end = or_end

    def link(self, scope: Scope, then: Step) -> Step:
        return super().link(scope, then if self.or_end else lambda run: then if run.pos < run.limit else None)


class PBreakx(PSeq):
    """As `PBreak`, but on backtracking it goes on to the next such character."""

    def __init__(self, characters: Iterable[str]) -> None:
        stretch = PBreak(characters)
        super().__init__(stretch, PArbno(PSeq(PLen(1), stretch)))


class PLen(CharacterRun):
    """Any `length` characters."""

    def __init__(self, length: int, **options: Any) -> None:
        _require_integer(length, "PLen", least=0)  # by hand only
        super().__init__(None, length, length, atomic=True, **options)


class PArb(CharacterRun):
    """Any text of `least` to `most` characters; the `shortest` first, or else the longest."""

    def __init__(self, least: int = 0, most: int | None = None, *, shortest: bool = True, **options: Any) -> None:
        super().__init__(None, least, most, shortest=shortest, **options)


class PRest(CharacterRun):
    """All that is left."""

    def __init__(self, **options: Any) -> None:
        super().__init__(None, atomic=True, **options)


class PArbno(PRepeat):
    """Any number of repetitions of the pattern, fewest first."""

    def __init__(self, pattern: Pattern | str) -> None:
        self.repeated = as_pattern(pattern)
        super().__init__(pattern, shortest=True)


class _PToPosition(Pattern):
    """Tests that the cursor is at a position or, if it `moves`, takes the text up to there."""

    is_leaf = True

    def __init__(self, index: int, *, from_end: bool, moves: bool) -> None:
        self.index, self.from_end, self.moves = index, from_end, moves

    def link(self, scope: Scope, then: Step) -> Step:
        index, from_end, moves = self.index, self.from_end, self.moves

        def step(run: Run) -> Step | None:
            target = len(run.text) - index if from_end else index
            if target != run.pos and not (moves and run.pos < target <= run.limit):
                return None
            run.pos = target
            return then

        return step


class PPos(_PToPosition):
    """The empty string, if the cursor is at this position. 0 is the end, and a negative one counts back from there."""

    def __init__(self, position: int) -> None:
        _require_integer(position, "PPos")  # by hand only
        super().__init__(position - 1 if position > 0 else -position, from_end=position <= 0, moves=False)


class PRpos(_PToPosition):
    """The empty string, if just this many characters are left."""

    def __init__(self, left: int) -> None:
        _require_integer(left, "PRpos", least=0)  # by hand only
        super().__init__(left, from_end=True, moves=False)


class PTab(_PToPosition):
    """The text from the cursor to this position, which counts as in `PPos`."""

    def __init__(self, position: int) -> None:
        _require_integer(position, "PTab")
        super().__init__(position - 1 if position > 0 else -position, from_end=position <= 0, moves=True)


class PRtab(_PToPosition):
    """The text from the cursor until this many characters are left."""

    def __init__(self, left: int) -> None:
        _require_integer(left, "PRtab", least=0)
        super().__init__(left, from_end=True, moves=True)


class PFail(Pattern):
    """Never matches, so it makes what precedes it try its other solutions."""

    def link(self, scope: Scope, then: Step) -> Step:
        return lambda run: None


def _cancel(run: Run) -> None:
    run.choices.clear()


class PCancel(Pattern):
    """Fails the whole match at once; no later start is tried."""

    def link(self, scope: Scope, then: Step) -> Step:
        return _cancel


class PFence(Pattern):
    """The empty string; backtracking into it fails the whole match."""

    def link(self, scope: Scope, then: Step) -> Step:
        def step(run: Run) -> Step:
            run.offer(_cancel)
            return then

        return step


class PSucceed(Pattern):
    """The empty string, again and again: backtracking never gets past it."""

    def link(self, scope: Scope, then: Step) -> Step:
        def step(run: Run) -> Step:
            run.offer(step)
            return then

        return step
