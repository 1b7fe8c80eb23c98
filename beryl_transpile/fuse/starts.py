r"""A match that starts after a skip, for an engine with no `\K`: each start that its search tries is checked instead.

\A(?:.*?\Ka|.*?\Kb)  →  a|(?!.*?a)b        \A(?!.*?x).*?\Kb  →  (?<=\A(?!.*?x).*?)b
"""

from __future__ import annotations

from collections.abc import Sequence

from beryl_transpile.fuse.pieces import Piece, gap
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.flavors.atomics import stop_spelt_out
from beryl_transpile.rx.flavors.catalog import Flavor
from beryl_transpile.rx.follow import cannot_fail
from beryl_transpile.rx.guards import NoRegex, absent
from beryl_transpile.rx.measures import items_of, width

_AT_THE_START = rx.Distance(0, 0)


def is_plain_search(pieces: Sequence[Piece]) -> bool:
    return len(pieces) == 1 and pieces[0].skip == gap(0, None)


def without_skips(pieces: Sequence[Piece], flavor: Flavor) -> rx.Node:
    """The pieces are a program's alternatives from the origin. Raises `NoRegex`."""
    if len(pieces) <= 1:
        return rx.alt(*(_from_its_start(piece, flavor) for piece in pieces))
    # Halving keeps a long list shallow.
    preferred, others = pieces[: len(pieces) // 2], pieces[len(pieces) // 2 :]
    first = without_skips(preferred, flavor)
    if cannot_fail(first):
        return first
    # Had a preferred one matched at an earlier start, the search would have ended there.
    later = rx.alt(*(_from_its_start(piece, flavor) for piece in preferred if width(piece.skip).most))
    if later != rx.FAIL and flavor.lookbehind is None:
        raise flavor.lacks("preferring a match that starts later, as a loose OR or a count from 0 does")
    return rx.alt(first, rx.seq(absent(rx.seq(gap(0, None), later)), without_skips(others, flavor)))


def _from_its_start(piece: Piece, flavor: Flavor) -> rx.Node:
    if not width(piece.skip).most:
        return rx.seq(_AT_THE_START, piece.whole)
    refusal = flavor.lacks("a start that depends on all the text before it")
    items = _flattened(piece.skip)
    free = [index for index, item in enumerate(items) if not (width(item).is_fixed or isinstance(item, rx.Atomic))]
    # The skip must offer its ends from left to right, as the search will try them.
    if free and not (_is_lazy_run(items[free[0]]) and width(rx.seq(*items[free[0] + 1 :])).is_fixed):
        raise refusal
    items = [part for item in items for part in _in_either_direction(item, refusal)]
    cut = max(index for index, item in enumerate(items) if width(item).most) + 1
    moves, tests = rx.seq(*items[:cut]), items[cut:]
    least, most = width(moves)
    place: rx.Node
    if all(item == rx.ANY or (isinstance(item, rx.Loop) and item.body == rx.ANY) for item in items[:cut]):
        unbounded = any(isinstance(item, rx.Loop) and item.most is None for item in items[:cut])
        place = rx.EMPTY if unbounded and not least else rx.Distance(least, None if unbounded else int(most))
    elif flavor.lookbehind == "backwards" or (flavor.lookbehind and least == most):
        place = rx.look(rx.seq(rx.START, moves), behind=True)
    else:
        raise refusal
    return rx.seq(place, *tests, piece.core)


def _flattened(skip: rx.Node) -> list[rx.Node]:
    return [part for item in items_of(skip) for part in (_flattened(item.body) if isinstance(item, rx.Gap) else [item])]


def _is_lazy_run(node: rx.Node) -> bool:
    return isinstance(node, rx.Loop) and node.lazy and width(node.body) == (1, 1)


def _in_either_direction(item: rx.Node, refusal: NoRegex) -> list[rx.Node]:
    """A lookbehind is read backwards, so an atomic skip must say where it stops: at the first place that will do."""
    if not isinstance(item, rx.Atomic) or not width(item).most:
        return [item]
    spelt = stop_spelt_out(rx.seq(*_flattened(item.body)))
    if spelt is None:
        raise refusal
    return [part for each in items_of(spelt) for part in _in_either_direction(each, refusal)]
