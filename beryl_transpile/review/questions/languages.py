"""The texts that a part matches, as a regex to try at their start. Where none is exact, two regexes enclose them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.fuse.fuser import Fuser
from beryl_transpile.fuse.pieces import Site
from beryl_transpile.limits import MAX_TABLE_STATES
from beryl_transpile.optimise.fullmatch import anchored
from beryl_transpile.optimise.rules.token_forms import in_any_order
from beryl_transpile.optimise.table.shortest import ANY_TEXT
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts
from beryl_transpile.plan.templates import AFTER_LINE_END, LINE_START
from beryl_transpile.review.questions.parts import PartName, Parts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.flavors.catalog import REGEX
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import bare, kinds_in, rewrite_kinds
from beryl_transpile.superset.notes import Notes
from beryl_transpile.superset.plans import Approximation
from beryl_transpile.superset.relaxing import Keeps, relaxed

TOO_MANY_STATES = f"the limit of {MAX_TABLE_STATES:,} states"
_MOST_WORDS = 200
_IN_LINE = ~CharSet.of("\r\n")


class Language(NamedTuple):
    """The part matches every text that `least` does, and none that `most` does not. `obstacle` says why they differ."""

    least: rx.Node
    most: rx.Node
    obstacle: str = ""


class Languages:
    """`found(name)` has the texts in which `match` finds something, and `whole(name)` those that `fullmatch` takes.

    If `quick`, only a script is worth a superset. That of fuzzy words, for one, takes long to make.
    """

    def __init__(self, parts: Parts, *, quick: bool = False) -> None:
        self.parts, self._lowered, self._quick = parts, parts.analysed.lowered, quick
        self.found, self.whole, self.plain = cache(self._found), cache(self._whole), cache(self._plain)

    def _found(self, name: PartName) -> Language:
        body = self.parts.body(name)
        if not isinstance(body, model.Item):
            return self._formula(body or model.Formula("or", ()))
        return self._of_plan(self.plain(self.parts.roots(name)[0]))

    def _whole(self, name: PartName) -> Language:
        return self._of_plan(anchored(self.plain(self.parts.roots(name)[1])))

    def _of_plan(self, root: plan.Node) -> Language:
        try:
            pattern = _regex(in_any_order(root))
        except NoRegex as refusal:
            if (self._quick and refusal.reason != "a script") or _has_many_words(root):
                return Language(rx.FAIL, rx.EMPTY, refusal.reason)
            superset = Approximation(self._lowered, REGEX, Notes()).of_program(root)
            return Language(rx.FAIL, _for_the_automaton(relaxed(superset, REGEX, Keeps.TESTS, Notes())), refusal.reason)
        return Language(pattern, pattern)

    def _plain(self, node: plan.Node) -> plan.Node:
        """Without the scripts that cannot reject."""
        if facts(node).pure:
            return node
        node = plan.with_children(node, [self.plain(child) for child in plan.children(node)])
        match node:
            case plan.Instruction(source=model.Instruction(script=Span() as script) as source):
                return (
                    node
                    if self._lowered.effects[script].rejects
                    else replace(node, source=replace(source, script=None))
                )
        return node

    def _formula(self, formula: model.Formula | model.Name) -> Language:
        if not isinstance(formula, model.Formula):
            return self.found(formula)
        operands = list(map(self._formula, formula.operands))
        sides = [each.least for each in operands], [each.most for each in operands]
        least, most = (_combined(formula, side) for side in sides[:: -1 if formula.operator == "not" else 1])
        return Language(least, most, next((each.obstacle for each in operands if each.obstacle), ""))


def _has_many_words(root: plan.Node) -> bool:
    """So many that a superset of them would be too large to search."""
    return sum(node.source.size for node in plan.walk(root) if isinstance(node, plan.Dictionary)) > _MOST_WORDS


def _regex(root: plan.Node) -> rx.Node:
    """The form that runs and the form that is shown each say some things that the other cannot."""
    try:
        pattern = Fuser(running=True).one(root, Site(at_top=True)).whole
    except NoRegex as refusal:
        pattern = Fuser(running=False).one(root, Site(at_top=True)).whole
        if kinds_in(pattern) & {rx.Backref, rx.IfSet}:
            raise refusal from None
    return _for_the_automaton(pattern)


def _for_the_automaton(pattern: rx.Node) -> rx.Node:
    return rewrite_kinds(bare(pattern), {rx.Keep, rx.Distance}, _from_the_start)


def _from_the_start(node: rx.Node) -> rx.Node:
    if isinstance(node, rx.Distance):
        passed = rx.loop(rx.ANY, node.least, node.most)
        return rx.START if passed == rx.EMPTY else rx.look(rx.seq(rx.START, passed), behind=True)
    return rx.EMPTY if isinstance(node, rx.Keep) else node


def _combined(formula: model.Formula, operands: Sequence[rx.Node]) -> rx.Node:
    match formula.operator:
        case "not":
            return rx.look(operands[0], negated=True)
        case "anyline":
            return _in_some_line(operands[0])
        case "everyline":
            return rx.look(_in_some_line(rx.look(operands[0], negated=True)), negated=True)
    return _at_least(len(operands) if formula.operator == "and" else formula.at_least, operands)


def _at_least(needed: int, operands: Sequence[rx.Node]) -> rx.Node:
    """`met[n]` holds where n of the operands so far do."""
    if needed == 1:
        return rx.alt(*operands)
    met: list[rx.Node] = [rx.EMPTY, *[rx.FAIL] * needed]
    for operand in operands:
        met[1:] = [rx.alt(rx.seq(rx.look(fewer), operand), enough) for fewer, enough in pairwise(met)]
    return met[needed]


def _in_some_line(pattern: rx.Node) -> rx.Node:
    def confined(node: rx.Node) -> rx.Node:
        match node:
            case rx.Text() if set(node.text) & set("\r\n"):
                return rx.FAIL
            case rx.Chars():
                return rx.chars(node.set & _IN_LINE)
            case rx.Edge():
                return AFTER_LINE_END if node == rx.START else rx.look(rx.chars(_IN_LINE), negated=True)
        return node

    return rx.seq(ANY_TEXT, LINE_START, rx.look(rx.ANY), rx.rewrite(pattern, confined))
