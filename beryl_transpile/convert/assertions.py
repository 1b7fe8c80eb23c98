"""Anchors and lookarounds in Beryl, which has negation and conditions on text, and no lookaround as such."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import product

from beryl_transpile.convert.outline import NOTHING, Choice, Instruction, Item, chain, enquiry, negation, repetition
from beryl_transpile.convert.spelling import IGNORE_CASE, any_of, is_writable, symbol
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.emptiness import Emptiness
from beryl_transpile.rx.measures import kinds_in, never_consumes
from beryl_transpile.rx.parse.captures import groups
from beryl_transpile.rx.parse.readers import places

MOST_CONDITIONS = 12
_LONGEST_LISTED_RANGE = 5

OPTIONAL_CHARACTER = Instruction("EV", "*")
# The `*` may take nothing, but a repetition has to take something.
ANY_CHARACTER = repetition(OPTIONAL_CHARACTER, 1, 1, comment="any character")
# A bare EY would only test, and a search ranks what only tests apart.
EMPTY_TEXT = enquiry("TRUE", comment="the empty string")
NEVER = enquiry("FALSE")

_START = any_of(["!START"])
_WITHIN_LINE = any_of([r"\n"], "EXCEPT")
_NOT_AT_END = enquiry("TRUE", NOTHING, "FENCE 1", comment="not at the end")

IDIOMS: dict[rx.Node, Item] = {
    rx.START: _START,
    rx.END: any_of(["!END"]),
    rx.look(rx.END, negated=True): _NOT_AT_END,
    places.LINE_END: negation(_WITHIN_LINE, "the end of a line"),
    places.LAST_LINE_END: negation(
        Choice((_WITHIN_LINE, repetition(OPTIONAL_CHARACTER, 2, 2))), "the end, or before a final newline"
    ),
}
PCRE_LINE_START = Choice((_START, enquiry(r"PRECEDED BY \n;", NOTHING, "FENCE 1", comment="but not at the end")))


class Lookarounds:
    def __init__(self, emptiness: Emptiness, translate: Callable[[rx.Node], Item]) -> None:
        self._emptiness, self._translate = emptiness, translate

    def native(self, look: rx.Look, observed: set[str]) -> Item | None:
        """`observed` holds the groups whose text is used, which a negation cannot set."""
        body, is_solid = look.body, not self._emptiness.is_possible(look.body)
        if groups(body) & observed and not look.negated:
            return None
        if look.negated and not look.behind and is_solid:
            return negation(self._translate(body))
        if condition := _condition(look):
            return condition
        if never_consumes(body) and not look.negated:
            return self._translate(body)
        if isinstance(body, rx.Look):
            return self._translate(replace(body, negated=not body.negated))
        if isinstance(body, rx.Alt) and not is_solid:
            tests = [self._translate(replace(look, body=option)) for option in body.options]
            return chain(*tests) if look.negated else Choice(tuple(tests))
        if look.behind:
            return _after_none_of(look)
        if not is_solid:
            return None
        absent = chain(negation(self._translate(body)), ANY_CHARACTER)
        return chain(_NOT_AT_END, negation(absent, "a lookahead, as two negations"))


def lists_a_range(look: rx.Look) -> bool:
    """Whether it would take a condition for each member of a range, as `(?<![0-9])` would."""
    members = rx.single_char(look.body)
    if not members or (look.negated and not look.behind):
        return False
    listed = min(members, ~members, key=len)
    return len(listed) <= MOST_CONDITIONS and any(high - low >= _LONGEST_LISTED_RANGE for low, high in listed.ranges)


def _after_none_of(look: rx.Look) -> Item | None:
    """`(?<![^ab])` is the start, or after `a` or `b`."""
    members = rx.single_char(look.body)
    others = members and look.negated and _condition(rx.Look(rx.chars(~members), behind=True))
    return Choice((_START, others)) if others else None


def _condition(look: rx.Look) -> Item | None:
    """An EN, for a body that is a few pieces of text."""
    kinds = {part.caseless for part in rx.walk(look.body) if isinstance(part, rx.Text)}
    texts = _texts(look.body)
    if not texts or "" in texts or not all(map(is_writable, texts)):
        return None
    if True in kinds and (len(kinds) > 1 or rx.Chars in kinds_in(look.body)):
        return None
    tests = [f"{'PRECEDED' if look.behind else 'FOLLOWED'} BY {symbol(text)};" for text in texts]
    condition = tests[0] if len(tests) == 1 else f"( {' '.join(tests)} )"
    return enquiry("NOT " * look.negated + condition, NOTHING, *[IGNORE_CASE] * (True in kinds))


def _texts(node: rx.Node) -> list[str] | None:
    """Everything that the node matches, if that is few enough to list."""
    if isinstance(node, rx.Text):
        return [node.text]
    if isinstance(node, rx.Chars):
        return list(node.set) if len(node.set) <= MOST_CONDITIONS else None
    if not isinstance(node, rx.Seq | rx.Alt | rx.Group):
        return None
    found = [] if isinstance(node, rx.Alt) else [""]
    for texts in map(_texts, rx.children(node)):
        if texts is None:
            return None
        found = found + texts if isinstance(node, rx.Alt) else list(map("".join, product(found, texts)))
        if len(found) > MOST_CONDITIONS:
            return None
    return found
