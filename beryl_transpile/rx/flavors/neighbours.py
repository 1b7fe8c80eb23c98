r"""What the characters beside a test already say of it, for an engine that has no lookaround.

[0-9]+(?![0-9]),  →  [0-9]+,           (?<![^\r\n])a  →  (?Rm:^)a  in Rust
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import accumulate

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.flavors.catalog import RUST, Flavor
from beryl_transpile.rx.flavors.lookarounds import is_native
from beryl_transpile.rx.measures import first_characters, kinds_in, last_characters, width

# In every match, one of these characters stands there. `None` where the match can start or end at the place.
Neighbour = CharSet | None
TestRule = Callable[[rx.Node, Neighbour, Neighbour], rx.Node]

_IN_LINE = rx.chars(~CharSet.of("\r\n"))
_AFTER_BREAK = rx.look(_IN_LINE, behind=True, negated=True)
_BEFORE_BREAK = rx.look(_IN_LINE, negated=True)
_OUTSIDE_CRLF = rx.look(rx.seq(rx.look(rx.text("\r"), behind=True), rx.text("\n")), negated=True)
# The edges of a line that ends in LF, CR or both, each as one test.
CRLF_LINE_START = rx.look(rx.seq(_AFTER_BREAK, _OUTSIDE_CRLF))
CRLF_LINE_END = rx.look(rx.seq(_BEFORE_BREAK, _OUTSIDE_CRLF))


def with_fewest_tests(pattern: rx.Node, flavor: Flavor) -> rx.Node:
    def rule(test: rx.Node, before: Neighbour, after: Neighbour) -> rx.Node:
        look = test if isinstance(test, rx.Boundary) and is_native(test, flavor) else as_look(test, before, after)
        if isinstance(look, rx.Look) and _always_holds(look, before if look.behind else after):
            return rx.EMPTY
        if flavor is RUST and ((before and "\r" not in before) or (after and "\n" not in after)):
            return _line_edge(test) or test
        return test

    return with_tests_rewritten(rx.rewrite(pattern, _joined_line_edges) if flavor is RUST else pattern, rule)


def with_tests_rewritten(node: rx.Node, rule: TestRule, before: Neighbour = None, after: Neighbour = None) -> rx.Node:
    """Applies a rule to each outermost lookaround or boundary, and its neighbours."""
    if not kinds_in(node) & {rx.Look, rx.Boundary}:
        return node
    match node:
        case rx.Look() | rx.Boundary():
            return rule(node, before, after)
        case rx.Seq(items):
            befores = _in_turn(items[:-1], before, last_characters)
            afters = _in_turn(reversed(items[1:]), after, first_characters)[::-1]
            sides = zip(items, befores, afters, strict=True)
            return rx.seq(*(with_tests_rewritten(item, rule, *neighbours) for item, *neighbours in sides))
        case rx.Loop() if node.most != 1:
            before, after = before and before | last_characters(node), after and after | first_characters(node)
        case rx.Atomic():
            after = None  # It chooses its solution before what follows has a say.
    return rx.rebuilt(node, [with_tests_rewritten(child, rule, before, after) for child in rx.children(node)])


def as_look(test: rx.Node, before: Neighbour, after: Neighbour) -> rx.Node:
    """A boundary with one side known is a test of the other."""
    if isinstance(test, rx.Boundary):
        for behind, known in ((True, after), (False, before)):
            if known and (known <= test.word or not known.overlaps(test.word)):
                return rx.look(rx.chars(test.word), behind=behind, negated=(known <= test.word) != test.negated)
    return test


def _in_turn(items: Iterable[rx.Node], outer: Neighbour, touching: Callable[[rx.Node], CharSet]) -> list[Neighbour]:
    def past(known: Neighbour, item: rx.Node) -> Neighbour:
        return touching(item) if width(item).least else known and known | touching(item)

    return list(accumulate([outer, *items], past))  # type: ignore[arg-type]


def _always_holds(look: rx.Look, neighbour: Neighbour) -> bool:
    if not neighbour or rx.Group in kinds_in(look):
        return False
    if look.negated:
        touching = last_characters if look.behind else first_characters
        return width(look.body).least > 0 and not touching(look.body).overlaps(neighbour)
    return (members := rx.single_char(look.body)) is not None and neighbour <= members


def _line_edge(test: rx.Node) -> rx.Node | None:
    return CRLF_LINE_START if test == _AFTER_BREAK else CRLF_LINE_END if test == _BEFORE_BREAK else None


def _joined_line_edges(node: rx.Node) -> rx.Node:
    if not isinstance(node, rx.Seq):
        return node
    items: list[rx.Node] = []
    for item in node.items:
        if items and item == _OUTSIDE_CRLF and (edge := _line_edge(items[-1])):
            items[-1] = edge
        else:
            items.append(item)
    return rx.seq(*items)
