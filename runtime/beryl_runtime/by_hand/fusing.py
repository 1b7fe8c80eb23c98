"""Turning the regular parts of a pattern built by hand into regexes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from beryl_runtime.combinators.pattern import Pattern, PCapture, PImmediate, POr, PSeq, PString
from beryl_runtime.combinators.regex_leaves import PRegex
from beryl_runtime.combinators.runs import CharacterRun
from beryl_runtime.combinators.snobol import PAny, PArbno, PBreak, PNotAny, PPos, PRpos, PSpan
from beryl_runtime.vm.machine import Run

DEEPEST_FUSION = 30
_LONGEST_COUNT = 1_000


@dataclass(frozen=True)
class Regular:
    """A regex for a pattern. Its groups are the `targets`, in the order they open; `closing` lists them as they end.

    `is_single`: it has at most one solution. `scans` counts the parts that can run over text of any length.
    """

    text: str
    targets: tuple[str, ...] = ()
    closing: tuple[int, ...] = ()
    is_single: bool = True
    scans: int = 0


def regular_form(pattern: Pattern, depth: int = 0) -> Regular | None:
    if depth > DEEPEST_FUSION:
        return None
    if isinstance(pattern, PString):
        return Regular(re.escape(pattern.text))
    if isinstance(pattern, PAny | PNotAny | PPos | PRpos | CharacterRun):
        form = _primitive_form(pattern)
        # Only `regex` knows Unicode's properties.
        return None if form is None or re.search(r"\\[pP]", form.text) else form
    if isinstance(pattern, PCapture) and isinstance(pattern.target, str):
        body = regular_form(pattern.body, depth + 1)
        if body is None:
            return None
        closing = (*(index + 1 for index in body.closing), 0)
        return Regular(f"({body.text})", (pattern.target, *body.targets), closing, body.is_single, body.scans)
    if not isinstance(pattern, PSeq | POr):
        return None
    members = pattern.items if isinstance(pattern, PSeq) else pattern.options
    parts = [part for member in members if (part := regular_form(member, depth + 1))]
    if not parts or len(parts) < len(members):
        return None
    if isinstance(pattern, POr):
        return _joined(parts, "(?:{})", "|", _are_exclusive(members))
    # Several choices in a row could multiply, which only the combinators can be stopped in.
    return _joined(parts, "{}", "", True) if sum(not part.is_single for part in parts) <= 1 else None


def _primitive_form(pattern: Pattern) -> Regular | None:
    """For a primitive that only ever has one solution."""
    match pattern:
        case PAny() | PNotAny():
            return Regular(pattern.compiled.pattern)
        case PPos(index=0) | PRpos(index=0):
            return Regular(r"\Z" if pattern.from_end else r"\A")
        case CharacterRun(chars=None, least=least, most=most) if least == most and least <= _LONGEST_COUNT:
            return Regular(rf"[\s\S]{{{least}}}")
        case CharacterRun(atomic=True, shortest=False, least=0 | 1, most=None):
            members = pattern.chars or r"[\s\S]"
            stop = r"(?=[\s\S])" if isinstance(pattern, PBreak) and not pattern.or_end else ""
            return Regular(f"{members}{'*+'[pattern.least]}(?!{members}){stop}", scans=1)
    return None


def _joined(parts: Sequence[Regular], form: str, separator: str, is_single: bool) -> Regular:
    targets: list[str] = []
    closing: list[int] = []
    for part in parts:
        closing += (index + len(targets) for index in part.closing)
        targets += part.targets
    text = form.format(separator.join(part.text for part in parts))
    is_single = is_single and all(part.is_single for part in parts)
    return Regular(text, tuple(targets), tuple(closing), is_single, sum(part.scans for part in parts))


def _are_exclusive(options: Sequence[Pattern]) -> bool:
    words = sorted(option.text for option in options if isinstance(option, PString))
    return len(words) == len(options) and not any(later.startswith(word) for word, later in pairwise(words))


def head_of(pattern: Pattern) -> Pattern:
    """The primitive or alternation that a pattern starts with."""
    while (isinstance(pattern, PSeq) and pattern.items) or isinstance(pattern, PCapture | PImmediate):
        pattern = pattern.items[0] if isinstance(pattern, PSeq) else pattern.body
    return pattern


def start_guard_of(pattern: Pattern) -> str:
    """A span ends in one place wherever in its run it starts, so a search need try only the run's first character."""
    opening = head_of(pattern)
    return f"(?<!{opening.chars})" if isinstance(opening, PSpan) and opening.most is None else ""


class _PFusedByHand(PRegex):
    """Needs no clock: it has one solution, and takes one pass over the text that it covers."""

    def __init__(self, regular: Regular) -> None:
        self.compiled = re.compile(regular.text)
        self.targets = {index + 1: regular.targets[index] for index in regular.closing}

    def attempt(self, run: Run) -> Any:
        return self.compiled.match(run.text, run.pos)


def with_regex_leaves(pattern: Pattern, depth: int = 0) -> Pattern:
    """The same pattern, with each stretch of parts that have one solution as one regex.

    A lone span or break stays as it is, since it remembers where a long run ends and a regex would not.
    """
    if depth > DEEPEST_FUSION:
        return pattern
    if isinstance(pattern, PSeq):
        items: list[Pattern] = []
        for is_single, run in groupby(
            pattern.items, lambda item: bool((form := regular_form(item)) and form.is_single)
        ):
            members = list(run)
            regular = regular_form(PSeq(*members)) if is_single and len(members) > 1 else None
            items += (
                [_PFusedByHand(regular)] if regular else (with_regex_leaves(member, depth + 1) for member in members)
            )
        return PSeq(*items)
    if isinstance(pattern, POr):
        regular = regular_form(pattern)
        if regular and regular.is_single:
            return _PFusedByHand(regular)
        return POr(*(with_regex_leaves(option, depth + 1) for option in pattern.options))
    if isinstance(pattern, PCapture | PImmediate) and not pattern.places_itself:
        return type(pattern)(with_regex_leaves(pattern.body, depth + 1), pattern.target)
    if isinstance(pattern, PArbno):
        return PArbno(with_regex_leaves(pattern.repeated, depth + 1))
    return pattern
