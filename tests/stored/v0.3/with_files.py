"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: paint.beryl. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | INCLUDE parts/colours.beryl;
# | ET : ~"{what}={c:colour} x{n:int}" ;;
#
# The same as PCRE, where (?&name) calls a definition; --pcre --layout prints it whole:
# | (*UTF)(?<what>(?<![^\n\r])[^\n\r=]*)=(?<c>(?&colour))[\t ]+x(?<n>[+\-]?[0-9]+)

from __future__ import annotations

from beryl_runtime.linked import is_current, transpile_again

# The code is laid out as in a standalone module, one level in.
# ruff: noqa: E501, I001, RUF100
# fmt: off
if is_current(3650258235):
    import re
    import sys
    from collections.abc import Iterable, Iterator
    from typing import Any, TypedDict, cast

    import regex  # type: ignore[import-untyped, unused-ignore]
    from beryl_runtime.cli.command import run_command
    from beryl_runtime.engines.backtracking import possessive_re
    from beryl_runtime.engines.capture_layout import CaptureLayout
    from beryl_runtime.errors import LimitError, MatchError
    from beryl_runtime.match import Match, SuccessfulMatch
    from beryl_runtime.prefilter.finder import Finder
    from beryl_runtime.prefilter.reverse_inner import ReverseInnerFinder
    from beryl_runtime.prefilter.skipping import ResumingFinder
    from beryl_runtime.programs.catalog import Catalog
    from beryl_runtime.programs.program import Program
    from beryl_runtime.programs.records import OnMiss, each_record
    from beryl_runtime.programs.regex_program import RegexProgram
    from beryl_runtime.rules.no_rules import NoRules
    from beryl_runtime.text.conversions import int_field


    class Record(TypedDict):
        """What `parse` gives."""

        what: str
        c: str
        n: int


    def program() -> Program:
        # | ET : ~"{what}={c:colour} x{n:int}" ;;
        # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
        et = possessive_re.compile(
            r"(?<![^\n\r])(?P<what>[^\n\r=]*+)="  # | {what}
            r"(?P<c>green|red)[\t ]++x"  # | {c:colour}
            r"(?P<n>[+\-]?[0-9]++)",  # | {n:int}
        )
        # A part of the pattern, for the search to skip by.
        inner = possessive_re.compile(r"(?P<what>[^\n\r=]*+)=(?P<c>green|red)[\t ]++x(?P<n>[+\-]?[0-9]++)")
        inner_59d6 = re.compile(r"x(?<=[\t ]x)[+\-]?[0-9]")
        # (?r) matches backwards, from the literal to the earliest start.
        inner_fddf = regex.compile(r"(?r)[^\n\r=]*=?[degnr]{0,5}[\t ]*", regex.V0)
        inner_b34b = re.compile(r"[^\n\r=]*=?[degnr]{0,5}[\t ]*x?[+\-]?[0-9]*")
        # For speed: search from the literal 'x'.
        finder = ReverseInnerFinder(et, "x", inner_59d6, inner_fddf, inner_b34b, 1)
        return RegexProgram(
            CaptureLayout(et, conversions={"int": int_field}, **_RESULTS["program.et"]),
            ResumingFinder(Finder(inner, pinned=True), finder),
            short=1000,
            required="=",
            names=("what", "c", "n"),
        )


    # ======================================================================================================================
    # The program ends at this fence. Below are tables made from it, and its public functions.
    # ======================================================================================================================


    # For each regex, how its groups make up a match's results.
    _RESULTS: dict[str, Any] = {
        "program.et": {
            "direct": {"what": "%", "c": "%", "n": "int"},
            "detailed": r"(?P<p1>(?P<p2>[^\n\r=]*+)=(?P<p3>green|red)[\t ]++x(?P<p4>[+\-]?[0-9]++))",
            "parts": (
                ("option", None, "", (1,)),
                ("text", "", "", (2, 3, 4)),
                ("text", "", "%what", ()),
                ("scope", "", "%c", ()),
                ("text", "", "%n:int", ()),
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
        if (found := _find(text)) is not None:
            return {"what": found["what"], "c": found["c"], "n": int_field(found["n"], "n")}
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
                yield {"what": found["what"], "c": found["c"], "n": int_field(found["n"], "n")}
                continue
            if on_miss is not None:
                on_miss(text)


    __all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
    __all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
    __all__ += ["rules", "scan", "tokenize"]

    if __name__ == "__main__":
        sys.exit(run_command(match))
else:
    # The runtime is not the one that the code above was made for, so the program is transpiled anew.
    transpile_again(
        globals(),
        {
            "name": "paint.beryl",
            "text": 'INCLUDE parts/colours.beryl;\nET : ~"{what}={c:colour} x{n:int}" ;;',
            "files": {
                "parts/colours.beryl": "DEFINE colour { 1 : EC {IMPLEMENT colours.txt;} : !u ;; }\n",
                "parts/colours.txt": "red green\n",
            },
            "backend": "auto",
        },
    )
