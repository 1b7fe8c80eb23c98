"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | ER : {{ REPEAT 1+; }} {{ EC : !d %d ;; }} _n ;;
#
# The same as PCRE:
# | (?=[0-9])(?:[^0-9]*(?<d>[0-9]))+

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

import regex  # type: ignore[import-untyped, unused-ignore]
from beryl_runtime.linked import (
    BackedProgram,
    CaptureLayout,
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
    PInstruction,
    PPos,
    PRepeat,
    Program,
    PRpos,
    PScattered,
    PSearch,
    SuccessfulMatch,
    each_record,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    n: int
    d: str


def program() -> Program:
    # Combinators and not one regex, because of captures in a scattered ER, of which a regex would record each
    # repetition.
    # | EC : !d %d ;;
    d = PInstruction("", PAny("0123456789"), captures="%d")
    # Finds the places where it can start.
    n_prefix = regex.compile("[0-9]", regex.V0)
    n_starts = Found(Finder(n_prefix))
    # | ER : {{ REPEAT 1+; }} {{ EC : !d %d ;; }} _n ;;
    n = PInstruction(
        "",
        PScattered(PSearch(PInstruction(None, d, "scope"), starts=n_starts, sliding=True), 1, None, once=True),
        "repeats",
        captures="_n",
    )
    return MachineProgram(n, names=("n", "d"))


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "_whole.n": {
        "direct": {"n": 1},
        "parts": (
            ("option", None, "", (1,)),
            ("repeats", "", "_n", (2,)),
            ("scope", None, "", (3,)),
            ("text", "", "%d", ()),
        ),
    },
}


def _whole() -> Program:
    # | ER : {{ REPEAT 1+; }} {{ EC : !d %d ;; }} _n ;;
    # A capture that has no group here is worked out when it is read, from the table below the fence.
    # A position or a count is read from a group of its name.
    # \Z is Python's \z.
    n = re.compile(r"\A(?P<n>[0-9]+)\Z")
    # `pinned` and `offset` say where the regex is tried, which --pcre says in the pattern.
    # Combinators read the captures of repetitions, as a regex would keep a record of each.
    # | EC : !d %d ;;
    d = PInstruction("", PAny("0123456789"), captures="%d")
    # | ER : {{ REPEAT 1+; }} {{ EC : !d %d ;; }} _n ;;
    n_again = PInstruction(
        "",
        PRepeat(PInstruction(None, d, "scope"), 1, None, empty="never"),
        "repeats",
        captures="_n",
    )
    fallback = MachineProgram(PPos(1) + n_again + PRpos(0), names=("n", "d"))
    return BackedProgram(fallback, CaptureLayout(n, **_RESULTS["_whole.n"]), short=1000, pinned=True, names=("n", "d"))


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
