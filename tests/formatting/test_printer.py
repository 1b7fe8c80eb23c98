"""The standard layout, and what formatting must never change."""

import random
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest
import regex

from beryl_transpile import CompileError, from_regex
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.formatting.printer import formatted
from beryl_transpile.limits import MAX_NESTING, deep_recursion
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.program import parse
from beryl_transpile.syntax.report import Report
from support.checking import SAMPLES, codes
from support.reviewing import EVERY_CONSTRUCT, nested

ROOT = Path(__file__).parents[2]
SHIPPED = [*sorted((ROOT / "examples").glob("*.beryl")), ROOT / "beryl_transpile" / "check" / "standard.beryl"]
AWKWARD = [
    "1 : EX : //a b  c ;; ES : (a // b\n c) ;; EX : a\\  ;; EX : a| || x = '//' // ||\n ||;;",
    "EX : error: ;; EX : http://x\n;; EX : EX : a ;; ( (EX:a;;) )",
    'EN:{{(LOOKFORWARD a)NOT{FOLLOWED BY b}EX:a;;}}{{PRECEDED BY ~"a"[$b];}}{{LOOKBACKWARD c )[$d]}};;',
    'INCLUDE my  file.beryl ; EC {IMPLEMENT FILE a  b.txt; USE LANGUAGE ~"c  d"} {} : !u ;;',
    'RULE a{EX:a;;}RULE b=NOT(a)&!a|ANYLINE (a);TEST a~"x"\\r\\n GIVES{};TEST~"" GIVES{a=-1.5e3 b=~"y"\\t}',
    'EX:a;;TEST~"ab"MATCHES;&EX:b;;&TEST~"b"FAILS;TEST~""FAILS;EX:c;;',
    'EX:z;;EX:a;;TEST~"ab"GIVES{}&TEST~"b"FAILS;(EX:b;;&EX:c;;)TEST~""FAILS;',
]
PROGRAMS = [*SAMPLES, EVERY_CONSTRUCT, *AWKWARD]


def layout(text):
    return formatted(Source(text))


@deep_recursion()
def meaning(text):
    """The tree without its places, or `None` after a syntax error. Words, patterns and scripts stay to the letter."""

    def plain(node):
        if isinstance(node, Span):
            return node.text
        if isinstance(node, tree.Text | tree.Bracket):
            return node.span.text
        if is_dataclass(node):
            return type(node), [plain(getattr(node, field.name)) for field in fields(node) if field.name != "span"]
        return list(map(plain, node)) if isinstance(node, tuple) else node

    report = Report()
    program = parse(Source(text), report)
    return None if any(found.severity == "error" for found in report.diagnostics) else plain(program)


def disturbed(text, rng, fillers):
    """With fillers put in at random, wherever the program still parses: some land in patterns and scripts."""
    for number in range(12):
        at = rng.choice([found.start() for found in regex.finditer(r"\b|(?=\W)|\Z", text)])
        candidate = text[:at] + rng.choice(fillers).format(number) + text[at:]
        text = candidate if meaning(candidate) else text
    return text


@pytest.mark.parametrize("seed", range(6 * len(PROGRAMS)))
def test_only_white_space_changes_and_only_once(seed):
    fillers = [" ", "\t", "\n", "\n\n\n", " " * 90, "//c{}.\n", " // ;; }}}} {} \n\n", "\n\n// {}\n// ||;;\n"]
    text = disturbed(PROGRAMS[seed % len(PROGRAMS)], random.Random(seed), fillers)
    result = layout(text)
    assert meaning(result) == meaning(text) is not None
    assert "".join(result.split()) == "".join(text.split())
    comments = [found for found in regex.findall(r"(?m)//c\d+\.$", text) if found not in str(meaning(text))]
    assert [comment for comment in comments if f"{comment}\n" not in result] == []
    assert layout(result) == result


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\n\n1:EX:a  b;;&2:EX{OFFSET  1 ;}:c  %d\n;;\n\n", "  1 : EX : a  b ;;\n& 2 : EX {OFFSET 1;} : c %d ;;\n"),
        ("DEFINE d\n{\nEX:a;;\n&EX:b;;}", "DEFINE d { EX : a ;; & EX : b ;; }\n"),
        ("{EX:a;;\n\n\n(EX:b;;EX:c;;)}", "{\n  EX : a ;;\n\n  ( EX : b ;;  EX : c ;; )\n}\n"),
        (
            "RULE r{//  why  not\nEX:a;;// a\n// end\n\n}// r",
            "RULE r {  //  why  not\n  EX : a ;;  // a\n  // end\n}  // r\n",
        ),
        ("// head\n\n\n  // own\nEX:a;;\n\n// foot\n\n", "// head\n\n// own\nEX : a ;;\n\n// foot\n"),
        ("EQ{FUZZY 1;// typos\nIGNORE CASE}:a;;", "EQ {FUZZY 1;  // typos\n    IGNORE CASE} : a ;;\n"),
        ("EX:a:||  x=1\n\ty=2 ||  ;;", "EX : a : ||  x=1\n\ty=2 ||;;\n"),
        ("RULE a=NOT  b&! ( c|d ) ;", "RULE a = NOT b & !(c | d);\n"),
        (f"RULE a={'b' * 60} OR {'c' * 60};", f"RULE a = {'b' * 60}\n    OR {'c' * 60};\n"),
        (f'TEST~"{"a" * 90}"GIVES{{n=1;}}', f'TEST ~"{"a" * 90}"\n  GIVES {{ n = 1; }}\n'),
        (f"(EX:{'a' * 90};;EX:b;;)&EX:c;;", f"  ( EX : {'a' * 90} ;;\n    EX : b ;;\n  )\n& EX : c ;;\n"),
    ],
)
def test_layout(text, expected):
    assert layout(text) == expected


def test_a_doubtful_colon_keeps_its_warning():
    assert codes(layout("EX:error: ;; & EX:http://x\n;;")) == ["W219", "W219"]


def test_a_syntax_error_is_refused():
    with pytest.raises(CompileError, match="E103"):
        layout("EX : a ;")


def test_a_layout_that_would_be_read_differently_is_refused():
    # On two lines, this is the reference `EX`, a comment, and one instruction.
    with pytest.raises(CompileError, match="E602"):
        layout("EX : //a ;; EX : b ;;")


def test_the_deepest_program():
    text = nested(MAX_NESTING)
    assert layout(text).split() == text.split()


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_what_we_ship_is_formatted(path):
    assert layout(text := path.read_text("utf-8")) == text


@pytest.mark.parametrize(
    "pattern",
    [
        "|".join(f"word{number}" for number in range(60)),
        "x(?:" + "|".join(f"word{number}" for number in range(60)) + r"|\d+)+y",
        r"^(?<ip>(?:25[0-5]|2[0-4]\d|1?\d?\d)(?:\.(?:25[0-5]|2[0-4]\d|1?\d?\d)){3}) (?=\S)(?<!ab|cd)(?<rest>.*)$",
        r"(?m)^(?=.*\d)(?!x)(?<q>['\"]).*?\k<q>\R|a+|b",
    ],
)
def test_a_converted_regex_is_formatted(pattern):
    assert layout(text := from_regex(pattern, dialect="pcre")) == text
    assert max(map(len, text.split("\n"))) <= 120
