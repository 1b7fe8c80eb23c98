r"""Searching from a literal inside a pattern.

[A-Z]{3}\s+.{0,40}total      find `total`, back up over `[A-Z]{0,3}\s*.{0,40}`, and search from there
"""

from __future__ import annotations

import math

from beryl_transpile.optimise.engines import fits_re, for_one_place, for_searching
from beryl_transpile.plan.literals import prefix_literals
from beryl_transpile.plan.searching import Compiled, Prefilter
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR
from beryl_transpile.rx.cost import search_steps
from beryl_transpile.rx.follow import UNKNOWN
from beryl_transpile.rx.measures import all_characters, items_of, kinds_in, rarity, width
from beryl_transpile.rx.parse.readers.places import LINE_START
from beryl_transpile.rx.rewrites import bounded_prefix

# An engine finds a literal this near the start by itself.
_NEAR = 8
_MOST_WORDS = 8
_MOST_RUNS = 12
_MOST_STEPS_FOR_A_LITERAL = 50


def reverse_inner(pattern: rx.Node, compiled: Compiled, notes: tuple[str, ...]) -> Prefilter | None:
    """`compiled` is searched for near the literals of `pattern`, and looks no further than that does."""
    items = items_of(pattern)
    rarities = [_rarity(item) for item in items]
    index = max(range(len(items)), key=rarities.__getitem__, default=0)
    first = next((place for place, item in enumerate(items) if width(item).most), 0)
    if not items or rarities[index] < 1 or 2 * rarities[first] >= rarities[index] or rx.START in items[:index]:
        return None
    before, literal, after = items[:index], items[index], rx.seq(*items[index + 1 :])
    if width(rx.seq(*before)).most < _NEAR or rx.loop(rx.ANY, 0, None) in items_of(_runs(before)):
        return None
    # `regex` itself skips to the only literal at a fixed distance, and any engine hurries through a field to its end.
    is_fixed = width(rx.seq(*before)).is_fixed and rx.Text not in kinds_in(rx.Seq(before))
    if isinstance(literal, rx.Text) and (is_fixed or _is_field(before, literal)):
        return None
    # An engine tries each line's start sooner than it finds any of several words.
    if isinstance(literal, rx.Alt) and items[0] == LINE_START:
        return None
    inner = rx.seq(literal, bounded_prefix(after))
    if isinstance(literal, rx.Text) and width(before[-1]).least:
        context = rx.look(rx.seq(rx.chars(all_characters(before[-1])), literal), behind=True)
        inner = rx.seq(literal, context, bounded_prefix(after))
    if search_steps(inner, UNKNOWN) > _MOST_STEPS_FOR_A_LITERAL:
        inner = literal
    text = literal.text if isinstance(literal, rx.Text) and not literal.caseless else ""
    arguments: list[Compiled | str | int] = [text, for_searching(inner, long_text=True)]
    arguments.append(Compiled(_runs(before), "regex", backwards=True))
    looks = [width(part.body).most for part in rx.walk(pattern) if isinstance(part, rx.Look) and not part.behind]
    if sum(looks) < math.inf and rx.loop(rx.ANY, 0, None) not in items_of(_runs(items)):
        arguments += [for_one_place(_runs(items)), int(sum(looks)) + 1]
    words = " or ".join(repr(word.text) for word in prefix_literals(literal, _MOST_WORDS, 1))
    notes = (*notes, f"search from the literal {words}")
    return Prefilter("ReverseInnerFinder", compiled, tuple(arguments), _quicker_start(compiled), notes)


def _is_field(items: tuple[rx.Node, ...], delimiter: rx.Text) -> bool:
    return len(items) == 1 and all_characters(items[0]) == ~all_characters(delimiter)


def _quicker_start(compiled: Compiled) -> tuple[tuple[str, Compiled], ...]:
    """A start guard holds where a try begins, so one try can do without it, and without `regex`."""
    items = items_of(compiled.pattern)
    plain = rx.seq(*items[rx.Distance in kinds_in(items[0]) :])
    return (("here", for_one_place(plain)),) if compiled.engine == "regex" and fits_re(plain) else ()


def _rarity(item: rx.Node) -> float:
    """A guess at how seldom a text holds it; 0 unless it is a literal, or a few."""
    if isinstance(item, rx.Alt) and not kinds_in(item) - {rx.Alt, rx.Seq, rx.Text}:
        words = prefix_literals(item, _MOST_WORDS, 3)
        return min(map(_rarity, words)) - 2 if words else 0
    return min(8, rarity(item.text)) if isinstance(item, rx.Text) else 0


def _runs(items: tuple[rx.Node, ...]) -> rx.Node:
    """Taken greedily from either end, it gets at least as far as any stretch of a match of the items does."""
    runs = [(all_characters(item), width(item).most) for item in items if width(item).most]
    if len(runs) > _MOST_RUNS:
        runs = [(all_characters(rx.Seq(items)), width(rx.Seq(items)).most)]
    if any(chars == ANY_CHAR and most == math.inf for chars, most in runs):
        return rx.loop(rx.ANY, 0, None)
    return rx.seq(*(rx.loop(rx.chars(chars), 0, None if most > 65_535 else int(most)) for chars, most in runs))
