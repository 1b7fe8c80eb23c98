"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | ET : ~"{a}={n:float};" ;;
#
# The same as PCRE:
# | (*UTF)(?<a>(?<![^\n\r])[^\n\r=]*)=(?<n>[+\-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[Ee][+\-]?[0-9]+)?);

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

from beryl_runtime.linked import (
    Automaton,
    AutomatonFinder,
    AutomatonLayout,
    Catalog,
    LimitError,
    Match,
    MatchError,
    NoRules,
    OnMiss,
    Program,
    RegexProgram,
    ResumingFinder,
    SuccessfulMatch,
    each_record,
    float_field,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    a: str
    n: float


def program() -> Program:
    # | ET : ~"{a}={n:float};" ;;
    # A backtracking engine could be slow on this, so an automaton runs it in linear time.
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    et = Automaton(
        r"(?<![^\n\r])(?P<a>[^\n\r=]*+)="  # | {a}
        r"(?P<n>(?>[+\-]?(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[Ee][+\-]?[0-9]++)?));",  # | {n:float}
    )
    # A part of the pattern, for the search to skip by.
    inner = Automaton(r"(?P<a>[^\n\r=]*+)=(?P<n>(?>[+\-]?(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[Ee][+\-]?[0-9]++)?));")
    return RegexProgram(
        AutomatonLayout(et, conversions={"float": float_field}, **_RESULTS["program.et"]),
        ResumingFinder(AutomatonFinder(inner, pinned=True), AutomatonFinder(et)),
        required="=",
        names=("a", "n"),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "program.et": {
        "direct": {"a": "%", "n": "float"},
        "detailed": (
            r"(?P<p1>(?P<p2>[^\n\r=]*+)=(?P<p3>(?>[+\-]?(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[Ee][+\-]?[0-9]++)?));)"
        ),
        "parts": (
            ("option", None, "", (1,)),
            ("text", "", "", (2, 3)),
            ("text", "", "%a", ()),
            ("text", "", "%n:float", ()),
        ),
    },
}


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
    if (found := _find(text)) is not None:
        return {"a": found["a"], "n": float_field(found["n"], "n")}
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
        if (found := _find(text)) is not None:
            yield {"a": found["a"], "n": float_field(found["n"], "n")}
            continue
        if on_miss is not None:
            on_miss(text)


__all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
__all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
__all__ += ["rules", "scan", "tokenize"]

if __name__ == "__main__":
    sys.exit(run_command(match))
