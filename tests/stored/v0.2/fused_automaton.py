"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | DEFINE d { ( EX : x ;; { EX : \x{28} ;; & EM : d ;; } ) } 1 : EQ {INTERPRET PCRE;} : ~"(?<r>(?:a|aa)+b)"  ;; & 2 :
# +  EM : d ;;
#
# No PCRE says the same, because of a definition that recurses or is too large to copy.

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, TypedDict, cast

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
    Pattern,
    PCall,
    PGroup,
    PInstruction,
    POr,
    PPos,
    PRepeat,
    Program,
    PRpos,
    PSearch,
    SuccessfulMatch,
    each_record,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    r: str


@cache
def define_d() -> Pattern:
    # | EX : x ;;
    ex = PInstruction("", "x")
    # | EX : \x{28} ;;
    ex_again = PInstruction("", "(")
    # | EM : d ;;
    em = PInstruction("", PCall(define_d), "scope")
    return ex | ex_again + em


def program() -> Program:
    # Combinators and not one regex, because of a definition that recurses or is too large to copy.
    # | 1 : EQ {INTERPRET PCRE;} : ~"(?<r>(?:a|aa)+b)"  ;;
    eq_1 = PInstruction(1, PGroup("r", PGroup("1", PRepeat(POr("a", "aa"), 1, None, empty="never") + "b")))
    # | 2 : EM : d ;;
    em_2 = PInstruction(2, PCall(define_d), "scope")
    # Finds the places where it can start.
    prefix = re.compile("a|aa")
    starts = Found(Finder(prefix))
    return MachineProgram(PSearch(eq_1 + em_2, starts=starts, sliding=True), required=("b",), names=("r", "1"))


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


def _whole() -> Program:
    # Combinators and not one regex, because of a definition that recurses or is too large to copy.
    # | 1 : EQ {INTERPRET PCRE;} : ~"(?<r>(?:a|aa)+b)"  ;;
    eq_1 = PInstruction(1, PGroup("r", PGroup("1", PRepeat(POr("a", "aa"), 1, None, empty="never") + "b")))
    # | 2 : EM : d ;;
    em_2 = PInstruction(2, PCall(define_d), "scope")
    return MachineProgram(PPos(1) + eq_1 + em_2 + PRpos(0), required=("b",), names=("r", "1"))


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
