r"""Windows as regex.

A & B{OFFSET 2; RANGE 5;}    A.{2,6}?B         B{FENCE 2;}      B(?=.{2})
B{OFFSET 2;}                 (?<=.{2})B        B{ANCHOR -3;}    (?=.{3})(?!.{4})B
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from beryl_transpile.ir import plan, rx
from beryl_transpile.ir.facts import facts, is_constant, window_amounts
from beryl_transpile.ir.guards import NoRegex, present, room
from beryl_transpile.ir.measures import items_of, kinds_in, width
from beryl_transpile.ir.pieces import Piece, Site, gap

Fuse = Callable[[plan.Node, Site], list[Piece]]

# The groups that note where a RANGE ends are numbered above any that an embedded regex has.
_FIRST_HELPER_GROUP = 1_000_000
# `regex` checks a window's edge by walking to it, at every place that it tries.
_LONGEST_WALK = 200


def fuse_window(node: plan.Window, site: Site, fuse: Fuse, *, running: bool) -> list[Piece]:
    amounts = window_amounts(node.window)
    if not is_constant(*amounts):
        raise NoRegex("a variable in a window")
    offset, extent, fence, retreat, anchor = cast(list[int | None], amounts)
    if running and max(fence or 0, retreat or 0, -(anchor or 0)) > _LONGEST_WALK:
        raise NoRegex("a window far from the end")
    offset = offset or 0
    limit = room(fence or 0, site.limit)
    near_end = rx.EMPTY if retreat is None else room(retreat + 1, limit, negated=True)
    if anchor is not None and anchor < 0:
        near_end = rx.seq(room(-anchor, site.limit), room(1 - anchor, site.limit, negated=True), near_end)
    least, most = (offset, None) if anchor is None or anchor < 0 else (anchor, anchor)
    if not node.window.releases_pin and site.cursor == "origin":
        most = 0
    window = _Fitting(node, site, fuse, limit, near_end, least, most)
    if extent is None:
        return window.pieces(limit)
    if fitted := window.narrowed(offset + extent):
        return fitted
    if site.at_top:
        return window.pieces(rx.seq(limit, rx.Distance(0, offset + extent)))
    if running or site.cursor == "start":
        raise NoRegex("a RANGE over a part whose length varies")
    # The text that is left after the range must still be left after the match.
    name = str(_FIRST_HELPER_GROUP + _nesting(site.limit))
    tail = rx.Group(rx.loop(rx.ANY, 0, None), name)
    noted = rx.look(rx.seq(rx.loop(rx.ANY, 0, offset + extent), tail))
    still_left = rx.look(rx.seq(rx.loop(rx.ANY, 0, None, lazy=True), rx.Backref(name), rx.END))
    return [piece.after(noted) for piece in window.pieces(rx.seq(limit, still_left))]


def _nesting(limit: rx.Node) -> int:
    return sum(isinstance(part, rx.Backref) for part in rx.walk(limit))


class _Fitting:
    """A window whose body starts `least` to `most` characters after the origin, and where `near_end` holds."""

    def __init__(
        self,
        node: plan.Window,
        site: Site,
        fuse: Fuse,
        limit: rx.Node,
        near_end: rx.Node,
        least: int,
        most: int | None,
    ) -> None:
        self.site, self.fuse, self.limit, self.near_end = site, fuse, limit, near_end
        self.least, self.most = least, most
        search = node.body if isinstance(node.body, plan.Search) and not node.body.once else None
        self.slides = search is not None and facts(search).sliding
        self.body = search.body if search is not None and self.slides else node.body
        self.is_anchored = node.window.anchor is not None
        if self.slides and most == 0:
            self.most = None

    def pieces(self, limit: rx.Node) -> list[Piece]:
        moves = self.least > 0 or self.near_end != rx.EMPTY
        if self.site.cursor == "start":
            if moves and not facts(self.body).sliding:
                raise NoRegex("a window inside another, among alternatives")
            inner = Site("origin" if self.is_anchored else "start", self.site.at_top and not moves, limit)
            lead = rx.seq(self._distance(), self.near_end)
            found = self.fuse(self.body, inner)
            if any(piece.skip != rx.EMPTY or piece.start != "known" for piece in found):
                raise NoRegex("a window inside another, among alternatives")
            return [Piece(rx.EMPTY, rx.seq(lead, piece.core, self._guard(limit))) for piece in found]
        if self.slides:
            inner, lead = Site("start", False, limit), rx.seq(gap(self.least, self.most), self.near_end)
        else:
            inner = Site("origin", self.site.at_top and not moves, limit)
            most = self.least if self.near_end == rx.EMPTY else self.most
            lead = rx.atomic(rx.seq(gap(self.least, most), self.near_end))
        return [self._placed(piece, lead, limit) for piece in self.fuse(self.body, inner)]

    def _placed(self, piece: Piece, lead: rx.Node, limit: rx.Node) -> Piece:
        if piece.start == "none":
            if rx.Mark in kinds_in(piece.whole) and lead != rx.EMPTY:
                raise NoRegex("a window round a part that only tests")
            fits = present(rx.seq(lead, piece.whole, limit))
            return piece.after(limit) if lead == rx.EMPTY else Piece(fits, rx.EMPTY, "none")
        if piece.start == "unknown" and not facts(self.body).starts and lead != rx.EMPTY:
            raise NoRegex("a window round a part that may only test")
        return replace(piece.after(lead), core=rx.seq(piece.core, self._guard(limit)))

    def _guard(self, limit: rx.Node) -> rx.Node:
        """An outer window checks its own end, once."""
        return rx.EMPTY if limit == self.site.limit else limit

    def _distance(self) -> rx.Node:
        if self.least == 0 and self.most is None:
            return rx.EMPTY
        if not self.site.at_top:
            raise NoRegex("a window counted from where an inner search began, among alternatives")
        return rx.Distance(self.least, self.most)

    def narrowed(self, furthest: int) -> list[Piece] | None:
        """The pieces, where bounding the start or a count is all it takes to end within `furthest` of the origin."""
        is_searching = self.slides or self.site.cursor == "start"
        if not facts(self.body).sliding or (self.near_end != rx.EMPTY and not is_searching):
            return None
        (piece, *others) = self.fuse(self.body, Site("start", False, self.limit))
        if others or _looks_within_window(piece.core, self.limit):
            return None
        least, most = width(piece.core)
        if least + self.least > furthest:
            return [Piece(rx.EMPTY, rx.FAIL)]
        if self.most is not None and self.most + most <= furthest:
            return self.pieces(self.limit)
        if least == most:
            self.most = furthest - least
            return self.pieces(self.limit)
        if self.most == self.least and (shorter := _shortened(piece.core, furthest - self.least)):
            is_at_start = self.site.cursor == "start"
            skip, lead = (rx.EMPTY, self._distance()) if is_at_start else (gap(self.least, self.least), rx.EMPTY)
            return [Piece(skip, rx.seq(lead, self.near_end, shorter, self._guard(self.limit)))]
        return None


def _looks_within_window(core: rx.Node, limit: rx.Node) -> bool:
    return any(
        isinstance(part, rx.Look) and part.windowed and part not in items_of(limit) for part in rx.walk(core)
    ) or (rx.Atomic in kinds_in(core) and _shortened(core, 1) is None)


def _shortened(core: rx.Node, most: int) -> rx.Node | None:
    """A run of single characters, cut to a length."""
    if isinstance(core, rx.Mark | rx.Atomic):
        inner = _shortened(core.body, most)
        return inner and rx.rebuilt(core, [inner])
    if isinstance(core, rx.Loop) and width(core.body) == (1, 1) and not kinds_in(core) & {rx.Look, rx.Atomic}:
        return rx.loop(core.body, core.least, max(most, core.least), core.lazy)
    return None
