"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | 1 : EQ {INTERPRET PCRE;} : ~"(a|aa)+(?<tail>.*?b)$"  ;;
#
# The same as PCRE:
# | (?:a|aa)+(?<tail>[^\n]*?b)$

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
    Catalog,
    Finder,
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

    tail: str


def program() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"(a|aa)+(?<tail>.*?b)$"  ;;
    # A backtracking engine could be slow on this, so an automaton runs it in linear time.
    # \Z is Python's \z.
    eq_1 = Automaton(r"(?:a|aa)+(?P<tail>[^\n]*?b)(?=\n?\Z)")
    # A form that cannot take long, tried first. Where it matches `_doubt`, the automaton decides.
    # Where `regex` stands in for an old `re`, it repeats in batches, which take far less memory.
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    attempt = (
        possessive_re.compile(r"(?:a|aa)++(?P<tail>[^\nb]*+[^\n]*?b)(?=\n?\Z)|(?:a|aa)(?P<_doubt>)")
        if possessive_re is not regex
        else regex.compile(r"(?:(?:a|aa){1,1000}+)++(?P<tail>[^\nb]*+[^\n]*?b)(?=\n?\Z)|(?:a|aa)(?P<_doubt>)", regex.V0)
    )
    # A part of the pattern, for the search to skip by.
    inner = re.compile(r"b(?=\n?\Z)")
    # (?r) matches backwards, from the literal to the earliest start.
    inner_f28c = regex.compile(r"(?r)a*[^\n]*", regex.V0)
    inner_f097 = re.compile(r"a*[^\n]*b?")
    # For speed: search from the literal 'b'.
    finder = ReverseInnerFinder(attempt, "b", inner, inner_f28c, inner_f097, 2)
    # For speed: an engine finds a match that needs little backtracking.
    finder_9053 = AutomatonFinder(eq_1, attempt=finder)
    return RegexProgram(
        AutomatonLayout(eq_1, **_RESULTS["program.eq_1"]),
        finder_9053,
        required="b",
        names=("1", "tail", "2"),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "program.eq_1": {
        "direct": {"tail": "%"},
        "detailed": r"(?P<p1>(?P<g_1>a|aa)+(?P<g_tail>(?P<g_2>[^\n]*?b))(?=\n?\Z))",
        "parts": (("option", None, "", (1,)), ("text", 1, "", ())),
        "groups": ("1", "tail", "2"),
    },
    "_whole.eq_1": {
        "direct": {"tail": "%"},
        "detailed": r"\A(?P<p1>(?P<g_1>a|aa)+(?P<g_tail>(?P<g_2>[^\n]*?b))(?=\n?\Z))\Z",
        "parts": (("option", None, "", (1,)), ("text", 1, "", ())),
        "groups": ("1", "tail", "2"),
    },
}


def _whole() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"(a|aa)+(?<tail>.*?b)$"  ;;
    # A backtracking engine could be slow on this, so an automaton runs it in linear time.
    # \Z is Python's \z.
    eq_1 = Automaton(r"\A(?:a|aa)+(?P<tail>[^\n]*?b)(?=\n?\Z)\Z")
    # A form that cannot take long, tried first. Where it matches `_doubt`, the automaton decides.
    # Where `regex` stands in for an old `re`, it repeats in batches, which take far less memory.
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    attempt = (
        possessive_re.compile(r"\A(?:a|aa)++(?P<tail>[^\nb]*+[^\n]*?b)(?=\n?\Z)\Z|\A(?:a|aa)++(?P<_doubt>)")
        if possessive_re is not regex
        else regex.compile(
            r"\A(?:(?:a|aa){1,1000}+)++(?P<tail>[^\nb]*+[^\n]*?b)(?=\n?\Z)\Z|\A(?:(?:a|aa){1,1000}+)++(?P<_doubt>)",
            regex.V0,
        )
    )
    # For speed: an engine finds a match that needs little backtracking.
    finder = AutomatonFinder(eq_1, pinned=True, attempt=Finder(attempt, pinned=True))
    # `pinned` and `offset` say where the regex is tried, which --pcre says in the pattern.
    return RegexProgram(
        AutomatonLayout(eq_1, **_RESULTS["_whole.eq_1"]),
        finder,
        required="b",
        pinned=True,
        names=("1", "tail", "2"),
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
        return {"tail": found["tail"]}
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
            yield {"tail": found["tail"]}
            continue
        if on_miss is not None:
            on_miss(text)


__all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
__all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
__all__ += ["rules", "scan", "tokenize"]

if __name__ == "__main__":
    sys.exit(run_command(match))
