"""SNOBOL's primitive patterns, as Unicon names them. Position 1 is before the first character."""

from __future__ import annotations

import re
from collections.abc import Iterable

from beryl_runtime.combinators.pattern import Pattern, PSeq, as_pattern
from beryl_runtime.combinators.regex_leaves import PClass
from beryl_runtime.combinators.repetition import PRepeat
from beryl_runtime.combinators.runs import PRun
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope


def _class_of(characters: Iterable[str], *, negated: bool = False) -> str:
    members = "".join(map(re.escape, sorted(set("".join(characters)))))
    if not members:
        return r"[\s\S]" if negated else r"[^\x00-\U0010ffff]"  # some `regex` releases misread [^\s\S]
    return f"[{'^' * negated}{members}]"


def _integer(value: int, name: str, *, least: int | None = None) -> int:
    if not isinstance(value, int) or isinstance(value, bool):
        raise TypeError(f"{name} takes an int, not {type(value).__name__}")
    if least is not None and value < least:
        raise ValueError(f"{name} takes no number below {least}, and was given {value}")
    return value


class Primitive(Pattern):
    """Stands for simpler combinators. `regular` is a regex for the same, where there is only ever one solution.

    `scans`: it can run over text of any length.
    """

    def __init__(self, meaning: Pattern, regular: str | None = None, *, scans: bool = False) -> None:
        self.meaning, self.regular, self.scans = meaning, regular, scans

    def link(self, scope: Scope, then: Step) -> Step:
        return scope.link(self.meaning, then)


class PAny(Primitive):
    """One of these characters."""

    def __init__(self, characters: Iterable[str]) -> None:
        members = _class_of(characters)
        super().__init__(PClass(members), members)


class PNotAny(Primitive):
    """One character that is not among these."""

    def __init__(self, characters: Iterable[str]) -> None:
        others = _class_of(characters, negated=True)
        super().__init__(PClass(others), others)


class PSpan(Primitive):
    """The longest run of these characters, at least one. It gives none back."""

    def __init__(self, characters: Iterable[str]) -> None:
        self.members = members = _class_of(characters)
        super().__init__(PRun(members, 1, atomic=True), f"{members}+(?!{members})", scans=True)


class PBreak(Primitive):
    """Everything up to one of these characters, which must come. It gives nothing back."""

    def __init__(self, characters: Iterable[str]) -> None:
        stops = "".join(characters)
        others = _class_of(stops, negated=True)
        meaning = PSeq(PRun(others, atomic=True), PClass(r"(?=[\s\S])"))
        super().__init__(meaning, f"{others}*(?={_class_of(stops)})", scans=True)


class PBreakx(Primitive):
    """As `PBreak`, but on backtracking it goes on to the next such character."""

    def __init__(self, characters: Iterable[str]) -> None:
        stretch = PBreak(characters)
        super().__init__(PSeq(stretch, PArbno(PSeq(PLen(1), stretch))))


class PLen(Primitive):
    """Any `length` characters."""

    def __init__(self, length: int) -> None:
        _integer(length, "PLen", least=0)
        super().__init__(PRun(None, length, length), rf"[\s\S]{{{length}}}" if length <= 1_000 else None)


class PArb(Primitive):
    """Any text, shortest first."""

    def __init__(self) -> None:
        super().__init__(PRun(None, shortest=True))


class PRest(Primitive):
    """All that is left."""

    def __init__(self) -> None:
        super().__init__(PRun(None, atomic=True), r"[\s\S]*(?![\s\S])", scans=True)


class PArbno(Primitive):
    """Any number of repetitions of the pattern, fewest first."""

    def __init__(self, pattern: Pattern | str) -> None:
        self.repeated = as_pattern(pattern)
        super().__init__(PRepeat(pattern, shortest=True))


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


def _at_position(position: int, *, moves: bool) -> _PToPosition:
    """As in Unicon, 0 is the end and a negative position counts back from there."""
    return _PToPosition(position - 1 if position > 0 else -position, from_end=position <= 0, moves=moves)


class PPos(Primitive):
    """The empty string, if the cursor is at this position."""

    def __init__(self, position: int) -> None:
        super().__init__(_at_position(_integer(position, "PPos"), moves=False), r"\A" if position == 1 else None)


class PRpos(Primitive):
    """The empty string, if just this many characters are left."""

    def __init__(self, left: int) -> None:
        test = _PToPosition(_integer(left, "PRpos", least=0), from_end=True, moves=False)
        super().__init__(test, r"\Z" if left == 0 else None)


class PTab(Primitive):
    """The text from the cursor to this position."""

    def __init__(self, position: int) -> None:
        super().__init__(_at_position(_integer(position, "PTab"), moves=True))


class PRtab(Primitive):
    """The text from the cursor until this many characters are left."""

    def __init__(self, left: int) -> None:
        super().__init__(_PToPosition(_integer(left, "PRtab", least=0), from_end=True, moves=True))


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
