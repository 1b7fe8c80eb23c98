"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | 1 : EQ {INTERPRET PCRE;} : ~"[a-z]+@[a-z]+"  ;;
#
# The same as PCRE:
# | [a-z]+@[a-z]+

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

import regex  # type: ignore[import-untyped, unused-ignore]
from beryl_runtime.linked import (
    CaptureLayout,
    Catalog,
    LimitError,
    Match,
    MatchError,
    NoRules,
    OnMiss,
    Program,
    RegexProgram,
    ReverseInnerFinder,
    RunStartFinder,
    SuccessfulMatch,
    each_record,
    possessive_re,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""


def program() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"[a-z]+@[a-z]+"  ;;
    eq_1 = re.compile("[a-z]+@[a-z]+")
    # A part of the pattern, for the search to skip by.
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    inner = possessive_re.compile("(?<![a-z])[a-z]++@[a-z]+")
    inner_eabe = re.compile("@(?<=[a-z]@)[a-z]")
    # (?r) matches backwards, from the literal to the earliest start.
    inner_baea = regex.compile("(?r)[a-z]*", regex.V0)
    inner_7b35 = re.compile("[a-z]*@?[a-z]*")
    # For speed: search from the literal '@'.
    finder = ReverseInnerFinder(inner, "@", inner_eabe, inner_baea, inner_7b35, 1)
    # For speed: try each run once, from its start.
    finder_10f5 = RunStartFinder(eq_1, finder)
    # The same for a short text, for the engine that starts fastest.
    # A run's first character stands apart, so that `re` skips ahead to it.
    quick = re.compile("[a-z][a-z]*@[a-z]+")
    return RegexProgram(
        CaptureLayout(eq_1, **_RESULTS["program.eq_1"]),
        finder_10f5,
        quick=quick,
        short=500,
        required="@",
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {"program.eq_1": {"parts": (("option", None, "", (1,)), ("text", 1, "", ()))}}


_program = program()
rules = Catalog(__name__, _program, whole={})
match = _program.match
search = _program.search
fullmatch = _program.fullmatch
finditer = _program.finditer
findall = _program.findall
count = _program.count
split = _program.split
sub = _program.sub
scan, tokenize = NoRules().scan, NoRules().tokenize
_find = cast(RegexProgram, _program).find


def parse(text: str, **options: Any) -> Record | None:
    """The variables of the first match, with `None` for one that is not set; or `None` if there is no match."""
    if options or type(text) is not str:
        return cast("Record | None", _program.parse(text, **options))
    if _find(text) is not None:
        return {}
    return None


def records(lines: Iterable[str], *, on_miss: OnMiss = None, **options: Any) -> Iterator[Record]:
    """What `parse` gives for each line, without its line end. `on_miss` is called with each that does not match."""
    return each_record(parse, lines, on_miss, options) if options or isinstance(lines, str) else _read(lines, on_miss)


def _read(lines: Iterable[str], on_miss: OnMiss) -> Iterator[Record]:
    """The steps of `parse` in line: a call for each would cost a tenth of the time."""
    for line in lines:
        try:
            text = line.rstrip("\r\n")
        except (AttributeError, TypeError):
            raise TypeError(f"the subject must be a str, not {type(line).__name__}") from None
        if _find(text) is not None:
            yield {}
            continue
        if on_miss is not None:
            on_miss(text)


__all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
__all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
__all__ += ["rules", "scan", "tokenize"]

if __name__ == "__main__":
    sys.exit(run_command(match))
