r"""Windows as regex: where the body may start, and what must still fit after it.

A & B{OFFSET 2;}    A.{2,}?B        B{FENCE 2;}      B(?=.{2})
B{OFFSET 2;}        (?<=.{2})B      B{ANCHOR -3;}    (?=.{3})(?!.{4})B
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import cast

from beryl_transpile.check import model
from beryl_transpile.fuse.pieces import Fusing, Piece, Site, gap
from beryl_transpile.fuse.searches import Deferred, deferred
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts, window_amounts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex, present, room
from beryl_transpile.rx.measures import kinds_in

# `regex` checks a window's edge by walking to it, at every place that it tries.
_LONGEST_WALK = 200
_NESTED = "a window inside another, among alternatives"


@dataclass(frozen=True)
class Placement:
    """A window, all but its RANGE, at a site.

    It opens `least` to `most` characters after the origin, at a place where `near_end` holds, and `limit` tests that
    the cursor is not past its end. If it `slides`, the body's own search has been taken over: it starts at any of
    those places. Otherwise the first of them is the body's origin.
    """

    fuser: Fusing
    site: Site
    body: plan.Node
    least: int
    most: int | None
    near_end: rx.Node
    limit: rx.Node
    slides: bool
    is_anchored: bool

    def pieces(self) -> list[Piece]:
        return self._at_start() if self.site.cursor == "start" else self._from_origin()

    @property
    def end_test(self) -> rx.Node:
        """An outer window checks its own end, once."""
        return rx.EMPTY if self.limit == self.site.limit else self.limit

    @property
    def start_test(self) -> rx.Node:
        """For a cursor that a search has already put at the start."""
        if self.least == 0 and self.most is None:
            return self.near_end
        if self.site.at_top:
            return rx.seq(rx.Distance(self.least, self.most), self.near_end)
        reason = "a window counted from where an inner search began, among alternatives"
        return rx.seq(deferred(Deferred(self.least, self.most), self.site, reason), self.near_end)

    @property
    def _moves(self) -> bool:
        return self.least > 0 or self.near_end != rx.EMPTY

    @property
    def _inside(self) -> Site:
        """The body's site, if the window leaves the cursor as it is."""
        needs_start = self.site.needs_start or not facts(self.body).starts
        site = replace(self.site, limit=self.limit, needs_start=needs_start)
        return replace(site, at_top=False, defers=False) if self._moves else site

    def _at_start(self) -> list[Piece]:
        if self._moves and not self.is_anchored and not facts(self.body).sliding:
            raise NoRegex(_NESTED)
        inside = replace(self._inside, cursor="origin", needs_start=True) if self.is_anchored else self._inside
        lead = self.start_test
        found = self.fuser.pieces(self.body, inside)
        if any(piece.skip != rx.EMPTY or piece.start != "known" for piece in found):
            raise NoRegex(_NESTED)
        return [Piece(rx.EMPTY, rx.seq(lead, piece.core, self.end_test)) for piece in found]

    def _from_origin(self) -> list[Piece]:
        inside = Site("start", limit=self.limit) if self.slides else self._inside
        return [self._placed(piece) for piece in self.fuser.pieces(self.body, inside)]

    def _placed(self, piece: Piece) -> Piece:
        anywhere = rx.seq(gap(self.least, self.most), self.near_end)
        if self.slides:
            return self._after(anywhere, piece)
        if self.near_end == rx.EMPTY:
            return self._after(gap(self.least, self.least), piece)
        if self.is_anchored and not self.fuser.running:
            return self._after(anywhere, piece)  # There is only one such place.
        if self.most is None and piece.skip == gap(0, None) and not self.is_anchored:
            return self._after(anywhere, replace(piece, skip=rx.EMPTY))  # Every later place is near the end too.
        return self._after(rx.atomic(anywhere), piece)

    def _after(self, lead: rx.Node, piece: Piece) -> Piece:
        if piece.start == "unknown" and not facts(self.body).starts and lead != rx.EMPTY:
            raise NoRegex("a window round a part that may only test")
        if piece.start != "none":
            return replace(piece.after(lead), core=rx.seq(piece.core, self.end_test))
        if lead == rx.EMPTY:
            return piece.after(self.limit)
        # A solution that only tests must leave the cursor where it was.
        trial = rx.seq(lead, piece.whole, self.limit)
        if self.fuser.running and rx.Mark in kinds_in(piece.whole):
            raise NoRegex("a window round a part that only tests")
        return Piece(present(trial) if self.fuser.running else rx.look(trial, windowed=True), rx.EMPTY, "none")


def placement_of(node: plan.Window, site: Site, fuser: Fusing) -> Placement:
    amounts = window_amounts(node.window)
    for amount in amounts:
        if isinstance(amount, model.Variable):
            raise NoRegex("a variable in a window", amount.span)
    offset, _, fence, retreat, anchor = cast(list[int | None], amounts)
    from_end = -min(anchor or 0, 0)
    if fuser.running and max(fence or 0, retreat or 0, from_end) > _LONGEST_WALK:
        raise NoRegex("a window far from the end")

    limit = room(fence or 0, site.limit)
    near_end = rx.EMPTY if retreat is None else room(retreat + 1, limit, negated=True)
    if from_end:
        near_end = rx.seq(room(from_end, site.limit), room(from_end + 1, site.limit, negated=True), near_end)

    body = node.body
    slides = isinstance(body, plan.Search) and not body.once and facts(body).sliding
    least, most = offset or 0, None
    if anchor is not None and not from_end:
        least = most = anchor
    elif not (node.window.releases_pin or slides) and site.cursor == "origin":
        most = 0
    body = plan.children(body)[0] if slides else body
    return Placement(fuser, site, body, least, most, near_end, limit, slides, anchor is not None)
