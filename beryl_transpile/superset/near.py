"""A regex for all texts within some edits of a word. The edits are shared out between its halves, and so on down."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model
from beryl_transpile.plan.equivalents import unit_pattern
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, NO_CHAR, WHITE_SPACE, CharSet
from beryl_transpile.rx.measures import first_characters

BEYOND_ASCII = ~CharSet.between("\0", "\x7f")
_MOST_LETTERS = 400_000
# With more, every way to share them out would be too much to write.
_MOST_EDITS_SPELT_OUT = 2
_LONGEST_SPELT_OUT = 24


def dictionary_pattern(dictionary: model.Dictionary, *, after_gap: bool) -> rx.Node:
    """Any text, if the entries are too many to write out."""
    if len(dictionary.table) > _MOST_LETTERS // (1 + 10 * dictionary.edits) ** 2:
        return rx.loop(rx.ANY, 1, None, lazy=True)
    equivalence, options = dictionary.equivalence, []
    for entry in dictionary.entries() if dictionary.as_written else sorted(dictionary.entries(), key=len, reverse=True):
        length = equivalence.length_of(entry)
        edits = (
            length * dictionary.percent // 100 if dictionary.percent else dictionary.edits * (length > dictionary.edits)
        )
        near = partial(near_pattern, transpose=dictionary.transpose, after_gap=after_gap)
        options.append(near(entry, equivalence, edits, joins_spaces=not dictionary.as_written))
    return rx.alt(*options)


def near_pattern(
    word: str, equivalence: Equivalence, edits: int, *, transpose: bool, after_gap: bool, joins_spaces: bool = False
) -> rx.Node:
    """Fewest edits first. `after_gap`, whatever is inserted before the word can be left to that gap.

    If it `joins_spaces`, any run of white space counts as one space.
    """
    # Marks and all else that can belong to a unit or stand between two: anything beyond ASCII, or a separator.
    passed = NO_CHAR if equivalence.is_one_to_one else BEYOND_ASCII | CharSet.of("".join(equivalence.separators))
    spaces = WHITE_SPACE if joins_spaces else NO_CHAR

    def unit(firsts: CharSet) -> rx.Node:
        if firsts.overlaps(spaces):
            return rx.seq(rx.chars(firsts | spaces), rx.loop(rx.chars(passed | spaces), 0, None, lazy=True))
        return rx.seq(rx.chars(firsts), rx.loop(rx.chars(passed), 0, None, lazy=True))

    units = [unit(first_characters(unit_pattern(key, equivalence, False))) for key in equivalence.keys(word)]
    near = _Near(unit(ANY_CHAR), transpose)
    forms = rx.alt(*(near.within(units, most) for most in dict.fromkeys((0, min(edits, 1), edits))))
    return forms if after_gap else rx.seq(rx.loop(near.any_unit, 0, edits, lazy=True), forms)


class _Near:
    """An insertion goes with the unit before it."""

    def __init__(self, any_unit: rx.Node, transpose: bool) -> None:
        self.any_unit, self.transpose = any_unit, transpose

    def within(self, units: Sequence[rx.Node], edits: int) -> rx.Node:
        if not edits:
            return rx.seq(*units)
        if edits >= len(units):
            return self._any(units, edits)
        half = len(units) // 2
        left, right = units[:half], units[half:]
        if edits > _MOST_EDITS_SPELT_OUT or (edits > 1 and len(units) > _LONGEST_SPELT_OUT):
            # One half has at most half of the edits. A transposition between them is an edit in each.
            fewer = (edits + self.transpose) // 2
            return rx.alt(
                rx.seq(self.within(left, fewer), self._any(right, edits)),
                rx.seq(self._any(left, edits), self.within(right, fewer)),
            )
        options = [rx.seq(self.within(left, edits - some), self.within(right, some)) for some in range(edits + 1)]
        for some in range(edits) if self.transpose else ():
            swapped = rx.seq(right[0], left[-1], rx.loop(self.any_unit, 0, some, lazy=True))
            options.append(rx.seq(self.within(left[:-1], edits - 1 - some), swapped, self.within(right[1:], some)))
        return rx.alt(*options)

    def _any(self, units: Sequence[rx.Node], edits: int) -> rx.Node:
        if len(units) == 1:
            return rx.seq(rx.loop(units[0], 0, 1), rx.loop(self.any_unit, 0, edits))
        return rx.loop(self.any_unit, max(len(units) - edits, 0), len(units) + edits, lazy=True)
