"""A plan to the regex with the same solutions in the same order, where there is one.

1 : ER : {{ REPEAT 1 3; }} {{ 1 : EC : !d ;; }} ;; & 2 : EX {FENCE 1;} : . ;;      [0-9]{1,3}\\.(?=.)
"""

from __future__ import annotations

from dataclasses import replace

from beryl_transpile.check import model
from beryl_transpile.ir import plan, rx
from beryl_transpile.ir.facts import amounts_of, facts, is_constant, locates_itself
from beryl_transpile.ir.fuse_windows import fuse_window
from beryl_transpile.ir.guards import NoRegex, absent, clipped, non_empty, present, unmarked
from beryl_transpile.ir.measures import bare, kinds_in
from beryl_transpile.ir.pieces import Part, Piece, Site, gap, joined
from beryl_transpile.ir.references import without_unread_numbers

_NEVER_REGEX = {
    plan.VariableText: "a variable as the pattern",
    plan.Fuzzy: "FUZZY",
    plan.Balanced: "BALANCED",
    plan.Call: "a definition that recurses or is too large to copy",
    plan.Unordered: "an unordered AND",
    plan.AsMany: "an as-many group",
}


class Fuser:
    """`running`: the regex is to be run, not shown. It then leaves out what combinators do faster."""

    def __init__(self, *, running: bool) -> None:
        self.running = running

    def one(self, node: plan.Node, site: Site) -> Piece:
        return joined(self.pieces(node, site))

    def pieces(self, node: plan.Node, site: Site) -> list[Piece]:
        """The node's alternatives, in order. Raises `NoRegex`."""
        match node:
            case plan.Leaf():
                return [Piece(rx.EMPTY, self._leaf(node.pattern, site))]
            case plan.Instruction():
                return self._instruction(node, site)
            case plan.Chain():
                return [self._chain(node, site)]
            case plan.Or():
                return [self._choice([self.one(member, site) for member in node.members])]
            case plan.Window():
                return fuse_window(node, site, self.pieces, running=self.running)
            case plan.Search():
                return [self._search(node, site)]
            case plan.Repeat():
                return [Piece(rx.EMPTY, self._repeat(node, site))]
            case plan.Consuming():
                solid = [piece for piece in self.pieces(node.body, site) if piece.start != "none"]
                return [replace(piece, core=non_empty(piece.core)) for piece in solid]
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
        if site.cursor == "start":
            raise NoRegex("a part that starts from where its search began, among alternatives")
        return self._from_origin(node, site)

    def _from_origin(self, node: plan.Node, site: Site) -> list[Piece]:
        match node:
            case plan.TestsFirst():
                return self.pieces(node.body, site)
            case plan.Not():
                return [Piece(absent(rx.seq(self.one(node.body, site).whole, site.limit)), rx.EMPTY, "none")]
            case plan.Scattered():
                return self._scattered(node, site)
            case plan.Either() | plan.Conditional() if self.running:
                raise NoRegex("a loose OR or EN, whose parts are searched for one by one", getattr(node, "span", None))
            case plan.Either():
                return [piece for member in node.members for piece in self.pieces(member, site)]
            case plan.Conditional():
                return self._branches(node, site)
        assert isinstance(node, plan.Nothing)
        return [Piece(rx.EMPTY, rx.EMPTY, "none")]

    def _leaf(self, pattern: rx.Node, site: Site) -> rx.Node:
        kinds = kinds_in(pattern)
        if rx.Fuzzy in kinds or rx.Longest in kinds:
            raise NoRegex("fuzzy matching" if rx.Fuzzy in kinds else "a longest-match regex")
        if self.running and kinds & {rx.Backref, rx.IfSet}:
            raise NoRegex("a backreference")
        return clipped(pattern if self.running else without_unread_numbers(pattern), site.limit)

    def _instruction(self, node: plan.Instruction, site: Site) -> list[Piece]:
        source = node.source
        try:
            if source and source.script:
                raise NoRegex("a script")
            if self.running and node.kind in ("list", "symbol"):
                raise NoRegex("symbols in braces, which are searched for one by one")
            pieces = self.pieces(node.body, site)
            for capture in source.captures if source else ():
                if self.running and capture.sigil == "$":
                    raise NoRegex("a $ capture")
                if any(piece.start == "unknown" for piece in pieces):
                    raise NoRegex(f"the capture {capture.sigil}{capture.name} of a part whose start varies")
        except NoRegex as refusal:
            refusal.span = refusal.span or (source.span if source else None)
            raise
        part = Part(node.kind, source)
        return [replace(piece, core=_marked(piece.core, part)) for piece in pieces]

    def _chain(self, node: plan.Chain, site: Site) -> Piece:
        skips: list[rx.Node] = []
        for index, member in enumerate(node.members):
            head = self.one(member, site)
            if head.start != "none":
                rest = (self.one(later, site.onward).whole for later in node.members[index + 1 :])
                return Piece(rx.seq(*skips, head.skip), rx.seq(head.core, *rest), head.start)
            skips.append(head.whole)
        return Piece(rx.seq(*skips), rx.EMPTY, "none")

    def _choice(self, options: list[Piece]) -> Piece:
        marked = [Piece(rx.EMPTY, _marked(option.whole, Part("option"))) for option in options]
        core = _marked(joined(marked).core, Part("choice"))
        start = joined(options).start
        return Piece(core, rx.EMPTY, start) if start == "none" else Piece(rx.EMPTY, core, start)

    def _search(self, node: plan.Search, site: Site) -> Piece:
        if node.once:
            raise NoRegex("a limit of one solution for each start")
        found = self.one(node.body, replace(site, cursor="start"))
        return found if site.cursor == "start" else found.after(gap(0, None))

    def _repeat(self, node: plan.Repeat, site: Site) -> rx.Node:
        least, most = _constant_counts(node.counts)
        loop = rx.loop(self._repeated(node.body, site.onward).whole, least, most, node.shortest)
        return rx.atomic(rx.seq(loop, site.limit)) if node.atomic else loop

    def _repeated(self, body: plan.Node, site: Site) -> Piece:
        if any(isinstance(part, plan.Leaf) and not facts(part).pure for part in plan.walk(body)):
            raise NoRegex("a backreference inside a repetition")
        return self.one(body, site)

    def _repeat_set(self, node: plan.RepeatSet, site: Site) -> rx.Node:
        counts = [count for count in node.counts.counts if isinstance(count, int)]
        if not self.running or site.cursor == "start" or len(counts) < len(node.counts.counts):
            raise NoRegex("a REPEAT set")
        once = rx.atomic(rx.seq(self._repeated(node.body, site.onward).whole, site.limit))
        whole_run = rx.seq(rx.alt(*(rx.loop(once, count, count) for count in sorted(counts))), absent(once))
        return rx.seq(present(whole_run), rx.atomic(rx.loop(once, min(counts), max(counts))))

    def _scattered(self, node: plan.Scattered, site: Site) -> list[Piece]:
        if isinstance(node.counts, model.OneOf):
            raise NoRegex("a REPEAT set")
        assert isinstance(node.body, plan.Search)
        least, most = _constant_counts(node.counts)
        onward = self._next_repetition(node.body, site.onward)
        first = self._repeated(node.body.body, site.onward) if node.anchored else onward
        if first.start == "unknown" or (self.running and rx.Mark in kinds_in(first.skip)):
            raise NoRegex("a scattered ER whose body starts at varying places")
        single = rx.single_char(bare(onward.core)) if onward.skip == gap(0, None) and site.limit == rx.EMPTY else None
        if single is None and self.running:
            raise NoRegex("a scattered ER, whose repetitions are searched for one by one")
        core = rx.seq(first.core, site.limit)
        if single is None:
            skip = rx.atomic(rx.seq(first.skip, present(core))) if first.skip != rx.EMPTY else rx.EMPTY
            another = rx.atomic(rx.seq(onward.whole, site.limit))
        else:
            passed = rx.Gap(rx.atomic(rx.loop(rx.chars(~single), 0, None)))
            skip, another = first.skip if node.anchored else passed, rx.seq(passed, onward.core)
        some = rx.seq(rx.atomic(core), rx.loop(another, max(0, least - 1), most and most - 1, node.shortest))
        pieces = [Piece(skip, rx.atomic(some) if node.once else some)] if most != 0 else []
        nothing = [Piece(rx.EMPTY, rx.EMPTY, "none")] if least == 0 else []
        return nothing + pieces if node.shortest else pieces + nothing

    def _next_repetition(self, search: plan.Search, site: Site) -> Piece:
        return self._repeated(search.body if locates_itself(search.body) else search, site)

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


def _marked(pattern: rx.Node, part: Part) -> rx.Node:
    return pattern if pattern == rx.FAIL else rx.Mark(pattern, part)


def _negated(test: rx.Node) -> rx.Node:
    return replace(test, negated=not test.negated) if isinstance(test, rx.Look) else absent(test)


def _constant_counts(counts: model.Between) -> tuple[int, int | None]:
    if not is_constant(*amounts_of(counts)):
        raise NoRegex("a variable as a count")
    assert isinstance(counts.least, int) and isinstance(counts.most, int | None)
    return counts.least, counts.most
