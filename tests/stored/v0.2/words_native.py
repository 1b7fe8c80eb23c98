"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | 1 : EQ {INTERPRET PCRE;} : ~"(?i)foo|bar|quux"  ;;
#
# The same as PCRE:
# | (?i)foo|bar|quux

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

import regex  # type: ignore[import-untyped, unused-ignore]
from beryl_runtime.linked import (
    CaptureLayout,
    Catalog,
    HyperscanFinder,
    LimitError,
    Match,
    MatchError,
    NoRules,
    OnMiss,
    Pcre2Finder,
    Program,
    RegexProgram,
    SuccessfulMatch,
    WordFinder,
    each_record,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""


def program() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"(?i)foo|bar|quux"  ;;
    # Each letter's cases are listed, as (?i) folds differently from engine to engine.
    eq_1 = re.compile("[Ff][Oo][Oo]|[Bb][Aa][Rr]|[Qq][Uu][Uu][Xx]")
    # One of the words that a match opens with.
    word_foo = regex.compile("(?i:foo)", regex.V0)
    word_bar = regex.compile("(?i:bar)", regex.V0)
    word_quux = regex.compile("(?i:quux)", regex.V0)
    # For speed: find each prefix apart.
    finder = WordFinder(eq_1, word_foo, word_bar, word_quux)
    # For speed: PCRE2's JIT finds where the matches start in a long text.
    finder_7788 = Pcre2Finder(
        eq_1,
        finder,
        eq_1,
        ((), "\x80", True),
        "(*NO_AUTO_POSSESS)[Ff][Oo][Oo]|[Bb][Aa][Rr]|[Qq][Uu][Uu][Xx]",
        8,
    )
    # For speed: Hyperscan skips to where a match can start in a long text.
    finder_6975 = HyperscanFinder(
        eq_1,
        finder_7788,
        ((), "\x80", True),
        ("[Ff][Oo][Oo]", "[Bb][Aa][Rr]", "[Qq][Uu][Uu][Xx]"),
        4,
    )
    return RegexProgram(CaptureLayout(eq_1, **_RESULTS["program.eq_1"]), finder_6975, short=1000)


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
