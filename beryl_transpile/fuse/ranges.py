r"""RANGE as regex: the match must end within some distance of the origin, which a regex does not remember.

A & B{OFFSET 2; RANGE 5;}        A.{2,6}?B                       a bound on the start
A & !d 1+ {RANGE 3;}             A[0-9]{1,3}                     a bound on a count
(B CC){RANGE 3;}                 (?:B|CC)(?<!.{4})               a lookbehind, where the origin is the subject's start
A & (B CC){OFFSET 0; RANGE 3;}   A(?=.{0,3}(.*)).*?(?:B|CC)(?=.*?\1\z)
"""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.fuse.pieces import Fusing, Piece, Site, gap
from beryl_transpile.fuse.searches import Deferred, deferred
from beryl_transpile.fuse.windows import Placement, placement_of
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import items_of, kinds_in, width

_VARIES = "a RANGE over a part whose length varies"


def fuse_window(node: plan.Window, site: Site, fuser: Fusing) -> list[Piece]:
    window = placement_of(node, site, fuser)
    offset, extent = node.window.offset or 0, node.window.range
    if not (isinstance(offset, int) and isinstance(extent, int)):
        return window.pieces()
    furthest = offset + extent
    if narrowed := _narrowed(window, furthest):
        return narrowed
    if site.at_top:
        return replace(window, limit=rx.seq(window.limit, rx.Distance(0, furthest))).pieces()
    if fuser.running:
        raise NoRegex(_VARIES)
    return _with_noted_end(window, furthest)


def _narrowed(window: Placement, furthest: int) -> list[Piece] | None:
    """The pieces, where bounding the start or a count is all it takes to end within `furthest` of the origin."""
    is_at_start = window.site.cursor == "start"
    if not facts(window.body).sliding or (window.near_end != rx.EMPTY and not (window.slides or is_at_start)):
        return None
    if not (window.slides or is_at_start or facts(window.body).gapless):
        return None  # The body skips ahead by itself, so the window's own bound on the start says nothing.
    piece, *others = window.fuser.pieces(window.body, Site("start", limit=window.limit))
    if others or _looks_within_window(piece.core, window.limit):
        return None
    shortest, longest = width(piece.core)
    if window.least + shortest > furthest:
        return [Piece(rx.EMPTY, rx.FAIL)]
    if window.most is not None and window.most + longest <= furthest:
        return window.pieces()
    if shortest == longest:
        return replace(window, most=furthest - shortest).pieces()
    if window.most == window.least and (run := _shortened(piece.core, furthest - window.least)):
        if is_at_start:
            return [Piece(rx.EMPTY, rx.seq(window.start_test, run, window.end_test))]
        return [Piece(gap(window.least, window.least), rx.seq(window.near_end, run, window.end_test))]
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


def _with_noted_end(window: Placement, furthest: int) -> list[Piece]:
    """The text that is left after the range must still be left after the match."""
    name = window.fuser.helper_group()
    note = rx.look(rx.seq(rx.loop(rx.ANY, 0, furthest), rx.Group(rx.loop(rx.ANY, 0, None), name)))
    still_left = rx.look(rx.seq(rx.loop(rx.ANY, 0, None, lazy=True), rx.Backref(name), rx.END))
    pieces = replace(window, limit=rx.seq(window.limit, still_left)).pieces()
    if window.site.cursor == "origin":
        return [piece.after(note) for piece in pieces]
    noted = deferred(Deferred(note=note), window.site, _VARIES)
    return [replace(piece, core=rx.seq(noted, piece.core)) for piece in pieces]
