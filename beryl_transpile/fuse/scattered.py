r"""A scattered ER as regex. Each repetition is the leftmost in what remains, and is never moved.

REPEAT 2+ of a        a(?:[^a]*+a)+            REPEAT 2+ of ab        ab(?>.*?ab)+
"""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.check import model
from beryl_transpile.fuse.pieces import AMONG_ALTERNATIVES, ONLY_TESTS, Fusing, Piece, Site, gap, joined
from beryl_transpile.fuse.searches import Deferred, deferred
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts, locates_itself
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex, absent, constant_counts, present, unmarked
from beryl_transpile.rx.marks import has_captures
from beryl_transpile.rx.measures import bare, kinds_in, width


def fuse_scattered(node: plan.Scattered, site: Site, fuser: Fusing) -> list[Piece]:
    if isinstance(node.counts, model.OneOf):
        raise NoRegex("a REPEAT set")
    least, most = constant_counts(node.counts)
    some = _Repetitions(node, site, fuser, max(least, 1), most).pieces() if most != 0 else []
    nothing = [ONLY_TESTS] * (least == 0)
    return nothing + some if node.shortest else some + nothing


class _Repetitions:
    """The solutions with at least one repetition. `onward` finds one, and `another` does so for good."""

    def __init__(self, node: plan.Scattered, site: Site, fuser: Fusing, least: int, most: int | None) -> None:
        self.node, self.site, self.fuser, self.least, self.most = node, site, fuser, least, most
        search = node.body
        assert isinstance(search, plan.Search)
        self.slides = facts(search).sliding and not fuser.running
        sought = search.body if locates_itself(search.body) and not self.slides else search
        self.firsts = fuser.repeated(sought, replace(site.onward, needs_start=site.needs_start))
        self.onward = joined(self.firsts)
        if node.anchored or (site.at_top and site.cursor == "origin" and not (self.slides or fuser.running)):
            inside = replace(site.onward, at_top=site.at_top and not fuser.running, needs_start=site.needs_start)
            self.firsts = fuser.repeated(search.body if node.anchored else sought, inside)
        is_plain = self.onward.skip == gap(0, None) and site.limit == rx.EMPTY
        single = rx.single_char(bare(self.onward.core)) if is_plain else None
        self.passed = single and rx.Gap(rx.atomic(rx.loop(rx.chars(~single), 0, None)))
        self.another = rx.seq(self.passed, self.onward.core) if self.passed else self._for_good(self.onward.whole)

    def pieces(self) -> list[Piece]:
        first, site = joined(self.firsts), self.site
        if self.fuser.running and (first.start == "unknown" or rx.Mark in kinds_in(first.skip)):
            raise NoRegex("a scattered ER whose body starts at varying places")
        if self.fuser.running and not self.passed:
            raise NoRegex("a scattered ER, whose repetitions are searched for one by one")
        if site.cursor == "start":
            return [self._at_start(first)]
        if not (self.fuser.running or site.needs_start or self.node.anchored):
            return [Piece(rx.EMPTY, self._as_one(self._others(0)), "unknown")]
        pieces: list[Piece] = []
        none_earlier: rx.Node = rx.EMPTY
        for first in self.firsts:
            if first.start == "unknown":
                raise NoRegex("a scattered ER whose body starts at varying places")
            pieces.append(Piece(rx.seq(none_earlier, self._to_start(first)), self._from_start(first)))
            if len(self.firsts) > 1:
                none_earlier = rx.seq(none_earlier, absent(rx.seq(first.whole, site.limit)))
        return pieces

    def _at_start(self, first: Piece) -> Piece:
        """A search has put the cursor here, so the first repetition is one only if there is none before it."""
        if not self.slides or self.node.anchored:
            raise NoRegex(AMONG_ALTERNATIVES)
        request = Deferred(earlier=unmarked(rx.seq(first.core, self.site.limit)))
        return Piece(rx.EMPTY, rx.seq(deferred(request, self.site, AMONG_ALTERNATIVES), self._from_start(first)))

    def _to_start(self, first: Piece) -> rx.Node:
        if first.skip == rx.EMPTY:
            return first.skip
        # A later start can do no better: one repetition is enough, or of one length the leftmost leave most room.
        if self.site.is_last and (self.least == 1 or (self.slides and width(first.core).is_fixed)):
            return first.skip
        if self.passed and not self.node.anchored:
            return self.passed
        return rx.atomic(rx.seq(first.skip, self._ahead(first)))

    def _ahead(self, first: Piece) -> rx.Node:
        return present(rx.seq(first.core, self.site.limit))

    def _from_start(self, first: Piece) -> rx.Node:
        once = self._for_good(first.core)
        if self.fuser.running or self.most == 1 or not has_captures(first.core):
            return self._as_one(rx.seq(once, self._others(1)))
        # A capture must be one group, so no path may go through two copies of it unless the second is sure to be set.
        if self.slides and (self.least == 1 or _may_skip_a_capture(first.core)):
            return self._as_one(rx.seq(self._ahead(first), self._others(0)))
        more = rx.loop(self.another, max(1, self.least - 1), self.most and self.most - 1, self.node.shortest)
        options = [rx.seq(once, more), *[once] * (self.least == 1)]
        return self._as_one(rx.alt(*(reversed(options) if self.node.shortest else options)))

    def _others(self, done: int) -> rx.Node:
        return rx.loop(self.another, self.least - done, self.most and self.most - done, self.node.shortest)

    def _for_good(self, repetition: rx.Node) -> rx.Node:
        return rx.atomic(rx.seq(repetition, self.site.limit))

    def _as_one(self, repetitions: rx.Node) -> rx.Node:
        return rx.atomic(repetitions) if self.node.once else repetitions


def _may_skip_a_capture(pattern: rx.Node) -> bool:
    optional = (node for node in rx.walk(pattern) if isinstance(node, rx.Alt | rx.IfSet | rx.Loop))
    return any(has_captures(node) for node in optional if not (isinstance(node, rx.Loop) and node.least))
