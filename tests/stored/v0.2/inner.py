"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | 1 : EQ {INTERPRET PCRE;} : ~"(?<k>\w+)=(?<v>.*?);"  ;;
#
# The same as PCRE:
# | (?<k>[0-9A-Z_a-z]+)=(?<v>[^\n]*?);

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

import regex  # type: ignore[import-untyped, unused-ignore]
from beryl_runtime.linked import (
    Automaton,
    AutomatonFinder,
    AutomatonLayout,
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
    SuccessfulMatch,
    each_record,
    possessive_re,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    k: str
    v: str


def program() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"(?<k>\w+)=(?<v>.*?);"  ;;
    # A backtracking engine could be slow on this, so an automaton runs it in linear time.
    # A lazy run that can stop in only one place is greedy here, which is faster.
    eq_1 = Automaton(r"(?P<k>[0-9A-Z_a-z]+)=(?P<v>[^\n;]*);")
    # A form that cannot take long, tried first. Where it matches `_doubt`, the automaton decides.
    # \G and the test beside it try a run once, from its start, and not from each character in it.
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    attempt = regex.compile(
        r"(?:\G|(?<![0-9A-Z_a-z]))(?:(?P<k>[0-9A-Z_a-z]++)=(?P<v>[^\n;]*+);|[0-9A-Z_a-z]++=[^\n;]{600}(?P<_doubt>))",
        regex.V0,
    )
    # A part of the pattern, for the search to skip by.
    inner = re.compile(";")
    # (?r) matches backwards, from the literal to the earliest start.
    inner_8703 = regex.compile(r"(?r)[0-9A-Z_a-z]*=?[^\n;]*", regex.V0)
    inner_0c86 = re.compile(r"[0-9A-Z_a-z]*=?[^\n;]*;?")
    inner_ceda = possessive_re.compile(r"(?P<k>[0-9A-Z_a-z]++)=(?P<v>[^\n;]*+);|[0-9A-Z_a-z]++=[^\n;]{600}(?P<_doubt>)")
    # For speed: search from the literal ';'.
    finder = ReverseInnerFinder(attempt, ";", inner, inner_8703, inner_0c86, 1, here=inner_ceda)
    # For speed: an engine finds a match that needs little backtracking.
    # For speed: an engine searches wherever the text has no very long line or word.
    finder_9053 = AutomatonFinder(eq_1, attempt=finder)
    # The same for a short text, for the engine that starts fastest.
    quick = re.compile(r"(?P<k>[0-9A-Z_a-z]+)=(?P<v>[^\n;]*);")
    return RegexProgram(
        AutomatonLayout(eq_1, **_RESULTS["program.eq_1"]),
        finder_9053,
        quick=quick,
        short=500,
        required="=",
        names=("k", "1", "v", "2"),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "program.eq_1": {
        "direct": {"k": "%", "v": "%"},
        "detailed": r"(?P<p1>(?P<g_k>(?P<g_1>[0-9A-Z_a-z]+))=(?P<g_v>(?P<g_2>[^\n]*?));)",
        "parts": (("option", None, "", (1,)), ("text", 1, "", ())),
        "groups": ("k", "1", "v", "2"),
    },
    "_whole.eq_1": {
        "direct": {"k": "%", "v": "%"},
        "detailed": r"\A(?P<p1>(?P<g_k>(?P<g_1>[0-9A-Z_a-z]+))=(?P<g_v>(?P<g_2>[^\n]*?));)\Z",
        "parts": (("option", None, "", (1,)), ("text", 1, "", ())),
        "groups": ("k", "1", "v", "2"),
    },
}


def _whole() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"(?<k>\w+)=(?<v>.*?);"  ;;
    # \Z is Python's \z.
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    # Before a lazy run, a quick one passes over the text in which it cannot stop.
    eq_1 = possessive_re.compile(r"\A(?P<k>[0-9A-Z_a-z]++)=(?P<v>[^\n;]*+[^\n]*?);\Z")
    # `pinned` and `offset` say where the regex is tried, which --pcre says in the pattern.
    return RegexProgram(
        CaptureLayout(eq_1, **_RESULTS["_whole.eq_1"]),
        short=1000,
        pinned=True,
        names=("k", "1", "v", "2"),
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
_find = cast(RegexProgram, _program).find


def parse(text: str, **options: Any) -> Record | None:
    """The variables of the first match, with `None` for one that is not set; or `None` if there is no match."""
    if options or type(text) is not str:
        return cast("Record | None", _program.parse(text, **options))
    if (found := _find(text)) is not None:
        return {"k": found["k"], "v": found["v"]}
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
            yield {"k": found["k"], "v": found["v"]}
            continue
        if on_miss is not None:
            on_miss(text)


__all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
__all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
__all__ += ["rules", "scan", "tokenize"]

if __name__ == "__main__":
    sys.exit(run_command(match))
