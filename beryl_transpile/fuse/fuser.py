"""A plan to the regex with the same solutions in the same order, where there is one.

1 : ER : {{ REPEAT 1 3; }} {{ 1 : EC : !d ;; }} ;; & 2 : EX {FENCE 1;} : . ;;      [0-9]{1,3}\\.(?=.)
"""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from beryl_transpile.caching import kept_for_each
from beryl_transpile.fuse.context import fuse_dictionary, fuse_in_context
from beryl_transpile.fuse.growth import Growth
from beryl_transpile.fuse.pieces import AMONG_ALTERNATIVES, ONLY_TESTS, Piece, Site, gap, joined
from beryl_transpile.fuse.ranges import fuse_window
from beryl_transpile.fuse.scattered import fuse_scattered
from beryl_transpile.fuse.searches import Deferred, deferred, searched
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts, is_opaque_use
from beryl_transpile.plan.templates import AFTER_LINE_END, LINE_START
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.guards import NoRegex, absent, clipped, constant_counts, non_empty, present, unmarked
from beryl_transpile.rx.marks import Marked
from beryl_transpile.rx.measures import items_of, kinds_in, rewrite_kinds, width
from beryl_transpile.rx.references import with_bound_references, without_unread_numbers

# The groups that note where a RANGE ends are numbered above any that an embedded regex has.
_FIRST_HELPER_GROUP = 1_000_000

_NEVER_REGEX = {
    plan.VariableText: "a variable as the pattern",
    plan.Fuzzy: "FUZZY",
    plan.Balanced: "BALANCED",
    plan.Json: "a `json` field",
    plan.Call: "a definition that recurses or is too large to copy",
    plan.Unordered: "an unordered AND",
    plan.AsMany: "an as-many group",
}
_DEFERRABLE = plan.TestsFirst | plan.Not | plan.Scattered | plan.Nothing


class Fuser:
    """`running`: the regex is to be run, not shown. It then leaves out what combinators do faster."""

    def __init__(self, *, running: bool) -> None:
        self.running = running
        self._helper_groups = count(_FIRST_HELPER_GROUP)
        self._growth = Growth(running)

    def helper_group(self) -> str:
        return str(next(self._helper_groups))

    def one(self, node: plan.Node, site: Site) -> Piece:
        return joined(self.pieces(node, site))

    def pieces(self, node: plan.Node, site: Site) -> list[Piece]:
        """The node's alternatives, in order. Raises `NoRegex`."""
        began = self._growth.enter(node)
        pieces = self._pieces(node, site)
        self._growth.leave(node, began, pieces)
        return pieces

    def repeated(self, body: plan.Node, site: Site) -> list[Piece]:
        """The alternatives of one repetition, whose backreferences must not see the groups of the one before."""
        for part in () if facts(body).pure else plan.walk(body):
            if isinstance(part, plan.Leaf) and not facts(part).pure:
                if self.running:
                    raise NoRegex("a backreference inside a repetition")
                with_bound_references(part.pattern, unset_fails=False)
        return self.pieces(body, site)

    def _pieces(self, node: plan.Node, site: Site) -> list[Piece]:
        match node:
            case plan.Leaf():
                return [Piece(rx.EMPTY, self._leaf(node.pattern, site))]
            case plan.Dictionary():
                return [Piece(rx.EMPTY, fuse_dictionary(node, site, self))]
            case plan.InContext():
                return fuse_in_context(node, site, self)
            case plan.LineStart():
                return [Piece(rx.EMPTY, self._line_start(node, site))]
            case plan.Instruction():
                return self._instruction(node, site)
            case plan.Chain():
                return self._chain(node.members, site)
            case plan.Or():
                return self._or(node, site)
            case plan.Window():
                return fuse_window(node, site, self)
            case plan.Search():
                return self._search(node, site)
            case plan.Repeat():
                return [Piece(rx.EMPTY, self._repeat(node, site))]
            case plan.Consuming():
                inside = replace(site, is_last=False)
                solid = [piece for piece in self.pieces(node.body, inside) if piece.start != "none"]
                return [replace(piece, core=self._non_empty(piece.core)) for piece in solid]
            case plan.Not() if not node.only_tests:
                return [Piece(rx.EMPTY, absent(rx.seq(self.one(node.body, site.onward).whole, site.limit)))]
            case plan.Conditional() if not node.searching:
                cores = [piece.whole for piece in self._branches(node, site.onward)]
                return [self._choice([Piece(rx.EMPTY, core) for core in cores])]
            case plan.Atomic() if (piece := self.one(node.body, site)).skip == rx.EMPTY:
                return [replace(piece, core=rx.atomic(rx.seq(piece.core, site.limit)))]
            case plan.RepeatSet():
                return [Piece(rx.EMPTY, self._repeat_set(node, site))]
        if type(node) in _NEVER_REGEX:
            span = node.source.span if isinstance(node, plan.AsMany) else getattr(node, "span", None)
            raise NoRegex(_NEVER_REGEX[type(node)], span)
        if isinstance(node, plan.OncePerStart | plan.Atomic):
            self.pieces(node.body, site)
            raise NoRegex("a limit of one solution for each start")
        if site.cursor == "start" and not (site.defers and isinstance(node, _DEFERRABLE)):
            raise NoRegex(AMONG_ALTERNATIVES)
        return self._from_origin(node, site)

    def _from_origin(self, node: plan.Node, site: Site) -> list[Piece]:
        match node:
            case plan.TestsFirst():
                pieces = self.pieces(node.body, site)
                return _tests_first(pieces, site) if site.cursor == "start" else pieces
            case plan.Not():
                origin = Site(at_top=site.at_top, limit=site.limit)
                test = absent(rx.seq(self.one(node.body, origin).whole, site.limit))
                if site.cursor == "start":
                    test = deferred(Deferred(test=test), site, AMONG_ALTERNATIVES)
                return [ONLY_TESTS.after(test)]
            case plan.Scattered():
                return fuse_scattered(node, site, self)
            case plan.Either() | plan.Conditional() if self.running:
                raise NoRegex("a loose OR or EN, whose parts are searched for one by one", getattr(node, "span", None))
            case plan.Either():
                return [piece for member in node.members for piece in self.pieces(member, site)]
            case plan.Conditional():
                return self._branches(node, site)
        assert isinstance(node, plan.Nothing)
        return [ONLY_TESTS]

    def _leaf(self, pattern: rx.Node, site: Site) -> rx.Node:
        kinds = kinds_in(pattern)
        if rx.Fuzzy in kinds or rx.Longest in kinds:
            raise NoRegex("fuzzy matching" if rx.Fuzzy in kinds else "a longest-match regex")
        if self.running and kinds & {rx.Backref, rx.IfSet}:
            raise NoRegex("a backreference")
        return clipped(pattern if self.running else without_unread_numbers(pattern), site.limit)

    def _line_start(self, node: plan.LineStart, site: Site) -> rx.Node:
        if site.cursor == "origin":
            return rx.EMPTY
        starts_line = LINE_START if node.minds_crlf else AFTER_LINE_END
        if site.at_top:
            # A regex that is only shown is searched for from the subject's start, which starts a line.
            return rx.alt(rx.Distance(0, 0), starts_line) if self.running else starts_line
        reason = "a template that opens with a bare field, in a search that starts inside the subject"
        return rx.alt(deferred(Deferred(most=0), site, reason), starts_line)

    def _non_empty(self, pattern: rx.Node) -> rx.Node:
        try:
            return non_empty(pattern)
        except NoRegex:
            if self.running or rx.Gap in kinds_in(pattern):
                raise
        # The text that is left must no longer be the same.
        name = self.helper_group()
        note = rx.look(rx.Group(rx.loop(rx.ANY, 0, None), name))
        return rx.seq(note, pattern, rx.look(rx.seq(rx.Backref(name), rx.END), negated=True))

    def _instruction(self, node: plan.Instruction, site: Site) -> list[Piece]:
        source = node.source
        captures = [capture for capture in (source.captures if source else ()) if self.running or capture.sigil == "%"]
        try:
            if source and source.script:
                raise NoRegex("a script")
            if self.running and node.kind in ("list", "symbol"):
                raise NoRegex("symbols in braces, which are searched for one by one")
            if self.running and node.kind in ("items", "item"):
                raise NoRegex("a list whose items can hold its separator")
            inside = replace(site, needs_start=True) if captures else site
            is_shared = self.running and source and is_opaque_use(source, node.body)
            pieces = _definition(node.body, inside) if is_shared else self.pieces(node.body, inside)
            for capture in captures:
                if capture.sigil == "$":
                    raise NoRegex("a $ capture")
                if any(piece.start == "unknown" for piece in pieces):
                    raise NoRegex(f"the capture {capture.sigil}{capture.name} of a part whose start varies")
        except NoRegex as refusal:
            refusal.span = refusal.span or (source.span if source else None)
            raise
        part = Marked(node.kind, source)
        return [replace(piece, core=_marked(piece.core, part)) for piece in pieces]

    def _chain(self, members: tuple[plan.Node, ...], site: Site) -> list[Piece]:
        skips: list[rx.Node] = []
        for index, member in enumerate(members):
            later = members[index + 1 :]
            heads = self.pieces(member, replace(site, is_last=False) if later else site)
            if (head := joined(heads)).start == "none":
                skips.append(head.whole)
                continue
            # Alternatives that start differently each get a copy of what follows.
            heads = heads if head.start == "unknown" and self._keeps_apart(site) else [head]
            rest = rx.seq(*(self.one(each, site.onward).whole for each in later))
            pieces: list[Piece] = []
            for head in heads:
                if head.start == "none":
                    pieces += [piece.after(head.whole) for piece in self._chain(later, site)]
                else:
                    pieces.append(replace(head, core=rx.seq(head.core, rest)))
            return [piece.after(rx.seq(*skips)) for piece in pieces]
        return [ONLY_TESTS.after(rx.seq(*skips))]

    def _keeps_apart(self, site: Site) -> bool:
        return not self.running and (site.needs_start or site.cursor == "start")

    def _or(self, node: plan.Or, site: Site) -> list[Piece]:
        members = [self.pieces(member, site) for member in node.members]
        choice = self._choice([joined(pieces) for pieces in members])
        if choice.start == "unknown" and self._keeps_apart(site):
            return [piece for pieces in members for piece in pieces]
        return [choice]

    def _choice(self, options: list[Piece]) -> Piece:
        marked = [Piece(rx.EMPTY, _marked(option.whole, Marked("option"))) for option in options]
        core = _marked(joined(marked).core, Marked("choice"))
        start = joined(options).start
        return Piece(core, rx.EMPTY, start) if start == "none" else Piece(rx.EMPTY, core, start)

    def _search(self, node: plan.Search, site: Site) -> list[Piece]:
        if node.once:
            raise NoRegex("a limit of one solution for each start")
        if site.cursor == "start":
            return self.pieces(node.body, site)
        if self.running or facts(node).sliding:
            return [self.one(node.body, replace(site, cursor="start", defers=False)).after(gap(0, None))]
        return searched(self.pieces(node.body, replace(site, cursor="start", defers=True)))

    def _repeat(self, node: plan.Repeat, site: Site) -> rx.Node:
        least, most = constant_counts(node.counts)
        loop = rx.loop(joined(self.repeated(node.body, site.onward)).whole, least, most, node.shortest)
        return rx.atomic(rx.seq(loop, site.limit)) if node.atomic else loop

    def _repeat_set(self, node: plan.RepeatSet, site: Site) -> rx.Node:
        counts = [times for times in node.counts.counts if isinstance(times, int)]
        if not self.running or site.cursor == "start" or len(counts) < len(node.counts.counts):
            raise NoRegex("a REPEAT set")
        once = rx.atomic(rx.seq(joined(self.repeated(node.body, site.onward)).whole, site.limit))
        whole_run = rx.seq(rx.alt(*(rx.loop(once, times, times) for times in sorted(counts))), absent(once))
        return rx.seq(present(whole_run), rx.atomic(rx.loop(once, min(counts), max(counts))))

    def _branches(self, node: plan.Conditional, site: Site) -> list[Piece]:
        pieces: list[Piece] = []
        none_held: list[rx.Node] = []
        for condition, body in node.branches:
            holds = rx.EMPTY if condition is None else self._truth(condition, site)
            pieces += [piece.after(rx.seq(*none_held, holds)) for piece in self.pieces(body, site)]
            none_held.append(_negated(holds))
        return pieces

    def _truth(self, node: plan.Node, site: Site) -> rx.Node:
        assert isinstance(node, plan.Truth)
        if node.variable is not None or (node.note is not None and self.running):
            raise NoRegex("a variable in a condition")
        if node.operator in ("holds", "earlier"):
            (member,) = node.members
            if not isinstance(member, plan.Search):
                return self.one(member, site).whole
            if self.running:
                raise NoRegex("LOOKFORWARD or LOOKBACKWARD, whose text is searched for only once")
            if node.operator == "holds":
                return present(rx.seq(self.one(member, site).whole, site.limit))
            text = unmarked(self.one(member.body, Site()).whole)
            return rx.FAIL if site.at_top else rx.look(rx.seq(text, rx.loop(rx.ANY, 0, None)), behind=True)
        tests = [self._truth(member, site) for member in node.members]
        if node.operator == "not":
            return _negated(tests[0])
        return rx.seq(*tests) if node.operator in ("true", "and") else rx.atomic(rx.alt(*tests))


@kept_for_each
def _definition(body: plan.Node, site: Site) -> list[Piece]:
    """Fused once and without marks, so that every use shares the nodes, and all that is worked out about them."""

    def plain(pattern: rx.Node) -> rx.Node:
        return rewrite_kinds(pattern, {rx.Mark}, lambda node: node.body if isinstance(node, rx.Mark) else node)

    return [Piece(plain(each.skip), plain(each.core), each.start) for each in Fuser(running=True).pieces(body, site)]


def _marked(pattern: rx.Node, part: Marked) -> rx.Node:
    head, *rest = items_of(pattern) or (rx.EMPTY,)
    if isinstance(head, rx.Alt) and head.options[:1] == (rx.Distance(0, 0),) and not width(head).most:
        # The test of where a template may start stays in front, where the search can take it over.
        return rx.seq(head, _marked(rx.seq(*rest), part))
    return pattern if pattern == rx.FAIL else rx.Mark(pattern, part)


def _negated(test: rx.Node) -> rx.Node:
    return replace(test, negated=not test.negated) if isinstance(test, rx.Look) else absent(test)


def _tests_first(pieces: list[Piece], site: Site) -> list[Piece]:
    """At the origin the pieces come as they are; at any later start, those that only test rank before the others."""
    ranked = sorted(pieces, key=lambda piece: piece.start != "none")
    if ranked == pieces:
        return pieces
    at_origin = deferred(Deferred(most=0), site, AMONG_ALTERNATIVES)
    later = deferred(Deferred(least=1), site, AMONG_ALTERNATIVES)
    return [piece.after(at_origin) for piece in pieces] + [piece.after(later) for piece in ranked]
