"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | 1 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} ;; & 2 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC
# +  : !d ;; }} %n : || if number(#n) > 255 then reject; ||;;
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
    Finder,
    Found,
    HostBoundary,
    LimitError,
    MachineProgram,
    Match,
    MatchError,
    NoRules,
    OnMiss,
    PInstruction,
    PPos,
    Program,
    PRpos,
    PSearch,
    PSpan,
    RegexProgram,
    RetryingProgram,
    RunStartFinder,
    ScriptRun,
    SuccessfulMatch,
    beryl_script,
    builtin_number,
    commit_pushes,
    each_record,
    exported_variables,
    imported_variables,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    n: str


def _script_2(run: ScriptRun) -> bool:
    run.step(1, "if number(#n) > 255")
    return not (builtin_number(run, run.variables["n"]) > 255)


def program() -> Program:
    # | 1 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} ;;
    # | 2 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} %n : || if number(#n) > 255 t ...
    er_1_to_n = re.compile("[0-9]+(?P<n>[0-9]+)")
    # A part of the pattern, for the search to skip by.
    inner = regex.compile("[0-9](?<![0-9][0-9])[0-9]*(?P<n>[0-9]+)", regex.V0)
    # For speed: try each run once, from its start.
    finder = RunStartFinder(er_1_to_n, Finder(inner))
    # The same for a short text, for the engine that starts fastest.
    # A run's first character stands apart, so that `re` skips ahead to it.
    quick = re.compile("[0-9][0-9]*(?P<n>[0-9]+)")
    # After a `reject` the next solution may start at the same place; combinators find it.
    # | 1 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} ;;
    er_1 = PInstruction(1, PSpan("0123456789", least=1, atomic=False, each=1), "repeats")
    # | 2 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} %n : || if number(#n) > 255 t ...
    n = PInstruction(
        2,
        PSpan("0123456789", least=1, atomic=False, each=1),
        "repeats",
        captures="%n",
        script=beryl_script(_script_2),
    )
    # Finds the places where it can start.
    # \G and the test beside it try a run once, from its start, and not from each character in it.
    prefix = regex.compile(r"(?:\G|(?<![0-9]))[0-9]+[0-9]", regex.V0)
    finder_048f = Finder(prefix)
    starts = Found(finder_048f)
    return RetryingProgram(
        MachineProgram(
            PSearch(er_1 + n, starts=starts, sliding=True),
            names=("n",),
            boundary=HostBoundary(imported_variables, exported_variables, commit_pushes),
        ),
        RegexProgram(CaptureLayout(er_1_to_n, **_RESULTS["program.er_1_to_n"]), finder, quick=quick, short=1000),
        beryl_script(_script_2),
        names=("n",),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "program.er_1_to_n": {
        "direct": {"n": "%"},
        "detailed": "(?P<p1>(?P<p2>(?P<p3>[0-9]))+)(?P<p4>(?P<p5>(?P<p6>[0-9]))+)",
        "parts": (
            ("option", None, "", (1, 4)),
            ("repeats", 1, "", (2,)),
            ("scope", None, "", (3,)),
            ("text", 1, "", ()),
            ("repeats", 2, "%n", (5,)),
            ("scope", None, "", (6,)),
            ("text", 1, "", ()),
        ),
    },
}


def _whole() -> Program:
    # Combinators and not one regex, because of a script.
    # | 1 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} ;;
    er_1 = PInstruction(1, PSpan("0123456789", least=1, atomic=False, each=1), "repeats")
    # | 2 : ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} %n : || if number(#n) > 255 t ...
    n = PInstruction(
        2,
        PSpan("0123456789", least=1, atomic=False, each=1),
        "repeats",
        captures="%n",
        script=beryl_script(_script_2),
    )
    return MachineProgram(
        PPos(1) + er_1 + n + PRpos(0),
        names=("n",),
        boundary=HostBoundary(imported_variables, exported_variables, commit_pushes),
    )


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
