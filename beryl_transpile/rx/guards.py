"""Saying "within the window" and "not empty" in a regex, which has no words for either."""

from __future__ import annotations

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import always_consumes, items_of, kinds_in, never_consumes, width


class NoRegex(Exception):
    """A construct has no exact regex. `span` is filled in by the nearest instruction round it."""

    def __init__(self, reason: str, span: Span | None = None) -> None:
        super().__init__(reason)
        self.reason, self.span = reason, span


def constant_counts(counts: model.Between) -> tuple[int, int | None]:
    if not (isinstance(counts.least, int) and isinstance(counts.most, int | None)):
        raise NoRegex("a variable as a count")
    return counts.least, counts.most


def exactly(count: int) -> rx.Node:
    return rx.loop(rx.ANY, count, count)


def room(count: int, limit: rx.Node, *, negated: bool = False) -> rx.Node:
    """Tests that `count` more characters fit. `limit` tests that the cursor is not past the window's end."""
    if not count and not negated:
        return limit
    return rx.look(rx.seq(exactly(count), limit), negated=negated, windowed=True)


def clipped(pattern: rx.Node, limit: rx.Node) -> rx.Node:
    """The pattern, with the window's end enforced wherever it commits to a choice."""
    if limit == rx.EMPTY or (isinstance(pattern, rx.Look) and not pattern.windowed):
        return pattern
    parts = [clipped(child, limit) for child in rx.children(pattern)]
    if isinstance(pattern, rx.Atomic | rx.Look):
        parts = [rx.seq(parts[0], limit)]
    return rx.rebuilt(pattern, parts)


def non_empty(pattern: rx.Node) -> rx.Node:
    """The solutions that consume something, in the same order."""
    if always_consumes(pattern):
        return pattern
    if never_consumes(pattern):
        return rx.FAIL
    match pattern:
        case rx.Alt() | rx.Group() | rx.Mark():
            return rx.rebuilt(pattern, map(non_empty, rx.children(pattern)))
        case rx.Loop() if always_consumes(pattern.body):
            return rx.loop(pattern.body, 1, pattern.most, pattern.lazy)
        case rx.Atomic() if _is_greedy_run(pattern.body):
            return rx.atomic(non_empty(pattern.body))
        case rx.Seq((first, *others)):
            rest = rx.seq(*others)
            if never_consumes(first):
                return rx.seq(first, non_empty(rest))
            if never_consumes(rest):
                return rx.seq(non_empty(first), rest)
            empty, is_first = _empty_solution(first)
            options = [rx.seq(non_empty(first), rest), rx.seq(empty, non_empty(rest))]
            return rx.alt(*(reversed(options) if is_first else options))
    raise NoRegex("a repetition that can be empty")


def _is_greedy_run(pattern: rx.Node) -> bool:
    """A greedy loop, and perhaps tests after it: an empty solution comes last."""
    loop, *tests = items_of(pattern) or (rx.EMPTY,)
    return isinstance(loop, rx.Loop) and not loop.lazy and not width(rx.seq(*tests)).most


def _empty_solution(pattern: rx.Node) -> tuple[rx.Node, bool]:
    """A quantifier's one empty solution, and whether it comes before the others or after them."""
    if isinstance(pattern, rx.Mark | rx.Group):
        empty, is_first = _empty_solution(pattern.body)
        return rx.rebuilt(pattern, [empty]), is_first
    if isinstance(pattern, rx.Loop) and always_consumes(pattern.body):
        return rx.EMPTY, pattern.lazy
    if isinstance(pattern, rx.Atomic) and isinstance(loop := pattern.body, rx.Loop) and always_consumes(loop.body):
        return (rx.EMPTY if loop.lazy else absent(loop.body)), False
    raise NoRegex("a repetition that can be empty")


def unmarked(pattern: rx.Node) -> rx.Node:
    """A copy that only tests: it reports nothing, and keeps just the groups that a backreference may need."""
    keeps_numbers = bool(kinds_in(pattern) & {rx.Backref, rx.IfSet})

    def rule(part: rx.Node) -> rx.Node:
        is_kept = isinstance(part, rx.Group) and keeps_numbers and part.name.isdigit()
        return part.body if isinstance(part, rx.Mark | rx.Group) and not is_kept else part

    return rx.rewrite(pattern, rule)


def absent(pattern: rx.Node) -> rx.Node:
    return rx.look(unmarked(pattern), negated=True, windowed=True)


def present(pattern: rx.Node) -> rx.Node:
    return rx.look(unmarked(pattern), windowed=True)
