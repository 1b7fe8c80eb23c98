"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | 1 : EQ {INTERPRET PCRE;} : ~"\b(\w+) +\1\b"  ;;
#
# The same as PCRE:
# | (?<![0-9A-Z_a-z])([0-9A-Z_a-z]+) +\1(?:(?<=[0-9A-Z_a-z])(?![0-9A-Z_a-z])|(?<![0-9A-Z_a-z])(?=[0-9A-Z_a-z]))

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

from beryl_runtime.linked import (
    Catalog,
    Finder,
    Found,
    LimitError,
    MachineProgram,
    Match,
    MatchError,
    NoRules,
    OnMiss,
    PBackref,
    PGroup,
    PInstruction,
    PPos,
    PRegex,
    Program,
    PRpos,
    PSearch,
    PSpan,
    PUnsetGroups,
    SuccessfulMatch,
    each_record,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""


def program() -> Program:
    # Combinators and not one regex, because of a backreference.
    # Lookarounds spell out \b, as engines differ on what a word is.
    eq_1_regex = PRegex("(?:(?<=[0-9A-Z_a-z])(?![0-9A-Z_a-z])|(?<![0-9A-Z_a-z])(?=[0-9A-Z_a-z]))", linear=True)
    eq_1_part = (
        eq_1_regex
        + PGroup("1", PSpan("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz", least=1, atomic=False))
        + PSpan(" ", least=1, atomic=False)
        + PBackref("1")
        + eq_1_regex
    )
    # | 1 : EQ {INTERPRET PCRE;} : ~"\b(\w+) +\1\b"  ;;
    eq_1 = PInstruction(1, PUnsetGroups("1") + eq_1_part)
    # Finds the places where it can start.
    # (?a) keeps \b to ASCII, as in PCRE.
    prefix = re.compile(r"(?a)\b(?P<_1>[0-9A-Z_a-z]+) +(?P=_1)\b")
    starts = Found(Finder(prefix))
    return MachineProgram(PSearch(eq_1, starts=starts, sliding=True), required=(" ",), names=("1",))


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


def _whole() -> Program:
    # Combinators and not one regex, because of a backreference.
    # Lookarounds spell out \b, as engines differ on what a word is.
    eq_1_regex = PRegex("(?:(?<=[0-9A-Z_a-z])(?![0-9A-Z_a-z])|(?<![0-9A-Z_a-z])(?=[0-9A-Z_a-z]))", linear=True)
    eq_1_part = (
        eq_1_regex
        + PGroup("1", PSpan("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz", least=1, atomic=False))
        + PSpan(" ", least=1, atomic=False)
        + PBackref("1")
        + eq_1_regex
    )
    # | 1 : EQ {INTERPRET PCRE;} : ~"\b(\w+) +\1\b"  ;;
    eq_1 = PInstruction(1, PUnsetGroups("1") + eq_1_part)
    return MachineProgram(PPos(1) + eq_1 + PRpos(0), required=(" ",), names=("1",))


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
