"""A matcher generated from a Beryl program. Import it, or run it: python FILE.py [--json] [INPUT ...]"""

# Source: given as text. Change that, not this file.
# Made by beryl-transpile 0.1.0. Needs regex>=2024.11.6. Formatted to line-length 120.
#
# | RULE number { EC {REPEAT 1+;} : !d %n ;; } HIDDEN RULE space { EX : ~" " ;; } RULE comment { 1 : EQ {INTERPRET
# +  PCRE;} : ~"/\*.*?\*/"  ;; } RULE pair { ET : ~"{k:(a b)}={v:int}" ;; }
#
# No one PCRE says the same, as this is a program of rules.

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypedDict, cast

import regex  # type: ignore[import-untyped, unused-ignore]
from beryl_runtime.linked import (
    AdvisedTokenizer,
    AnyRuleProgram,
    Automaton,
    AutomatonFinder,
    AutomatonForm,
    AutomatonLayout,
    CaptureLayout,
    Catalog,
    Finder,
    LazyRules,
    LazyTokenizer,
    Lexer,
    LexerBranch,
    LimitError,
    Match,
    MatchError,
    OnMiss,
    Program,
    RegexForm,
    RegexProgram,
    RuleSet,
    SuccessfulMatch,
    Token,
    TokenizeError,
    Tokenizer,
    each_record,
    int_field,
    possessive_re,
    run_command,
)


class Record(TypedDict):
    """What `parse` gives."""

    n: str | None
    k: str | None
    v: int | None


def rule_number() -> Program:
    # | EC {REPEAT 1+;} : !d %n ;;
    n = regex.compile("(?P<n>[0-9]+)", regex.V0)
    # The same for a short text, for the engine that starts fastest.
    # A run's first character stands apart, so that `re` skips ahead to it.
    quick = re.compile("(?P<n>[0-9][0-9]*)")
    return RegexProgram(CaptureLayout(n, **_RESULTS["rule_number.n"]), quick=quick, short=1000, names=("n",))


def rule_space() -> Program:
    # | EX : ~" " ;;
    ex = re.compile(" ")
    return RegexProgram(CaptureLayout(ex, **_RESULTS["rule_space.ex"]), short=1000, required=" ")


def rule_comment() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"/\*.*?\*/"  ;;
    # A backtracking engine could be slow on this, so an automaton runs it in linear time.
    eq_1 = Automaton(r"/\*[^\n]*?\*/")
    # A form that cannot take long, tried first. Where it matches `_doubt`, the automaton decides.
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    attempt = possessive_re.compile(r"/\*(?:[^\n*]*+[^\n]*?\*/|[^\n]{600}(?P<_doubt>))")
    # For speed: an engine finds a match that needs little backtracking.
    # For speed: an engine searches wherever the text has no very long line or word.
    finder = AutomatonFinder(eq_1, attempt=Finder(attempt))
    # The same for a short text, for the engine that starts fastest.
    # Before a lazy run, a quick one passes over the text in which it cannot stop.
    quick = possessive_re.compile(r"/\*[^\n*]*+[^\n]*?\*/")
    return RegexProgram(
        AutomatonLayout(eq_1, **_RESULTS["rule_comment.eq_1"]),
        finder,
        quick=quick,
        short=500,
        required="/*",
    )


def rule_pair() -> Program:
    # | ET : ~"{k:(a b)}={v:int}" ;;
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    et = regex.compile(r"(?P<k>[ab])=(?P<v>[+\-]?[0-9]++)", regex.V0)
    return RegexProgram(
        CaptureLayout(et, conversions={"int": int_field}, **_RESULTS["rule_pair.et"]),
        short=1000,
        required="=",
        names=("k", "v"),
    )


def all_rules() -> RuleSet:
    return RuleSet(
        ("number", "comment", "pair"),
        LazyRules({"number": rule_number, "space": rule_space, "comment": rule_comment, "pair": rule_pair}),
    )


# ======================================================================================================================
# The program ends at this fence. Below are tables made from it, and its public functions.
# ======================================================================================================================


# For each regex, how its groups make up a match's results.
_RESULTS: dict[str, Any] = {
    "rule_number.n": {"direct": {"n": "%"}, "parts": (("option", None, "", (1,)), ("joined", "", "%n", ()))},
    "rule_space.ex": {"parts": (("option", None, "", (1,)), ("text", "", "", ()))},
    "rule_comment.eq_1": {"parts": (("option", None, "", (1,)), ("text", 1, "", ()))},
    "rule_pair.et": {
        "direct": {"k": "%", "v": "int"},
        "detailed": r"(?P<p1>(?P<p2>[ab])=(?P<p3>[+\-]?[0-9]++))",
        "parts": (
            ("option", None, "", (1,)),
            ("text", "", "", (2, 3)),
            ("text", "", "%k", ()),
            ("text", "", "%v:int", ()),
        ),
    },
    "_whole_comment.eq_1": {"parts": (("option", None, "", (1,)), ("text", 1, "", ()))},
}


# The rules again, as `tokenize` tries them.
def _tokenizer() -> Tokenizer:
    return AdvisedTokenizer(
        RegexForm("number", re.compile("[0-9]+"), "[0-9]"),
        RegexForm("space", re.compile(" "), " "),
        AutomatonForm("comment", Automaton(r"/\*[^\n]*\*/"), "/"),
        RegexForm("pair", re.compile(r"[ab]=[+\-]?[0-9]+"), "[ab]"),
        advice=(
            (
                "warning W503: rule comment "
                "(line 1) has a lazy part, but a token is its rule's longest solution, so it"
                " runs on to the last place where it can end; to stop at the first, use a template, "
                "(?>\u2026) round the regex, or an ER {ATOMIC;} with REPEAT 1 round the rule's body"
            ),
        ),
        hidden=("space",),
        lexer=Lexer(
            re.compile(r"(?: |)(?P<start>)(?:[0-9]+()| ()|/\*[^\n]*\*/()|[ab]=[+\-]?[0-9]+()|)"),
            LexerBranch("number"),
            LexerBranch("space"),
            LexerBranch("comment"),
            LexerBranch("pair"),
            hidden=("space",),
        ),
        tame=re.compile(r"(?s)(?:(?![^\n]{300}).{300})*.{0,299}\Z"),
    )


def program() -> Program:
    return AnyRuleProgram(_rules, names=("n", "k", "v"))


def _whole_comment() -> Program:
    # | 1 : EQ {INTERPRET PCRE;} : ~"/\*.*?\*/"  ;;
    # \Z is Python's \z.
    # A possessive or atomic part gives no text back: the program says so, or nothing after it could use any.
    # Before a lazy run, a quick one passes over the text in which it cannot stop.
    eq_1 = possessive_re.compile(r"\A/\*[^\n*]*+[^\n]*?\*/\Z")
    # `pinned` and `offset` say where the regex is tried, which --pcre says in the pattern.
    return RegexProgram(CaptureLayout(eq_1, **_RESULTS["_whole_comment.eq_1"]), short=1000, pinned=True)


_rules = all_rules()
_program = program()
rules = Catalog(__name__, _program, _rules.rules, whole={"comment": _whole_comment})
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
