r"""A search whose alternatives depend on where it began: it becomes several searches, for each stretch of starts.

X & ( A{OFFSET 2;} B ){OFFSET 0;}        X(?:.{0,1}?B|.{2,}?(?:A|B))
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from beryl_transpile.fuse.pieces import Piece, Site, gap, joined
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex, absent

_MOST_CONDITIONS = 3


@dataclass(frozen=True, eq=False)
class Deferred:
    """What a part asks of the search round it, which alone still stands at the origin.

    The start is `least` to `most` characters on, `test` holds at the origin, and `earlier` matches nowhere before the
    start. `note` sets a group at the origin, and cannot fail.
    """

    least: int = 0
    most: int | None = None
    test: rx.Node = rx.EMPTY
    earlier: rx.Node = rx.FAIL
    note: rx.Node = rx.EMPTY

    @property
    def depends_on_text(self) -> bool:
        return self.test != rx.EMPTY or self.earlier != rx.FAIL


def deferred(request: Deferred, site: Site, reason: str) -> rx.Node:
    """A stand-in for the request, which `searched` replaces. Raises `NoRegex` where no search will."""
    if not site.defers:
        raise NoRegex(reason)
    return rx.Mark(rx.EMPTY, request)


def searched(pieces: Sequence[Piece]) -> list[Piece]:
    """From the origin, leftmost first, pieces that were fused at a start. Those that only test rank at the origin."""
    requests = list(dict.fromkeys(request for piece in pieces for request in _requests(piece.whole)))
    conditions = [request for request in requests if request.depends_on_text]
    if len(conditions) > _MOST_CONDITIONS:
        raise NoRegex("too many alternatives that start from where their search began")
    only_test = any(piece.start == "none" for piece in pieces)
    cuts = {0, int(only_test), *(request.least for request in requests)}
    firsts = sorted(cuts | {request.most + 1 for request in requests if request.most is not None})
    notes = rx.seq(*(request.note for request in requests))
    found = []
    for first, last in zip(firsts, [*(cut - 1 for cut in firsts[1:]), None], strict=True):
        # Each condition holds up to some start. A start that is tried again, with fewer of them, fails again.
        for held in _largest_first(conditions):
            granted = {each for each in requests if _allows(each, first) and (each in held or each not in conditions)}
            options = [_settled(piece, granted) for piece in pieces if piece.start != "none" or not first]
            options = [option for option in options if option.whole != rx.FAIL]
            if options and not (only_test and not first):
                options = [joined([Piece(rx.EMPTY, option.whole, option.start) for option in options])]
            lead = rx.seq(notes, *(each.test for each in held), _passed(first, last, held))
            found += [option.after(lead) for option in options]
    return found or [Piece(rx.EMPTY, rx.FAIL)]


def _requests(pattern: rx.Node) -> Iterator[Deferred]:
    return (node.part for node in rx.walk(pattern) if isinstance(node, rx.Mark) and isinstance(node.part, Deferred))


def _largest_first(conditions: Sequence[Deferred]) -> Iterator[tuple[Deferred, ...]]:
    return (held for size in range(len(conditions), -1, -1) for held in combinations(conditions, size))


def _allows(request: Deferred, distance: int) -> bool:
    return request.least <= distance and (request.most is None or distance <= request.most)


def _settled(piece: Piece, granted: set[Deferred]) -> Piece:
    def rule(node: rx.Node) -> rx.Node:
        if isinstance(node, rx.Mark) and isinstance(node.part, Deferred):
            return rx.EMPTY if node.part in granted else rx.FAIL
        return node

    if not any(_requests(piece.whole)):
        return piece
    return replace(piece, skip=rx.rewrite(piece.skip, rule), core=rx.rewrite(piece.core, rule))


def _passed(least: int, most: int | None, held: Sequence[Deferred]) -> rx.Node:
    earlier = rx.alt(*(request.earlier for request in held))
    if earlier == rx.FAIL or most == 0:
        return gap(least, most)
    single = rx.single_char(earlier)
    return rx.Gap(rx.loop(rx.chars(~single) if single else rx.seq(absent(earlier), rx.ANY), least, most, lazy=True))
