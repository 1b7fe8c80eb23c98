r"""What Hyperscan looks for: a *factor* of a pattern, which every match holds.

    \w+_(?:key|token)\s*=.*        _key(?:\s{9}|\s{0,8}=)  or  _token(?:\s{9}|\s{0,8}=)

Each branch is a literal and a bounded stretch after it. Vectorscan 5.4.12, which PyPI's `hyperscan` holds, misses
matches of other shapes, such as `curl.*\|\s*python`: it skips too far in a state that loops. This shape has none.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from beryl_transpile.check import model
from beryl_transpile.optimise.native.byte_patterns import ASCII, BEYOND_ASCII
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.literals import required_literals
from beryl_transpile.plan.prefixes import Prefixes
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ASCII_WORD
from beryl_transpile.rx.measures import all_characters, is_run, items_of, rarity, width, written_size
from beryl_transpile.rx.rewrites import shortest_test

# A literal of two characters is safe only with nothing after it.
_SHORTEST_WORD, _SHORTEST_LONE_WORD, _LONGEST_WORD = 3, 2, 24
_MOST_BRANCHES = 3_000
_MOST_BRANCHES_WITH_TAILS = 200
_WIDEST_TAIL, _LARGEST_TAIL_PART = 80, 30
_SHORT_RUN = 8
_MOST_PLACES_TRIED = 24
_FEW_CHARACTERS = 4
# Text that is this rare is as good as absent.
_TELLING = 12

Items = tuple[rx.Node, ...]


class Factor(NamedTuple):
    """Every match holds one of the `branches`."""

    branches: Items

    @property
    def merit(self) -> float:
        return min(_TELLING, *map(_rarity, self.branches)) - math.log2(len(self.branches)) / 4

    @property
    def widest(self) -> int:
        return int(max(width(branch).most for branch in self.branches))


def factor_of_plan(root: plan.Node, definitions: Mapping[model.Name, plan.Node]) -> Factor | None:
    """Of what comes before any script or variable."""
    patterns = [Prefixes(definitions).of(root, pinned=False).pattern]
    patterns += [rx.alt(*choice) for choice in required_literals(root)[:_MOST_PLACES_TRIED]]
    return _of_most_merit(_best(items_of(rx.rewrite(each, _relaxed))) for each in patterns)


def _of_most_merit(factors: Iterable[Factor | None]) -> Factor | None:
    return max(filter(None, factors), key=lambda factor: factor.merit, default=None)


def _relaxed(node: rx.Node) -> rx.Node:
    """Matches no less. Beyond ASCII, both cases of a letter are to share a byte, and a set to take every byte."""
    match node:
        case rx.Text():
            return node if node.text.isascii() else rx.text(node.text, caseless=True)
        case rx.Chars():
            letter = rx.text(next(iter(node.set)), caseless=True)
            if node.set <= all_characters(letter):
                return letter
            return rx.chars(node.set | ~ASCII) if node.set.overlaps(BEYOND_ASCII) else node
        case rx.Loop():
            return rx.loop(node.body, node.least, node.most) if width(node).most else rx.EMPTY
        case rx.Seq() | rx.Alt():
            return node
        case rx.Boundary() if node.word == ASCII_WORD:
            return node
        case rx.Atomic() | rx.Longest() | rx.Group() | rx.Gap() | rx.Mark():
            return node.body
        case rx.Backref() | rx.Fuzzy() | rx.IfSet():
            return rx.loop(rx.ANY, 0, None)
    return rx.EMPTY


def _best(items: Items) -> Factor | None:
    places = [index for index, item in enumerate(items) if width(item).most and not (is_run(item) and _is_broad(item))]
    return _of_most_merit(_opening(items[index:]) or _within(items[index]) for index in places[:_MOST_PLACES_TRIED])


def _within(item: rx.Node) -> Factor | None:
    if isinstance(item, rx.Loop) and item.least:
        return _best(items_of(item.body))
    branches: dict[rx.Node, None] = {}
    for option in item.options if isinstance(item, rx.Alt) else ():
        if (factor := _best(items_of(option))) is None:
            return None
        branches |= dict.fromkeys(factor.branches)
    return Factor(tuple(branches)) if 0 < len(branches) <= _MOST_BRANCHES else None


def _opening(items: Items) -> Factor | None:
    """The factor that starts where the items do."""
    openings: list[tuple[rx.Node, Items]] = []
    for word, rest in islice(_words(rx.EMPTY, items), _MOST_BRANCHES + 1):
        if width(word).least < _SHORTEST_LONE_WORD or len(openings) == _MOST_BRANCHES:
            return None
        openings.append((word, rest if width(word).least >= _SHORTEST_WORD else ()))
    room = _WIDEST_TAIL if len(openings) <= _MOST_BRANCHES_WITH_TAILS else 0
    branches = tuple(dict.fromkeys(rx.seq(word, _tail(rest, room)) for word, rest in openings))
    return Factor(branches) if branches else None


def _words(word: rx.Node, rest: Items) -> Iterator[tuple[rx.Node, Items]]:
    """Each literal that the word can go on to, and what follows that."""
    head, is_short = rest[0] if rest else None, width(word).least < _SHORTEST_WORD
    ways: list[rx.Node] = []
    match head:
        case rx.Text() if len(head.text) > (room := _LONGEST_WORD - width(word).least):
            yield rx.seq(word, rx.text(head.text[:room], head.caseless)), ()
            return
        case rx.Text():
            yield from _words(rx.seq(word, head), rest[1:])
            return
        case rx.Alt() if is_short or written_size(head) > _LARGEST_TAIL_PART:
            ways = [*head.options]
        case rx.Chars() if is_short and len(head.set) <= _FEW_CHARACTERS:
            ways = [_relaxed(rx.text(char)) for char in head.set]
        case rx.Loop() if is_short and (head.most == 1 or (head.least and width(head.body).least)):
            others = rx.loop(head.body, max(0, head.least - 1), head.most and head.most - 1)
            ways = [rx.seq(head.body, others), *[rx.EMPTY] * (not head.least)]
        case rx.Boundary() if is_short:
            ways = [rx.EMPTY]
    for way in ways:
        yield from _words(word, (*items_of(way), *rest[1:]))
    if not ways:
        yield word, rest


def _tail(items: Items, room: int) -> rx.Node:
    """Matches where the items do, within so many characters."""
    kept: list[rx.Node] = []
    for index, item in enumerate(items):
        if width(item).most <= room and written_size(item) <= _LARGEST_TAIL_PART and _has_only_runs(item):
            kept.append(item)
            room -= int(width(item).most)
            continue
        if isinstance(item, rx.Loop) and is_run(item):
            if item.least > _SHORT_RUN or room <= _SHORT_RUN or _is_broad(item):
                kept.append(rx.loop(item.body, min(item.least, room), min(item.least, room)))
            else:
                after = _tail(items[index + 1 :], room - _SHORT_RUN)
                short = shortest_test(rx.seq(rx.loop(item.body, item.least, _SHORT_RUN), after))
                long = rx.loop(item.body, _SHORT_RUN + 1, _SHORT_RUN + 1)
                kept.append(rx.alt(long, short) if width(after).least else short)
        elif isinstance(item, rx.Alt) and written_size(item) <= _LARGEST_TAIL_PART:
            kept.append(rx.alt(*(_tail(items_of(option), room) for option in item.options)))
        break
    while kept and not (width(kept[-1]).least or isinstance(kept[-1], rx.Boundary)):
        kept.pop()
    return shortest_test(rx.seq(*kept))


def _has_only_runs(node: rx.Node) -> bool:
    """A counted group is slow to compile."""
    return all(is_run(part) or part.most == 1 for part in rx.walk(node) if isinstance(part, rx.Loop))


def _is_broad(run: rx.Node) -> bool:
    return len(all_characters(run)) > 80


def _rarity(node: rx.Node) -> float:
    match node:
        case rx.Text():
            return rarity(node.text)
        case rx.Chars():
            return max(0, math.log2(96 / max(1, len(node.set & ASCII)))) / 5
        case rx.Loop():
            return node.least * _rarity(node.body)
        case rx.Alt():
            return min(map(_rarity, node.options), default=_TELLING)
    return sum(map(_rarity, rx.children(node)))
