"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | ( 1 : EX : cat ;; 2 : EX : dog %d ;; )
#
# The same as PCRE:
# | (?s)\A(?:.*?\Kcat|.*?\K(?<d>dog))

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

from beryl_runtime.linked import (
    CaptureLayout,
    Catalog,
    EitherProgram,
    LimitError,
    Match,
    MatchError,
    NoRules,
    OnMiss,
    Program,
    RegexProgram,
    SuccessfulMatch,
    WordFinder,
    each_record,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    d: str | None


def program() -> Program:
    # | 1 : EX : cat ;;
    # | 2 : EX : dog %d ;;
    ex_1_to_d = re.compile("cat|(?P<d>dog)")
    # One of the words that a match opens with.
    word_cat = re.compile("cat")
    word_dog = re.compile("dog")
    # For speed: find each prefix apart.
    finder = WordFinder(ex_1_to_d, word_cat, word_dog)
    # A loose OR is one search here; its earlier options are sought once a later one is found.
    return EitherProgram(
        CaptureLayout(ex_1_to_d, **_RESULTS["program.ex_1_to_d"]),
        finder,
        short=1000,
        preferred=[word_cat, word_dog],
        names=("d",),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "program.ex_1_to_d": {
        "direct": {"d": "%"},
        "detailed": "(?P<p1>(?P<p2>(?P<p3>cat))|(?P<p4>(?P<p5>dog)))",
        "parts": (
            ("option", None, "", (1,)),
            ("choice", None, "", (2, 4)),
            ("option", None, "", (3,)),
            ("text", 1, "", ()),
            ("option", None, "", (5,)),
            ("text", 2, "%d", ()),
        ),
    },
    "_whole.ex_1_to_d": {
        "direct": {"d": "%"},
        "detailed": r"\A(?P<p1>(?P<p2>(?P<p3>cat))|(?P<p4>(?P<p5>dog)))\Z",
        "parts": (
            ("option", None, "", (1,)),
            ("choice", None, "", (2, 4)),
            ("option", None, "", (3,)),
            ("text", 1, "", ()),
            ("option", None, "", (5,)),
            ("text", 2, "%d", ()),
        ),
    },
}


def _whole() -> Program:
    # | 1 : EX : cat ;;
    # | 2 : EX : dog %d ;;
    # \Z is Python's \z.
    ex_1_to_d = re.compile(r"\A(?:cat|(?P<d>dog))\Z")
    # `pinned` and `offset` say where the regex is tried, which --pcre says in the pattern.
    return RegexProgram(CaptureLayout(ex_1_to_d, **_RESULTS["_whole.ex_1_to_d"]), short=1000, pinned=True, names=("d",))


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
_find = cast(RegexProgram, _program).find


def parse(text: str, **options: Any) -> Record | None:
    """The variables of the first match, with `None` for one that is not set; or `None` if there is no match."""
    if options or type(text) is not str:
        return cast("Record | None", _program.parse(text, **options))
    if (found := _find(text)) is not None:
        return {"d": found["d"]}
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
            yield {"d": found["d"]}
            continue
        if on_miss is not None:
            on_miss(text)


__all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
__all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
__all__ += ["rules", "scan", "tokenize"]

if __name__ == "__main__":
    sys.exit(run_command(match))
