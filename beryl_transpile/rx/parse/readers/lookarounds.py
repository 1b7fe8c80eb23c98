"""Readers for lookahead and lookbehind."""

from __future__ import annotations

from collections.abc import Iterator

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import kinds_in, width
from beryl_transpile.rx.parse.captures import groups, references
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader
from beryl_transpile.rx.parse.dialect import Trait
from beryl_transpile.rx.parse.grammar import enclosed, plain


def lookahead(*, negated: bool) -> Reader:
    return lambda cursor, start: rx.look(plain(cursor, start), negated=negated)


def lookbehind(*, negated: bool) -> Reader:
    """The IR reads a lookbehind forwards, from the furthest start. PCRE does so a branch at a time."""

    def read(cursor: Cursor, start: int) -> rx.Node:
        branches = enclosed(cursor, start)
        if cursor.has(Trait.BACKWARD_LOOKBEHIND) and any(
            _direction_shows(cursor, branch, negated) for branch in branches
        ):
            message = "this dialect reads a lookbehind from right to left, and in this one that can change the outcome"
            help = "move its groups, backreferences and possessive parts out, or use the dialect PCRE"
            raise cursor.error(Problem.UNSUPPORTED, start, message, help)
        body = rx.alt(*branches)
        if negated or len(branches) == 1 or width(body).is_fixed or rx.Group not in kinds_in(body):
            return rx.look(body, behind=True, negated=negated)
        return rx.look(rx.alt(*(rx.look(branch, behind=True) for branch in branches)))

    return read


def _direction_shows(cursor: Cursor, branch: rx.Node, negated: bool) -> bool:
    """Errs towards True."""
    parts = list(rx.walk(branch))
    if groups(branch) & references(branch):
        return True
    if any(isinstance(part, rx.Atomic) and not width(part).is_fixed for part in parts):
        return True
    # Only a pattern that refers to groups is read twice.
    may_be_used = cursor.captures.whole is not None
    if not cursor.has(Trait.REGEX_QUIRKS):
        may_be_used |= any(isinstance(part, rx.Loop) and part.lazy for part in parts)
    if negated or not any(may_be_used or not name.isdigit() for name in groups(branch)):
        return False
    if any(isinstance(part, rx.Loop) and part.most != 1 and groups(part) for part in parts):
        return True
    match [item for item in _flattened(branch) if not width(item).is_fixed]:
        case []:
            return False
        case [rx.Loop(body, lazy=False)]:
            return not width(body).is_fixed
    return True


def _flattened(node: rx.Node) -> Iterator[rx.Node]:
    if isinstance(node, rx.Seq | rx.Group):
        for child in rx.children(node):
            yield from _flattened(child)
    else:
        yield node
