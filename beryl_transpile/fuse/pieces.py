"""The terms in which a plan is fused: where the cursor stands, and a regex cut at the start of its solution."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol

from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx import nodes as rx

AMONG_ALTERNATIVES = "a part that starts from where its search began, among alternatives"


@dataclass(frozen=True)
class Site:
    """The cursor is at the "origin", or already at the "start" that a search is trying.

    `at_top`       the origin is where the whole search began
    `limit`        tests that the cursor is not past the window's end
    `needs_start`  the start of the solution is reported or captured
    `is_last`      nothing follows that could refuse the first solution
    `defers`       the search that put the cursor at the start takes `Deferred` requests
    """

    cursor: Literal["origin", "start"] = "origin"
    at_top: bool = False
    limit: rx.Node = rx.EMPTY
    needs_start: bool = False
    is_last: bool = False
    defers: bool = False

    @property
    def onward(self) -> Site:
        """The site of whatever is pinned after something else."""
        return Site(limit=self.limit)


@dataclass(frozen=True)
class Piece:
    """`skip` leads from the cursor to the start of the solution, and `core` from there to its end.

    A solution that only tests has an empty `skip` or one of lookarounds. Where solutions of both kinds, or with
    different skips, had to be joined, the start is "unknown".
    """

    skip: rx.Node
    core: rx.Node
    start: Literal["known", "none", "unknown"] = "known"

    @property
    def whole(self) -> rx.Node:
        return rx.seq(self.skip, self.core)

    def after(self, skip: rx.Node) -> Piece:
        return replace(self, skip=rx.seq(skip, self.skip))


ONLY_TESTS = Piece(rx.EMPTY, rx.EMPTY, "none")


class Fusing(Protocol):
    """The fuser, as the modules for single constructs see it."""

    running: bool

    def pieces(self, node: plan.Node, site: Site) -> list[Piece]: ...

    def repeated(self, body: plan.Node, site: Site) -> list[Piece]: ...

    def helper_group(self) -> str: ...


def joined(pieces: Sequence[Piece]) -> Piece:
    """Alternatives as one piece."""
    if len(pieces) == 1:
        return pieces[0]
    whole = rx.alt(*(piece.whole for piece in pieces))
    if all(piece.start == "none" for piece in pieces):
        return Piece(whole, rx.EMPTY, "none")
    is_known = all(piece.start == "known" and piece.skip == rx.EMPTY for piece in pieces)
    return Piece(rx.EMPTY, whole, "known" if is_known else "unknown")


def gap(least: int, most: int | None) -> rx.Node:
    """Passes over as few characters as it can."""
    skipped = rx.loop(rx.ANY, least, most, lazy=True)
    return skipped if skipped == rx.EMPTY else rx.Gap(skipped)
