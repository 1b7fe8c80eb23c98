"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | { 1 : EX : cat ;; 2 : EX : dog ;; 3 : EC : !d %d ;; }
#
# No PCRE says the same, because of an unordered AND.

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

import regex  # type: ignore[import-untyped, unused-ignore]
from beryl_runtime.linked import (
    Catalog,
    Finder,
    Found,
    LimitError,
    MachineProgram,
    Match,
    MatchError,
    NoRules,
    OnMiss,
    PAny,
    PAtomic,
    Pcre2Finder,
    PInstruction,
    PPos,
    Program,
    PRpos,
    PSearch,
    PUnordered,
    SuccessfulMatch,
    UnorderedProgram,
    each_record,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    d: str


def program() -> Program:
    # Combinators and not one regex, because of an unordered AND.
    # | 1 : EX : cat ;;
    ex_1 = PInstruction(1, "cat")
    # Finds the places where it can start.
    prefix = re.compile("cat")
    # For speed: PCRE2's JIT finds where the matches start in a long text.
    finder = Pcre2Finder(prefix, Finder(prefix), prefix, ((), "\x80", True), "(*NO_AUTO_POSSESS)cat", 24, is_quick=True)
    starts = Found(finder)
    # | 2 : EX : dog ;;
    ex_2 = PInstruction(2, "dog")
    prefix_d0de = re.compile("dog")
    finder_1b43 = Pcre2Finder(
        prefix_d0de,
        Finder(prefix_d0de),
        prefix_d0de,
        ((), "\x80", True),
        "(*NO_AUTO_POSSESS)dog",
        24,
        is_quick=True,
    )
    starts_b455 = Found(finder_1b43)
    # | 3 : EC : !d %d ;;
    d = PInstruction(3, PAny("0123456789"), captures="%d")
    prefix_4c31 = regex.compile("[0-9]", regex.V0)
    # A part of the pattern, for the search to skip by.
    inner = re.compile("[0-9]")
    finder_0600 = Pcre2Finder(
        prefix_4c31,
        Finder(prefix_4c31),
        inner,
        ((), "\x80", True),
        "(*NO_AUTO_POSSESS)[0-9]",
        240,
        is_quick=True,
    )
    starts_e17e = Found(finder_0600)
    part = PUnordered(
        PSearch(ex_1, once=True, starts=starts, sliding=True),
        PSearch(ex_2, once=True, starts=starts_b455, sliding=True),
        PSearch(d, once=True, starts=starts_e17e, sliding=True),
        tight=False,
        searching=True,
        solid=True,
    )
    return UnorderedProgram(part, members=[prefix, prefix_d0de, inner], required=("cat", "dog"), names=("d",))


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


def _whole() -> Program:
    # Combinators and not one regex, because of an unordered AND.
    # | 1 : EX : cat ;;
    ex_1 = PInstruction(1, "cat")
    # Finds the places where it can start.
    prefix = re.compile("cat")
    # For speed: PCRE2's JIT finds where the matches start in a long text.
    finder = Pcre2Finder(prefix, Finder(prefix), prefix, ((), "\x80", True), "(*NO_AUTO_POSSESS)cat", 24, is_quick=True)
    starts = Found(finder)
    # | 2 : EX : dog ;;
    ex_2 = PInstruction(2, "dog")
    prefix_d0de = re.compile("dog")
    finder_1b43 = Pcre2Finder(
        prefix_d0de,
        Finder(prefix_d0de),
        prefix_d0de,
        ((), "\x80", True),
        "(*NO_AUTO_POSSESS)dog",
        24,
        is_quick=True,
    )
    starts_b455 = Found(finder_1b43)
    # | 3 : EC : !d %d ;;
    d = PInstruction(3, PAny("0123456789"), captures="%d")
    prefix_4c31 = regex.compile("[0-9]", regex.V0)
    # A part of the pattern, for the search to skip by.
    inner = re.compile("[0-9]")
    finder_0600 = Pcre2Finder(
        prefix_4c31,
        Finder(prefix_4c31),
        inner,
        ((), "\x80", True),
        "(*NO_AUTO_POSSESS)[0-9]",
        240,
        is_quick=True,
    )
    starts_e17e = Found(finder_0600)
    part = PUnordered(
        PSearch(ex_1, once=True, starts=starts, sliding=True),
        PSearch(ex_2, once=True, starts=starts_b455, sliding=True),
        PSearch(d, once=True, starts=starts_e17e, sliding=True),
        tight=True,
        searching=True,
        solid=True,
    )
    return MachineProgram(PPos(1) + PAtomic(part) + PRpos(0), required=("cat", "dog"), names=("d",))


_program = program()
rules = Catalog(__name__, _program, whole={None: _whole})
match = _program.match
search = _program.search
fullmatch = _program.fullmatch
finditer = _program.finditer
findall = _program.findall
count = _program.count
split = _program.split
sub = _program.sub
scan, tokenize = NoRules().scan, NoRules().tokenize


def parse(text: str, **options: Any) -> Record | None:
    """The variables of the first match, with `None` for one that is not set; or `None` if there is no match."""
    return cast("Record | None", _program.parse(text, **options))


def records(lines: Iterable[str], *, on_miss: OnMiss = None, **options: Any) -> Iterator[Record]:
    """What `parse` gives for each line, without its line end. `on_miss` is called with each that does not match."""
    return each_record(parse, lines, on_miss, options)


__all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
__all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
__all__ += ["rules", "scan", "tokenize"]

if __name__ == "__main__":
    sys.exit(run_command(match))
