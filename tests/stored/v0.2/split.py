"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | ET : ~"{a} {b:int} {c}" ;;
#
# The same as PCRE:
# | (*UTF)(?<a>(?<![^\n\r])[^\t\n\r ]*)[\t ]+(?<b>[+\-]?[0-9]+)[\t ]+(?<c>[^\n\r]*)

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

from beryl_runtime.linked import (
    CaptureLayout,
    Catalog,
    Finder,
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
    int_field,
    possessive_re,
    recent_integer,
    run_command,
    short_integer,
    split_at_spaces,
)


class Record(TypedDict):
    """What `parse` gives."""

    a: str
    b: int
    c: str


def program() -> Program:
    # | ET : ~"{a} {b:int} {c}" ;;
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    et = possessive_re.compile(
        r"(?<![^\n\r])(?P<a>[^\t\n\r ]*+)[\t ]++"  # | {a}
        r"(?P<b>[+\-]?[0-9]++)[\t ]++"  # | {b:int}
        r"(?P<c>[^\n\r]*+)",  # | {c}
    )
    # A part of the pattern, for the search to skip by.
    inner = possessive_re.compile(r"(?P<a>[^\t\n\r ]*+)[\t ]++(?P<b>[+\-]?[0-9]++)[\t ]++(?P<c>[^\n\r]*+)")
    return RegexProgram(
        CaptureLayout(et, conversions={"int": int_field}, **_RESULTS["program.et"]),
        ResumingFinder(Finder(inner, pinned=True), Finder(et)),
        short=1000,
        names=("a", "b", "c"),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "program.et": {
        "direct": {"a": "%", "b": "int", "c": "%"},
        "detailed": r"(?P<p1>(?P<p2>[^\t\n\r ]*+)[\t ]++(?P<p3>[+\-]?[0-9]++)[\t ]++(?P<p4>[^\n\r]*+))",
        "parts": (
            ("option", None, "", (1,)),
            ("text", "", "", (2, 3, 4)),
            ("text", "", "%a", ()),
            ("text", "", "%b:int", ()),
            ("text", "", "%c", ()),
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
    if "\r" not in text and "\n" not in text and "\t" not in text:
        try:
            the_a, the_b, tail = text.split(" ", 2)
            if not the_b:
                the_a, the_b, tail = split_at_spaces(text, 2)
            int_b = recent_integer(the_b) or short_integer(the_b)
            the_c = tail.lstrip(" ")
        except ValueError:
            pass  # too few words
        else:
            if int_b is not None:
                return {"a": the_a, "b": int_b, "c": the_c}
    if (found := _find(text)) is not None:
        return {"a": found["a"], "b": int_field(found["b"], "b"), "c": found["c"]}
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
        if "\r" not in text and "\n" not in text and "\t" not in text:
            try:
                the_a, the_b, tail = text.split(" ", 2)
                if not the_b:
                    the_a, the_b, tail = split_at_spaces(text, 2)
                int_b = recent_integer(the_b) or short_integer(the_b)
                the_c = tail.lstrip(" ")
            except ValueError:
                pass  # too few words
            else:
                if int_b is not None:
                    yield {"a": the_a, "b": int_b, "c": the_c}
                    continue
        if (found := _find(text)) is not None:
            yield {"a": found["a"], "b": int_field(found["b"], "b"), "c": found["c"]}
            continue
        if on_miss is not None:
            on_miss(text)


__all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
__all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
__all__ += ["rules", "scan", "tokenize"]

if __name__ == "__main__":
    sys.exit(run_command(match))
