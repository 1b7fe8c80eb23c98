"""First sets, by which the backtracker passes over choices that must fail. They err towards more symbols."""

from __future__ import annotations

from array import array

from beryl_runtime.core.symbols import Symbols
from beryl_runtime.core.writer import CoreInstruction, Op, ProgramWriter


def add_guards(writer: ProgramWriter) -> list[array[int]]:
    """Let each choice pass over the ways that cannot start at the next symbol. Gives the table of each SWITCH."""
    code, symbols = writer.code, writer.symbols
    while [each for each in code if _widened(each, code, symbols.all)] and writer.has_loops:
        pass
    switches: list[array[int]] = []
    for each in code:
        following = code[each.next]
        if each.op == Op.SPLIT:
            each.chars, each.guard = following.first, code[each.other].first
        elif each.op == Op.SWITCH:
            each.x = len(switches)
            switches.append(_switch_table(each, code, symbols))
        elif each.op == Op.GREEDY_RUN:
            is_final = writer.cannot_fail(each.next) or each.x == each.y or not following.first & each.chars
            each.op, each.guard = (Op.RUN, 0) if is_final else (each.op, following.first)
        elif each.op == Op.LAZY_RUN:
            each.chars, each.guard = each.chars & ~following.first, each.chars
            each.op = Op.RUN if each.chars == each.guard else each.op
    return switches


def _widened(each: CoreInstruction, code: list[CoreInstruction], anything: int) -> bool:
    """Works out `taking` and `passing` from those of the instructions after it, and says if they have changed."""
    op, following, other = each.op, code[each.next], code[each.other]
    taking, passing = following.taking, following.passing
    if op in (Op.CHAR, Op.SET):
        taking, passing = each.chars, 0
    elif op in (Op.SPLIT, Op.IF_MOVED, Op.IF_SET):
        taking, passing = taking | other.taking, passing | other.passing
    elif op in (Op.RUN, Op.GREEDY_RUN, Op.LAZY_RUN):
        taking, passing = (each.chars, 0) if each.x else (each.chars | taking, passing)
    elif op == Op.AHEAD:
        taking, passing = taking & each.chars, passing & each.chars
    elif op in (Op.MATCH, Op.CUT, Op.SET_BACKWARDS, Op.REWIND, Op.BACKREFERENCE):
        taking, passing = 0 if op in (Op.MATCH, Op.CUT) else anything, anything
    elif op == Op.MARK and each.opening == "(?>":
        taking, passing = taking | passing & other.taking, passing & other.passing
    elif op == Op.MARK:
        allowed = anything if "!" in each.opening else following.first
        taking, passing = allowed & other.taking, allowed & other.passing
    has_changed = (taking, passing) != (each.taking, each.passing)
    each.taking, each.passing = taking, passing
    return has_changed


def _switch_table(switch: CoreInstruction, code: list[CoreInstruction], symbols: Symbols) -> array[int]:
    """For each symbol, the first of the SPLITs after it whose option can start so; or else the last option."""
    table, left, place = array("i", [0]) * symbols.count, symbols.all, switch.next
    for remaining in range(switch.y, -1, -1):
        split = code[place]
        starting = left & (code[split.next] if remaining else split).first
        left ^= starting
        while starting:
            table[symbol := starting.bit_length() - 1] = place
            starting ^= 1 << symbol
        place = split.other
    return table
