"""From a printed regex to the core's `Regex`. This happens as a module is loaded, so no bytecode is ever stored."""

from __future__ import annotations

from array import array
from itertools import chain
from typing import Any

from beryl_runtime.core.guards import add_guards
from beryl_runtime.core.stretches import best_stretch, next_moves, united
from beryl_runtime.core.symbols import UnsupportedRegex
from beryl_runtime.core.writer import Op, ProgramWriter, is_atom
from beryl_runtime.engines.nfa import Quantified, parsed_regex
from beryl_runtime.loading import compiled_core

# The backtracker gives up after so many steps, and so many more for each character; or with this many choices open.
_CORE_LIMITS = 30_000, 200, 1 << 20
_MOST_TABLE_BYTES = 1 << 26
_LINE_START = r"(?<![^\n\r])(?!(?<=\r)\n)"


def core_regex(source: str, starts: str) -> Any:
    """`None` without the core, or if it cannot run this regex. `starts` is as for a `Searcher`."""
    if (core := compiled_core()) is None:
        return None
    try:
        return core.Regex(**core_program(source, starts))
    except (UnsupportedRegex, RecursionError):
        return None


def core_program(source: str, starts: str) -> dict[str, Any]:
    parsed, line_start = parsed_regex(source), parsed_regex(_LINE_START if starts == "lines" else "")
    writer = ProgramWriter(parsed, line_start)
    code, symbols, entry = writer.code, writer.symbols, writer.along_the_spine(parsed, 1)
    later = writer.written(line_start, entry)
    switches = add_guards(writer)
    previous, stretch, leading_run = symbols.all, None, 0
    if starts != "origin":
        previous = united(behind for behind, _, _ in next_moves(writer, {(later, 0)}))
    if starts == "anywhere":
        stretch = best_stretch(writer, entry, symbols.share(previous) * symbols.share(code[entry].first))
        match writer.spine and writer.spine[0][1]:
            case Quantified(body, most=None) if is_atom(body) and not writer.reads_groups:
                leading_run = symbols.sets[body]
    elif starts == "lines" or any(each.op in (Op.GREEDY_RUN, Op.LAZY_RUN) for each in code):
        stretch = best_stretch(writer, entry, None)
    sets: dict[int, int] = {}

    def index_of(members: int) -> int:
        return sets.setdefault(members, len(sets))

    words = ((it.op, it.next, it.other, index_of(it.chars), index_of(it.guard), it.x, it.y) for it in code)
    program: dict[str, Any] = {
        "code": array("i", chain.from_iterable(words)).tobytes(),
        "entries": (entry, -1 if starts == "origin" else later),
        "switches": b"".join(table.tobytes() for table in switches),
        "symbols": (symbols.count, array("i", symbols.bounds).tobytes(), array("i", symbols.wide).tobytes()),
        "guards": (index_of(code[later].first), index_of(previous), index_of(leading_run)),
        "prefilter": (),
        "groups": {0: 0, **dict(enumerate(writer.groups.values(), 1)), **writer.groups},
        "slots": (writer.captures, writer.slots),
        "limits": _CORE_LIMITS,
    }
    if stretch:
        chars, least, most = stretch.before
        before = index_of(chars), least, int(most) if most < 1 << 30 else -1
        program["prefilter"] = len(stretch.lanes[0]) - 1, stretch.masks(symbols), stretch.probes, *before
    if len(sets) * symbols.count > _MOST_TABLE_BYTES or writer.slots > 1 << 16:
        raise UnsupportedRegex("too many sets or groups")
    return program | {"sets": b"".join(map(symbols.table, sets))}
