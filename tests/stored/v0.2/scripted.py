"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | 1 : EX : n= ;; & 2 : EC {REPEAT 1+;} : !d %n : || #twice := number(#n) * 2; ||;;
#
# No PCRE says the same, because of a script.

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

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
    ScriptedProgram,
    ScriptRun,
    SuccessfulMatch,
    beryl_script,
    bounded_number,
    builtin_number,
    each_record,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    n: str
    twice: Any


def _script_2(run: ScriptRun) -> bool:
    run.step(1, "#twice := number(#n) * 2")
    run.assign("twice", bounded_number(run, builtin_number(run, run.variables["n"]) * 2))
    return True


def program() -> Program:
    # | 1 : EX : n= ;;
    # | 2 : EC {REPEAT 1+;} : !d %n : || #twice := number(#n) * 2; ||;;
    ex_1_to_n = re.compile("n=(?P<n>[0-9]+)")
    return ScriptedProgram(
        RegexProgram(CaptureLayout(ex_1_to_n, **_RESULTS["program.ex_1_to_n"]), short=1000, required="n="),
        beryl_script(_script_2),
        names=("n", "twice"),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "program.ex_1_to_n": {
        "direct": {"n": "%"},
        "detailed": "(?P<p1>n=)(?P<p2>[0-9]+)",
        "parts": (("option", None, "", (1, 2)), ("text", 1, "", ()), ("joined", 2, "%n", ())),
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
