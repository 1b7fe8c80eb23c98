"""Choosing the core's prefilter: a few characters in a row that every match holds, and that seem rare."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator
from typing import Any, NamedTuple

from beryl_runtime.core.symbols import EDGE, Symbols
from beryl_runtime.core.writer import Op, ProgramWriter

_LANES, _LONGEST_STRETCH = 8, 7
_MOST_THREADS = 2_000
_INNER_PLACES_TRIED = 2
# Costs for each character of a text, in tries: of testing every start, of shift-and, and of backing up to a start.
_UNFILTERED_COST, _SHIFT_AND_COST, _MOST_STARTS_FOR_A_STRETCH = 0.06, 0.03, 20
_RARE_ENOUGH, _RARE_ENOUGH_TO_PROBE = 0.0002, 0.02

# An instruction, and how many characters it has taken if it is a run.
CoreThread = tuple[int, int]
# The symbols that can stand before a stretch, and then at each of its places.
Lane = list[int]


class RareStretch(NamedTuple):
    """`before` is what a match holds up to it: which symbols, and how few and how many."""

    cost: float
    lanes: list[Lane]
    probes: tuple[tuple[int, int, int, int], ...]
    before: tuple[int, int, float]

    def masks(self, symbols: Symbols) -> bytes:
        """For each symbol, the places in each lane where it can stand."""
        masks = array("Q", [0]) * symbols.count
        for number, lane in enumerate(self.lanes):
            byte = sum(int.from_bytes(symbols.table(chars), "big") << place for place, chars in enumerate(lane))
            for symbol, places in enumerate(byte.to_bytes(symbols.count, "big")):
                masks[symbol] |= places << 8 * number
        return masks.tobytes()


def next_moves(writer: ProgramWriter, threads: set[CoreThread]) -> Iterator[tuple[int, int, CoreThread]]:
    """Each way to take a symbol: those that can stand before, those taken, and the thread after. Errs towards more."""
    code, anything = writer.code, writer.symbols.all
    pending, seen = [(*thread, anything, anything) for thread in threads], set()
    while pending:
        if (state := pending.pop()) in seen:
            continue
        seen.add(state)
        place, count, behind, ahead = state
        each = code[place]
        ahead &= each.first if not count else anything
        if not ahead:
            continue
        if each.op in (Op.MATCH, Op.BACKREFERENCE) or len(seen) > _MOST_THREADS:
            yield behind, ahead, (1, 0)
        elif each.op in (Op.CHAR, Op.SET):
            yield behind, ahead, (each.next, 0)
        elif each.op in (Op.RUN, Op.GREEDY_RUN, Op.LAZY_RUN):
            if count != each.y:
                yield behind, ahead & (each.guard if each.op == Op.LAZY_RUN else each.chars), (place, count + 1)
            pending += [(each.next, 0, behind, ahead)] if count >= each.x else []
        elif each.op == Op.MARK:
            pending.append((each.next if each.opening == "(?>" else each.other, 0, behind, ahead))
        else:
            behind &= each.chars if each.op == Op.BEHIND else anything
            pending += [(way, 0, behind, ahead) for way in (each.next, each.other) if way]


def _lanes(writer: ProgramWriter, entry: int) -> list[Lane]:
    """Ways that open with the same symbols share a lane."""
    by_first: dict[int, list[tuple[int, int, CoreThread]]] = {}
    for move in next_moves(writer, {(entry, 0)}):
        by_first.setdefault(move[1], []).append(move)
    groups, lanes = [by_first[chars] for chars in sorted(by_first)], []
    for number in range(count := min(len(groups), _LANES)):
        shared = groups[number * len(groups) // count : (number + 1) * len(groups) // count]
        moves = [move for group in shared for move in group]
        lane = [united(behind for behind, _, _ in moves)]
        for _ in range(_LONGEST_STRETCH):
            lane.append(united(chars for _, chars, _ in moves))
            moves = list(next_moves(writer, {thread for _, chars, thread in moves if chars}))
        lanes.append(lane)
    return lanes


def united(sets: Iterator[int]) -> int:
    union = 0
    for each in sets:
        union |= each
    return union


def _probe(symbols: Symbols, chars: int) -> tuple[float, int, int, int]:
    """One range that covers the symbols, perhaps with the bit of small letters set: its share, and the test."""
    ranges = symbols.ranges(chars)
    if not ranges:
        return 1, 0, 0, 0
    tests = [(0, ranges[0][0], ranges[-1][1] - 1)]
    if sum(high - low for low, high in ranges) <= 64:
        folded = [code | 32 for low, high in ranges for code in range(low, high)]
        tests.append((32, min(folded), max(folded)))

    def share(fold: int, low: int, high: int) -> float:
        narrow = (1 << min(high + 1, 256)) - (1 << min(low, 256))
        wide = max(0, high + 1 - max(low, 256))
        return symbols.share(narrow | narrow >> fold) + 0.02 * wide

    fold, low, high = min(tests, key=lambda test: share(*test))
    # The core takes a test for one character to mean that the text cannot end there.
    return min(1, share(fold, low, high)), fold, low, max(high - low, int(chars & EDGE > 0))


def _stretch(writer: ProgramWriter, entry: int, before: tuple[int, int, float]) -> RareStretch:
    symbols, lanes = writer.symbols, _lanes(writer, entry)
    shares = [list(map(symbols.share, lane)) for lane in lanes]
    rates = [sum(math.prod(each[: length + 1]) for each in shares) for length in range(_LONGEST_STRETCH + 1)]
    length = next(length for length in range(1, len(rates)) if rates[length] <= max(1.3 * rates[-1], _RARE_ENOUGH))
    columns = [united(lane[place] for lane in lanes) for place in range(_LONGEST_STRETCH + 1)]
    tests = sorted((_probe(symbols, chars), place - 1) for place, chars in enumerate(columns))
    is_rare = tests[0][0][0] * tests[1][0][0] < _RARE_ENOUGH_TO_PROBE
    probes = tuple((offset, fold, low, span) for (_, fold, low, span), offset in tests[:2]) if is_rare else ()
    starts = 1 + min(before[2] - before[1], _MOST_STARTS_FOR_A_STRETCH)
    cost = rates[length] * starts + (0 if probes else _SHIFT_AND_COST) + (_RARE_ENOUGH if before[2] else 0)
    return RareStretch(cost, [lane[: length + 1] for lane in lanes], probes, before)


def _inner_places(writer: ProgramWriter) -> list[tuple[int, tuple[int, int, float]]]:
    """The places on the spine at which the next three items seem the rarest, each with what stands before it."""
    spine, places = list(writer.spine), []
    shares = [writer.symbols.share(writer.code[entry].first) for entry, _ in spine]
    before: tuple[int, int, Any] = 0, 0, 0
    for index, (entry, item) in enumerate(spine):
        if before[2] and before[1] < 1 << 30:
            places.append((math.prod(shares[index : index + 3]), index, entry, before))
        chars, least, most = writer.extent(item)
        before = before[0] | chars, before[1] + least, before[2] + most
    return [(entry, before) for _, _, entry, before in sorted(places)[:_INNER_PLACES_TRIED]]


def best_stretch(writer: ProgramWriter, entry: int, share_of_starts: float | None) -> RareStretch | None:
    """`share_of_starts` is that of the places which would be tried without; `None` if they are few anyway."""
    if share_of_starts is None:
        inner = (_stretch(writer, *place) for place in _inner_places(writer)[:1])
        return next((each for each in inner if each.probes), None)
    best = _stretch(writer, entry, (0, 0, 0))
    if best.cost > 10 * _RARE_ENOUGH:
        best = min([best, *(_stretch(writer, *place) for place in _inner_places(writer))])
    return best if best.lanes and best.cost < share_of_starts + _UNFILTERED_COST else None
