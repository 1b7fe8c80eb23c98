"""A regex for all texts within some edits of a word. The edits are shared out between its halves, and so on down."""

from __future__ import annotations

from collections.abc import Sequence

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.plan.equivalents import unit_pattern
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.measures import first_characters

# With more, every way to share them out would be too much to write.
_MOST_EDITS_SPELT_OUT = 2
_LONGEST_SPELT_OUT = 24


def near_pattern(word: str, equivalence: Equivalence, edits: int, *, transpose: bool, after_gap: bool) -> rx.Node:
    """Fewest edits first. `after_gap`, whatever is inserted before the word can be left to that gap."""
    units = [unit_pattern(key, equivalence, False) for key in equivalence.keys(word)]
    tail: rx.Node = rx.EMPTY
    if not equivalence.is_one_to_one:
        # Marks and all else that can belong to a unit or stand between two: anything beyond ASCII, or a separator.
        others = ~CharSet.between("\0", "\x7f") | CharSet.of("".join(equivalence.separators))
        tail = rx.loop(rx.chars(others), 0, None, lazy=True)
        units = [rx.seq(rx.chars(first_characters(unit)), tail) for unit in units]
    near = _Near(rx.seq(rx.ANY, tail), transpose)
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
