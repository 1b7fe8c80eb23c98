r"""LOOKBACKWARD where a lookbehind has one length: what follows the first occurrence is noted before the search.

b(?<=a.*)  →  \A(?=(?:.*?a(.*))?).*?\Kb(?(1)(?!.+\1\z)|(?!))
"""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.catalog import Flavor
from beryl_transpile.rx.measures import items_of, kinds_in, width
from beryl_transpile.rx.references import unused_numbers

_REST = rx.loop(rx.ANY, 0, None)
_SKIP = rx.loop(rx.ANY, 0, None, lazy=True)


def with_noted_occurrences(pattern: rx.Node, flavor: Flavor) -> rx.Node:
    is_anchored = items_of(pattern)[:1] in ((rx.START,), (rx.Distance(0, 0),))
    if flavor.lookbehind != "fixed" or not (is_anchored or flavor.keep):
        return pattern
    names: dict[rx.Node, str] = {}
    numbers = unused_numbers(pattern)

    def rule(node: rx.Node) -> rx.Node:
        if not (isinstance(node, rx.Look) and node.behind and items_of(node.body)[-1] == _REST):
            return node
        text = rx.seq(*items_of(node.body)[:-1])
        if not width(text).is_fixed or kinds_in(text) & {rx.Group, rx.Backref, rx.IfSet}:
            return node
        name = names.setdefault(text, next(numbers))
        is_past = rx.look(rx.seq(rx.loop(rx.ANY, 1, None), rx.Backref(name), rx.END), negated=True)
        has_occurred = rx.IfSet(name, is_past, rx.FAIL)
        return rx.look(has_occurred, negated=True) if node.negated else has_occurred

    tested = rx.rewrite(pattern, rule)
    if not names:
        return pattern
    notes = (rx.look(rx.loop(rx.seq(_SKIP, text, rx.Group(_REST, name)), 0, 1)) for text, name in names.items())
    return rx.seq(rx.START, *notes, *(items_of(tested)[1:] if is_anchored else (_SKIP, rx.Keep(), tested)))
