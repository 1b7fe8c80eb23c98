"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | RULE small { 1 : EC {REPEAT 1+;} : !d %n : || if number(#n) > 99 then reject; ||;; } RULE word { 1 : EQ {INTERPRET
# +  PCRE;} : ~"[a-z ]+"  ;; } RULE both = small AND word;
#
# No one PCRE says the same, as this is a program of rules.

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
    Formula,
    Found,
    HostBoundary,
    LazyRules,
    LazyTokenizer,
    Lexer,
    LexerBranch,
    LimitError,
    MachineForm,
    MachineProgram,
    MarkedRulesProgram,
    Match,
    MatchError,
    OnMiss,
    PEither,
    PFused,
    PInstruction,
    Program,
    PSearch,
    PSpan,
    RegexForm,
    RegexProgram,
    RuleSet,
    ScriptRun,
    ShorteningProgram,
    SuccessfulMatch,
    Token,
    TokenizeError,
    Tokenizer,
    beryl_script,
    builtin_number,
    commit_pushes,
    each_record,
    exported_variables,
    first_lines,
    imported_variables,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    n: str | None


def _script_small_1(run: ScriptRun) -> bool:
    run.step(_LINE["small"], "if number(#n) > 99")
    return not (builtin_number(run, run.variables["n"]) > 99)


def rule_small() -> Program:
    # | 1 : EC {REPEAT 1+;} : !d %n : || if number(#n) > 99 then reject; ||;;
    n = regex.compile("(?P<n>[0-9]+)", regex.V0)
    # The same for a short text, for the engine that starts fastest.
    # A run's first character stands apart, so that `re` skips ahead to it.
    quick = re.compile("(?P<n>[0-9][0-9]*)")
    # After a `reject` the last run gives a character back, and the script runs again.
    return ShorteningProgram(
        RegexProgram(CaptureLayout(n, **_RESULTS["rule_small.n"]), quick=quick, short=1000),
        beryl_script(_script_small_1),
        names=("n",),
    )


def rule_word() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"[a-z ]+"  ;;
    # A run's first character stands apart, so that `re` skips ahead to it.
    eq_1 = re.compile("[ a-z][ a-z]*")
    return RegexProgram(CaptureLayout(eq_1, **_RESULTS["rule_word.eq_1"]), short=1000)


# | RULE both = small AND word;
def all_rules() -> RuleSet:
    return RuleSet(
        ("small", "word", "both"),
        LazyRules({"small": rule_small, "word": rule_word}),
        formulas={"both": Formula("and", ("small", "word"))},
        slow=("small",),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "rule_small.n": {"direct": {"n": "%"}, "parts": (("option", None, "", (1,)), ("joined", 1, "%n", ()))},
    "rule_word.eq_1": {"parts": (("option", None, "", (1,)), ("text", 1, "", ()))},
    "_any_rule.the__small": {
        "detailed": "(?P<p1>)",
        "parts": (("option", None, "", (1,)), ("none", "", "%=small", ())),
    },
    "_any_rule.eq_1_to__word": {
        "detailed": "(?P<p1>[ a-z]+)(?P<p2>)",
        "parts": (("option", None, "", (1, 2)), ("text", 1, "", ()), ("none", "", "%=word", ())),
    },
}


def _token_small() -> MachineProgram:
    # | 1 : EC {REPEAT 1+;} : !d %n : || if number(#n) > 99 then reject; ||;;
    n = PInstruction(
        1,
        PSpan("0123456789", least=1, atomic=False, each=""),
        "joined",
        captures="%n",
        script=beryl_script(_script_small_1),
    )
    return MachineProgram(n, boundary=HostBoundary(imported_variables, exported_variables, commit_pushes))


# The rules again, as `tokenize` tries them.
def _tokenizer() -> Tokenizer:
    return Tokenizer(
        MachineForm("small", _token_small(), "[0-9]"),
        RegexForm("word", re.compile("[ a-z]+"), "[ a-z]"),
        lexer=Lexer(re.compile("(?P<start>)(?:(?![0-9])[ a-z]+()|)"), LexerBranch("word")),
        slow=1,
    )


def _any_rule() -> Program:
    # | 1 : EC {REPEAT 1+;} : !d %n : || if number(#n) > 99 then reject; ||;;
    n = PInstruction(
        1,
        PSpan("0123456789", least=1, atomic=False, each=""),
        "joined",
        captures="%n",
        script=beryl_script(_script_small_1),
    )
    # | RULE small { 1 : EC {REPEAT 1+;} : !d %n : || if number(#n) > 99 then reject; ||;; }
    # A capture that has no group here is worked out when it is read, from the table below the fence.
    the__small = re.compile("")
    # Finds the places where it can start.
    prefix = regex.compile("[0-9]", regex.V0)
    starts = Found(Finder(prefix))
    # | 1 : EQ {INTERPRET PCRE;} : ~"[a-z ]+"  ;;
    # | RULE word { 1 : EQ {INTERPRET PCRE;} : ~"[a-z ]+"  ;; }
    eq_1_to__word = re.compile("[ a-z]+")
    prefix_15e1 = re.compile("[ a-z]")
    starts_0151 = Found(Finder(prefix_15e1))
    part = PEither(
        PSearch(n + PFused(CaptureLayout(the__small, **_RESULTS["_any_rule.the__small"])), starts=starts, sliding=True),
        PSearch(
            PFused(CaptureLayout(eq_1_to__word, **_RESULTS["_any_rule.eq_1_to__word"])),
            starts=starts_0151,
            sliding=True,
        ),
    )
    return MachineProgram(
        part,
        names=("=small", "=word"),
        boundary=HostBoundary(imported_variables, exported_variables, commit_pushes),
    )


def program() -> Program:
    return MarkedRulesProgram(_rules, _any_rule, names=("n",))


_LINE = first_lines({"small": 1})
_rules = all_rules()
_program = program()
rules = Catalog(__name__, _program, _rules.rules, whole={})
match = _program.match
search = _program.search
fullmatch = _program.fullmatch
finditer = _program.finditer
findall = _program.findall
count = _program.count
split = _program.split
sub = _program.sub
scan = _rules.scan
tokenize = LazyTokenizer(_tokenizer).tokenize


def parse(text: str, **options: Any) -> Record | None:
    """The variables of the first match, with `None` for one that is not set; or `None` if there is no match."""
    return cast("Record | None", _program.parse(text, **options))


def records(lines: Iterable[str], *, on_miss: OnMiss = None, **options: Any) -> Iterator[Record]:
    """What `parse` gives for each line, without its line end. `on_miss` is called with each that does not match."""
    return each_record(parse, lines, on_miss, options)


__all__ = ["LimitError", "Match", "MatchError", "Record", "SuccessfulMatch"]
__all__ += ["Token", "TokenizeError"]
__all__ += ["count", "findall", "finditer", "fullmatch", "match", "parse", "records", "search", "split", "sub"]
__all__ += ["rules", "scan", "tokenize"]

if __name__ == "__main__":
    sys.exit(run_command(match))
