"""A whole program as one regex."""

from __future__ import annotations

from beryl_transpile.diagnostics import Span
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Piece, Site
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import width


def searching_form(root: plan.Node, *, running: bool) -> rx.Node:
    """A regex whose own search, leftmost first, finds the program's match. Raises `NoRegex`."""
    piece = Fuser(running=running).one(root, Site("start", at_top=True))
    if piece.start != "known" or piece.skip != rx.EMPTY:
        raise NoRegex("a start that depends on where the search began")
    return piece.core


def anchored_pieces(root: plan.Node, *, running: bool) -> list[Piece]:
    """The program's alternatives from the origin, each with its start. Raises `NoRegex`."""
    pieces = Fuser(running=running).pieces(root, Site(at_top=True, needs_start=True, is_last=not running))
    if any(piece.start == "unknown" for piece in pieces):
        raise NoRegex("a start that varies from solution to solution", first_span(root))
    return pieces


def anchored_form(root: plan.Node, *, running: bool) -> rx.Node:
    """A regex to try at the origin alone; `rx.Keep` marks where the match starts. Raises `NoRegex`."""
    return with_starts_kept(anchored_pieces(root, running=running))


def with_starts_kept(pieces: list[Piece]) -> rx.Node:
    return rx.alt(*map(_kept, pieces))


def _kept(piece: Piece) -> rx.Node:
    return piece.whole if width(piece.skip).most == 0 else rx.seq(piece.skip, rx.Keep(), piece.core)


def first_span(root: plan.Node) -> Span | None:
    return next(
        (node.source.span for node in plan.walk(root) if isinstance(node, plan.Instruction) and node.source), None
    )
