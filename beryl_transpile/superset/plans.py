"""A plan to a regex that has all its solutions, and perhaps more. Each part that fuses exactly is left as it is.

{ A B }  →  (?=.*?A)(?=.*?B).*?   or   .*?(?:A.*?B|B.*?A).*?          A : || … reject; ||  →  A
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from beryl_transpile.check import model
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site, gap
from beryl_transpile.fuse.whole_regex import first_span
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import amounts_of, facts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.flavors.catalog import POSTGRES, Flavor
from beryl_transpile.rx.guards import NoRegex, unmarked
from beryl_transpile.rx.marks import Marked, has_captures
from beryl_transpile.rx.measures import always_consumes, items_of, kinds_in, width
from beryl_transpile.superset.near import dictionary_pattern, near_pattern
from beryl_transpile.superset.notes import Notes

_ANYTHING = gap(0, None)
_MOST_PERMUTED = 3
_MOST_CALLS = 50
_LEFT_OUT = {
    plan.Atomic: "a limit of one solution for each start",
    plan.OncePerStart: "a limit of one solution for each start",
    plan.Not: "a negation",
    plan.LineStart: "the start of a line",
    plan.VariableText: "a variable as the pattern",
    plan.Dictionary: "the exact entries of a dictionary or a long list",
    plan.InContext: "WORDS or context",
    plan.Json: "a `json` field",
    plan.Fuzzy: "FUZZY",
    plan.Balanced: "BALANCED",
    plan.Json: "what is inside JSON's brackets",
    plan.Unordered: "an unordered AND",
    plan.AsMany: "an as-many group",
    plan.Conditional: "a condition",
    plan.RepeatSet: "a REPEAT set",
    plan.Scattered: "where a scattered ER's repetitions stand",
    plan.Window: "a window",
}


@dataclass(frozen=True)
class _Where:
    """`sought`   a search has put the cursor at the solution's start, and the origin is somewhere before it
    `clipped`  a window ends before the subject does, at a place that the regex does not know
    `in_line`  the subject is one line of the text
    `is_last`  nothing follows, so it does not matter where the solution ends
    """

    sought: bool = False
    clipped: bool = False
    in_line: bool = False
    is_last: bool = False
    calls: tuple[model.Name, ...] = ()

    @property
    def onward(self) -> _Where:
        return replace(self, sought=False, is_last=False)


class Approximation:
    """Each pattern that it gives starts at the origin."""

    def __init__(self, lowered: plan.Lowered, flavor: Flavor, notes: Notes) -> None:
        self.lowered, self.flavor, self.notes = lowered, flavor, notes
        self._fuser = Fuser(running=False)
        self._calls = 0

    def of_program(self, root: plan.Node) -> rx.Node:
        return self._pattern(root, _Where(is_last=True))

    def of_formula(self, formula: model.Formula | model.Name, in_line: bool = False) -> rx.Node:
        """What a text must hold if the formula is to be true of it."""
        self._calls += 1
        if not isinstance(formula, model.Formula):
            if formula in self.lowered.rules:
                where = _Where(clipped=in_line, in_line=in_line, is_last=True)
                return unmarked(self._pattern(self.lowered.rules[formula], where))
            body = next(rule.body for rule in self.lowered.declared if rule.name == formula)
            assert isinstance(body, model.Formula)
            return self.of_formula(body, in_line) if self._calls < _MOST_CALLS else rx.EMPTY
        # A text with no lines meets every EVERYLINE.
        if formula.operator in ("not", "everyline") or not formula.at_least:
            return rx.EMPTY
        operands = [self.of_formula(each, in_line or formula.operator == "anyline") for each in formula.operands]
        if formula.operator == "anyline":
            return rx.seq(_ANYTHING, *operands)
        if formula.operator != "and":
            return rx.alt(*operands)
        if self.flavor.lookbehind:
            return rx.seq(*map(rx.look, operands))
        return max(operands, key=lambda operand: width(operand).least)

    def _pattern(self, node: plan.Node, where: _Where) -> rx.Node:
        if not where.clipped and (facts(node).sliding or not where.sought):
            try:
                return self._fuser.one(node, Site()).whole
            except NoRegex:
                pass
        if type(node) in _LEFT_OUT and not _only_holds_what_is_noted(node):
            span = node.source.span if isinstance(node, plan.AsMany) else getattr(node, "span", None)
            self.notes.add(_LEFT_OUT[type(node)], span or (first_span(node) if isinstance(node, plan.Window) else None))
        return self._loosened(node, where)

    def _loosened(self, node: plan.Node, where: _Where) -> rx.Node:
        match node:
            case plan.Instruction():
                return self._instruction(node, where)
            case plan.Chain():
                return self._chain(node.members, where)
            case plan.Or() | plan.Either():
                return rx.alt(*(self._pattern(member, where) for member in node.members))
            case plan.Conditional():
                inside = where if node.searching else replace(where, sought=False)
                return rx.alt(*(self._pattern(body, inside) for _, body in node.branches))
            case plan.Search():
                return rx.seq(_ANYTHING, self._pattern(node.body, replace(where, sought=True)))
            case plan.Window():
                return self._window(node, where)
            case plan.Atomic() | plan.OncePerStart() | plan.TestsFirst() | plan.Consuming() | plan.InContext():
                return self._pattern(node.body, where)
            case plan.Repeat() | plan.RepeatSet() | plan.Scattered():
                return self._repeated(node, where)
            case plan.Unordered():
                return self._unordered(node, where)
            case plan.AsMany():
                return self._as_many(node, where)
            case plan.Call() if node.name not in where.calls and self._calls < _MOST_CALLS:
                self._calls += 1
                return self._pattern(
                    self.lowered.definitions[node.name], replace(where, calls=(*where.calls, node.name))
                )
            case plan.Call():
                self.notes.add("a definition that recurses or is too large to copy")
                return _ANYTHING
        return self._leaf(node, where)

    def _leaf(self, node: plan.Node, where: _Where) -> rx.Node:
        match node:
            case plan.Leaf():
                return self._unclipped(node.pattern, where) if where.clipped else node.pattern
            case plan.Not() | plan.Nothing() | plan.LineStart() | plan.VariableText(beside=str()):
                return rx.EMPTY
            case plan.Fuzzy(model.Phrase(str(first), equivalence, edits, transpose)):
                words, after_gap = (first, *node.others), where.sought
                return rx.alt(
                    *(near_pattern(it, equivalence, edits, transpose=transpose, after_gap=after_gap) for it in words)
                )
            case plan.Dictionary():
                return dictionary_pattern(node.source, after_gap=where.sought)
            case plan.Json():
                inside = rx.loop(rx.ANY, 0, None, lazy=not where.is_last)
                return rx.seq(rx.chars(CharSet.of("[{")), inside, rx.chars(CharSet.of("]}")))
            case plan.VariableText() | plan.Fuzzy() | plan.Balanced():
                return rx.loop(rx.ANY, int(not isinstance(node, plan.VariableText)), None, lazy=True)
            case plan.Json():
                return rx.seq(rx.chars(CharSet.of("[{")), _ANYTHING, rx.chars(CharSet.of("]}")))
        self.notes.add("a part that no regex can say")
        return _ANYTHING

    def _unclipped(self, pattern: rx.Node, where: _Where) -> rx.Node:
        """Without all that depends on where the window, or the line, ends."""
        if isinstance(pattern, rx.Look | rx.Edge):
            is_lost = where.in_line or (isinstance(pattern, rx.Look) and pattern.windowed)
            return rx.EMPTY if is_lost else pattern
        if isinstance(pattern, rx.Atomic):
            return self._unclipped(pattern.body, where)
        return rx.rebuilt(pattern, [self._unclipped(child, where) for child in rx.children(pattern)])

    def _instruction(self, node: plan.Instruction, where: _Where) -> rx.Node:
        with self.notes.within(node.source):
            if node.source and node.source.script:
                self.notes.add("a script")
            items = list(items_of(self._pattern(node.body, where)))
        if items == [rx.FAIL]:
            return rx.FAIL
        # A capture starts where the instruction does, not where the search for it began.
        before = [items.pop(0)] if items and isinstance(items[0], rx.Gap) else []
        after = [items.pop()] if items and isinstance(items[-1], rx.Gap) else []
        return rx.seq(*before, rx.Mark(rx.seq(*items), Marked(node.kind, node.source)), *after)

    def _chain(self, members: Sequence[plan.Node], where: _Where) -> rx.Node:
        items = []
        for index, member in enumerate(members, 1):
            items.append(self._pattern(member, replace(where, is_last=where.is_last and index == len(members))))
            if where.sought and facts(member).starts:
                where = replace(where, sought=False)
            elif where.sought and index < len(members):
                items.append(_ANYTHING)  # It may only have tested, and then the next member does the searching.
        return rx.seq(*items)

    def _window(self, node: plan.Window, where: _Where) -> rx.Node:
        window = node.window
        clipped = where.clipped or window.range is not None or window.fence is not None
        body = self._pattern(node.body, replace(where, clipped=clipped))
        if not window.releases_pin:
            return body
        if where.sought or not facts(node.body).starts:
            return rx.seq(_ANYTHING, body)
        if isinstance(window.anchor, int) and window.anchor >= 0:
            return rx.seq(gap(window.anchor, window.anchor), body)
        return rx.seq(gap(window.offset if isinstance(window.offset, int) else 0, None), body)

    def _repeated(self, node: plan.Repeat | plan.RepeatSet | plan.Scattered, where: _Where) -> rx.Node:
        counts = amounts_of(node.counts)
        known = [count for count in counts if isinstance(count, int)]
        if any(isinstance(count, model.Variable) for count in counts):
            self.notes.add("a variable as a count")
        if isinstance(node, plan.Repeat) and node.atomic:
            self.notes.add("a part that gives nothing back")
        has_least = isinstance(counts[0], int) if isinstance(node.counts, model.Between) else len(known) == len(counts)
        least, most = min(known) if has_least else 0, max(known) if len(known) == len(counts) else None
        lazy = not isinstance(node, plan.RepeatSet) and node.shortest
        return rx.loop(self._pattern(node.body, where.onward), least, most, lazy)

    def _members(self, node: plan.Unordered | plan.AsMany, where: _Where) -> list[rx.Node]:
        """Each as it stands after a gap."""
        return [_after_gap(self._pattern(it, replace(where, sought=True, is_last=False))) for it in node.members]

    def _unordered(self, node: plan.Unordered, where: _Where) -> rx.Node:
        members = self._members(node, where)
        captures = any(map(has_captures, members))
        if self.flavor.lookbehind and not (captures and self.flavor is POSTGRES):
            return rx.seq(*(rx.look(rx.seq(_ANYTHING, member)) for member in members), _ANYTHING)
        solid = sorted(filter(_is_solid, members), key=lambda member: -width(member).least)
        if not solid:
            return rx.seq(_ANYTHING, max(members, key=lambda it: width(it).least)) if where.is_last else _ANYTHING
        # A name can stand only once. PostgreSQL has none, and keeps only the last repetition's groups.
        if any(map(has_captures, solid)) and self.flavor is not POSTGRES:
            return rx.seq(rx.loop(rx.seq(_ANYTHING, rx.alt(*solid)), len(solid), len(solid)), _ANYTHING)
        orders = permutations(solid[:_MOST_PERMUTED])
        options = (rx.seq(first, *(rx.seq(_ANYTHING, each) for each in others)) for first, *others in orders)
        return rx.seq(_ANYTHING, rx.alt(*options), _ANYTHING)

    def _as_many(self, node: plan.AsMany, where: _Where) -> rx.Node:
        members = self._members(node, where)
        if not node.source.at_least or not (where.is_last or all(map(_is_solid, members))):
            return _ANYTHING
        # Members may overlap, so only one is sure to be found. Those after it are looked for to set their groups.
        most = len(members) if any(map(has_captures, members)) else 1
        return rx.seq(rx.loop(rx.seq(_ANYTHING, rx.alt(*members)), 1, most), _ANYTHING)


def _only_holds_what_is_noted(node: plan.Node) -> bool:
    """A wrapper that loses nothing of its own."""
    if isinstance(node, plan.Window):
        return node.window in (model.Window(offset=0), model.Window(anchor=0))
    return isinstance(node, plan.Atomic | plan.OncePerStart) and isinstance(node.body, plan.Unordered)


def _after_gap(pattern: rx.Node) -> rx.Node:
    """Without the gaps that it opens with."""
    match pattern:
        case rx.Gap():
            return rx.EMPTY
        case rx.Seq((rx.Gap(), *others)):
            return _after_gap(rx.seq(*others))
        case rx.Alt():
            return rx.alt(*map(_after_gap, pattern.options))
    return pattern


def _is_solid(member: rx.Node) -> bool:
    """It consumes all that it spans, so no other member of an unordered AND can lie within it."""
    return always_consumes(member) and rx.Gap not in kinds_in(member)
