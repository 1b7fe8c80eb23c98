"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | 1 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} %n : || if number(#n) > 255 then reject; ||;;
#
# No PCRE says the same, because of a script.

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
    ScriptRun,
    ShorteningProgram,
    SuccessfulMatch,
    beryl_script,
    builtin_number,
    each_record,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    n: str


def _script_1(run: ScriptRun) -> bool:
    run.step(1, "if number(#n) > 255")
    return not (builtin_number(run, run.variables["n"]) > 255)


def program() -> Program:
    # | 1 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} %n : || if number(#n) > 255 t ...
    n = regex.compile("(?P<n>[0-9]+)", regex.V0)
    # The same for a short text, for the engine that starts fastest.
    # A run's first character stands apart, so that `re` skips ahead to it.
    quick = re.compile("(?P<n>[0-9][0-9]*)")
    # After a `reject` the last run gives a character back, and the script runs again.
    return ShorteningProgram(
        RegexProgram(CaptureLayout(n, **_RESULTS["program.n"]), quick=quick, short=1000),
        beryl_script(_script_1),
        names=("n",),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "program.n": {
        "direct": {"n": "%"},
        "detailed": "(?P<p1>(?P<p2>(?P<p3>[0-9]))+)",
        "parts": (
            ("option", None, "", (1,)),
            ("repeats", 1, "%n", (2,)),
            ("scope", None, "", (3,)),
            ("text", 1, "", ()),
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
