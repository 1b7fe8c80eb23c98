r"""A regex without what one flavour cannot say. Every step only adds matches, and keeps the first one first if it can.

[^ ]*+(?: (?!to)[^ ]*+)*+ to  →  .*? to          (?<!\w)cat  →  \bcat          (a)\1  →  a.*?
"""

from __future__ import annotations

from dataclasses import replace
from enum import IntEnum

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ASCII_WORD, CharSet
from beryl_transpile.rx.flavors.atomics import with_fewest_atomics
from beryl_transpile.rx.flavors.catalog import Flavor
from beryl_transpile.rx.flavors.neighbours import Neighbour, as_look, with_fewest_tests, with_tests_rewritten
from beryl_transpile.rx.flavors.passes import flavor_text
from beryl_transpile.rx.flavors.tidying import tidied
from beryl_transpile.rx.follow import cannot_fail
from beryl_transpile.rx.guards import NoRegex, non_empty
from beryl_transpile.rx.marks import source_of
from beryl_transpile.rx.measures import all_characters, bare, items_of, kinds_in, rewrite_kinds, width
from beryl_transpile.rx.print.characters import SURROGATES
from beryl_transpile.superset.near import near_pattern
from beryl_transpile.superset.notes import Notes

_ANY_TEXT = rx.loop(rx.ANY, 0, None, lazy=True)
_IN_LINE = rx.chars(~CharSet.of("\r\n"))
_LINE_END = rx.alt(rx.END, rx.chars(CharSet.of("\r\n")))
_ASCII_BOUNDARY = rx.Boundary(ASCII_WORD)


class Keeps(IntEnum):
    """How much is kept of what an engine with lookaround may be able to say."""

    NOTHING = 0
    TESTS = 1
    REFERENCES = 2


def relaxed(pattern: rx.Node, flavor: Flavor, keeps: Keeps, notes: Notes) -> rx.Node:
    """The result has groups for its captures, and no marks."""
    pattern = with_fewest_atomics(tidied(pattern, lambda mark: source_of(mark) is not None), flavor)
    if keeps == Keeps.NOTHING:
        pattern = with_fewest_atomics(with_fewest_tests(pattern, flavor), flavor)
        pattern = with_tests_rewritten(pattern, _with_ascii_boundary) if flavor.lookbehind is None else pattern
    relaxing = _Relaxing(flavor, keeps, notes)
    pattern = tidied(_without_marks(relaxing.relaxed(pattern, is_last=True)), lambda mark: False)
    return _up_to_optional_parts(pattern) if relaxing.unstopped else pattern


def _up_to_optional_parts(pattern: rx.Node) -> rx.Node:
    """`(.*)(?: to x)?` would never take the optional part. `(.*?)(?: to x|$)` does, and matches the same texts."""
    items = items_of(pattern)
    for index, item in enumerate(items[:-1], 1):
        run, rest = bare(item), rx.seq(*items[index:])
        if isinstance(run, rx.Loop) and (run.body, run.most) == (_IN_LINE, None) and cannot_fail(rest):
            lazy = rx.rewrite(item, lambda part: replace(part, lazy=True) if isinstance(part, rx.Loop) else part)
            is_one = isinstance(rest, rx.Loop) and rest.most == 1
            ending = rx.alt(*rx.children(rest), _LINE_END) if is_one else rx.seq(rest, _LINE_END)
            return rx.seq(*items[: index - 1], lazy, ending)
    return pattern


def any_run_like(node: rx.Node, *, lazy: bool = False) -> rx.Node:
    return rx.loop(rx.chars(all_characters(node)), min(width(node).least, 1), None, lazy)


def _without_marks(pattern: rx.Node) -> rx.Node:
    return rewrite_kinds(pattern, {rx.Mark}, lambda node: node.body if isinstance(node, rx.Mark) else node)


def _with_ascii_boundary(test: rx.Node, before: Neighbour, after: Neighbour) -> rx.Node:
    r"""Where a test implies `\b`, that is put beside it, to stay when the test has gone."""
    look = as_look(test, before, after)
    if isinstance(look, rx.Look) and look.negated and test != _ASCII_BOUNDARY:
        barred, inside = _one_character(bare(look.body)), after if look.behind else before
        if barred and inside and inside <= ASCII_WORD <= barred:
            return _ASCII_BOUNDARY if barred == ASCII_WORD else rx.seq(test, _ASCII_BOUNDARY)
    return test


def _one_character(pattern: rx.Node) -> CharSet | None:
    match pattern:
        case rx.Seq((rx.Look(rx.Chars(excepted), behind=False, negated=True), rx.Chars(members))):
            return members - excepted
    return rx.single_char(pattern)


class _Relaxing:
    def __init__(self, flavor: Flavor, keeps: Keeps, notes: Notes) -> None:
        self.flavor, self.keeps, self.notes = flavor, keeps, notes
        # The loops that have lost the lookahead which stopped them.
        self.unstopped: list[rx.Node] = []

    def relaxed(self, node: rx.Node, *, is_last: bool) -> rx.Node:
        """The node itself if nothing in it has changed. With `is_last`, what follows cannot fail."""
        match node:
            case rx.Mark():
                with self.notes.within(source_of(node)):
                    return rx.rebuilt(node, [self.relaxed(node.body, is_last=is_last)])
            case rx.Seq():
                return self._sequence(node, is_last)
            case rx.Loop():
                return self._loop(node, is_last)
            case rx.Atomic():
                body = self.relaxed(node.body, is_last=is_last)
                # Where the body has gained solutions, the first may be a new one.
                return node if self.keeps and body is node.body else self._lost("a part that gives nothing back", body)
            case rx.Look() if not self._can_say(node):
                return self._lost("looking behind" if node.behind else "looking ahead")
            case rx.Boundary() | rx.Distance() if not self._can_say(node):
                return self._lost("this word boundary" if isinstance(node, rx.Boundary) else "a window")
            case rx.Look():
                return node
            case rx.Backref() if self.keeps < Keeps.REFERENCES:
                return self._lost("a backreference", _ANY_TEXT)
            case rx.IfSet() if self.keeps < Keeps.REFERENCES:
                return self._lost("a conditional group", self.relaxed(rx.alt(node.yes, node.no), is_last=is_last))
            case rx.Longest():
                return self._lost("a longest-match regex", self.relaxed(node.body, is_last=is_last))
            case rx.Fuzzy(word, edits, transpose, caseless):
                near = near_pattern(word, Equivalence(case=caseless), edits, transpose=transpose, after_gap=False)
                return self._lost("fuzzy matching", near)
            case rx.Keep() if not self.flavor.keep:
                return self._lost("where the match starts")
            case rx.Text() if not self.keeps and CharSet.of(node.text).overlaps(SURROGATES):
                return self._lost("a lone surrogate", _ANY_TEXT)
        return rx.rebuilt(node, [self.relaxed(child, is_last=is_last) for child in rx.children(node)])

    def _lost(self, reason: str, rest: rx.Node = rx.EMPTY) -> rx.Node:
        self.notes.add(reason)
        return rest

    def _can_say(self, test: rx.Node) -> bool:
        kinds = kinds_in(test)
        if kinds & {rx.Fuzzy, rx.Longest}:
            return False
        if kinds & {rx.Backref, rx.IfSet}:
            return self.keeps == Keeps.REFERENCES
        if self.flavor.lookbehind and not self.keeps:
            return test == rx.Distance(0, 0)
        try:
            flavor_text(_without_marks(test), self.flavor)
        except NoRegex:
            return False
        return True

    def _sequence(self, node: rx.Seq, is_last: bool) -> rx.Node:
        solid = max((index for index, item in enumerate(node.items) if not cannot_fail(item)), default=0)
        items: list[rx.Node] = []
        for index, item in enumerate(node.items):
            items.append(self.relaxed(item, is_last=is_last and index >= solid))
            match items[-2:]:
                case [rx.Loop(most=None) as run, rx.Loop() as loop] if loop in self.unstopped and items_of(loop.body)[
                    -1
                ] == replace(run, least=0):
                    items[-2:] = [any_run_like(rx.seq(run, loop), lazy=loop.lazy)]
        return rx.rebuilt(node, items)

    def _loop(self, node: rx.Loop, is_last: bool) -> rx.Node:
        body = self.relaxed(node.body, is_last=is_last and node.least <= 1)
        least = node.least
        if not width(body).least and node.most not in (1, least) and self.keeps < Keeps.REFERENCES:
            # Engines differ on an empty repetition, and none is needed.
            try:
                body, least = non_empty(body), 0
            except NoRegex:
                return self._lost("a repetition that can be empty", any_run_like(node, lazy=node.lazy))
        if body is node.body and least == node.least:
            return node
        # A loop that ran until a lookahead stopped it now runs until what follows matches.
        stops = [item for item in items_of(node.body) if isinstance(item, rx.Look) and item.negated and not item.behind]
        has_lost_its_stop = any(stop not in items_of(body) for stop in stops)
        loop = rx.loop(body, least, node.most, node.lazy or (has_lost_its_stop and not is_last))
        self.unstopped += [loop] * has_lost_its_stop
        return loop
