"""`--explain`: the tree, the reasons, the optimisations and the trace of a test text."""

import json
import re

import pytest

import beryl_transpile as beryl
from beryl_transpile.diagnostics import Source
from beryl_transpile.pipeline import analyse
from beryl_transpile.review.explanation import explain
from beryl_transpile.review.records import explanation_record
from beryl_transpile.review.terminal import explanation_text
from support.reviewing import EVERY_CONSTRUCT, nested, run_of

LETTERS, DIGITS = run_of("!c"), run_of("!d")
FOO_BAR_BAZ = "1 : EX : foo ;;\n& 2 : EX : bar ;;\n& 3 : EX : baz ;;"


def explained(source, *tests, backend="auto"):
    return explain(analyse(Source(source)), tests, backend)


def record(source, *tests, backend="auto"):
    return json.loads(json.dumps(explanation_record(explained(source, *tests, backend=backend))))


def parts(tree):
    return [tree, *(part for child in tree["children"] for part in parts(child))]


def instructions(source):
    return {part["reference"]: part for part in parts(record(source)["sections"][0]["tree"])}


def trial(source, text):
    return record(source, text)["tests"][0]


def test_a_regular_program_is_one_regex_and_each_instruction_shows_its_share():
    source = f"year : {DIGITS} %y ;; & dash : EX : - ;;"
    (section,) = record(source)["sections"]
    assert (section["runs_as"], section["reason"]) == ("one regex", None)
    assert section["engine"].removeprefix("the compiled core; where that gives up, ").startswith("re")
    assert "(?P<y>" in section["regex"]
    assert {name: instructions(source)[name]["regex"] for name in ("year", "dash")} == {"year": "[0-9]+", "dash": "-"}


@pytest.mark.parametrize(
    ("instruction", "reason", "combinator"),
    [
        ("EQ {FUZZY 1;} : warning", "FUZZY", "PFuzzy"),
        ("EV {BALANCED;} : *", "BALANCED", "PBal"),
        ("EX : b : || x := 1 ||", "a script", "PInstruction"),
        ("EX : #word", "a variable as the pattern", "PText"),
    ],
)
def test_a_part_says_why_it_is_no_regex_and_its_neighbour_stays_one(instruction, reason, combinator):
    found = instructions(f"1 : EX : a ;; & 2 : {instruction} ;; & 3 : EX : c ;;")
    assert (found[2]["reason"], found[1]["reason"], found[1]["regex"]) == (reason, None, "a")
    assert combinator in found[2]["combinators"]


@pytest.mark.parametrize(
    ("source", "repetition"),
    [
        ("er : ER : {{ REPEAT 2+; }} {{ 1 : EX : ab ;; }} ;;", "scattered"),
        ("er : ER {CONTIGUOUS;} : {{ REPEAT 2+; }} {{ 1 : EX : ab ;; }} ;;", "contiguous"),
        ("1 : EX : x ;; & er : ER : {{ REPEAT (2 4); }} {{ 1 : EX : ab ;; }} ;;", "contiguous"),
        ("1 : EX : x ;; & er : ER {SCATTERED;} : {{ REPEAT 2; }} {{ 1 : EX : ab ;; }} ;;", "scattered"),
        ("er : ER : {{ REPEAT 0; }} {{ 1 : EX : ab ;; }} ;;", "negation"),
    ],
)
def test_each_repetition_is_contiguous_or_scattered(source, repetition):
    assert instructions(source)["er"]["repetition"] == repetition


def optimisations(source, backend="auto"):
    sections = record(source, backend=backend)["sections"]
    subjects = [
        each for section in sections for each in [section, *(parts(section["tree"]) if section["tree"] else ())]
    ]
    return {chosen["name"] for each in subjects for chosen in each["optimisations"]}


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("required-literal prefilter", "1 : EX : alpha ;; 2 : EQ {FUZZY 1;} : omega ;;"),
        ("search from an inner literal", f"1 : {LETTERS} ;; & 2 : EX : ing ;;"),
        ("trie", "1 : ES : (cat car dog door) ;;"),
        ("possessive runs", '1 : EX : < ;; & 2 : EQ {INTERPRET PCRE;} : ~"(?:ab)+" ;; & 3 : EX : > ;;'),
        ("fuzzy candidates from exact pieces", "1 : EQ {FUZZY 1;} : warning ;;"),
        ("skip-ahead finder", "1 : EX : id ;; & 2 : EV {BALANCED;} : * ;;"),
        ("shared prefilter", " ".join(f"RULE {number} {{ 1 : EX : word{number} ;; }}" for number in range(9))),
    ],
)
def test_an_optimisation_is_named_only_where_it_is_chosen(name, source):
    assert name in optimisations(source)
    assert name not in optimisations("1 : EC : !d ;;")
    assert optimisations(source, "combinators") == set()


@pytest.mark.parametrize("backend", ["auto", "combinators"])
def test_every_combinator_named_is_in_the_module(backend):
    trees = [section["tree"] for section in record(EVERY_CONSTRUCT, backend=backend)["sections"] if section["tree"]]
    named = {name for tree in trees for part in parts(tree) for name in part["combinators"]} - {
        "PString",
        "PSeq",
        "POr",
    }
    assert len(named) > 12
    assert named <= set(re.findall(r"\b(P\w+)\(", beryl.transpile(EVERY_CONSTRUCT, backend=backend, link=True)))


def test_definitions_and_rules_have_sections():
    sections = {(each["kind"], each["name"]): each for each in record(EVERY_CONSTRUCT)["sections"]}
    assert sections["rule", "alert"]["formula"] == "ANYLINE(address AND 27) AND NOT EVERYLINE(27)"
    assert sections["hidden rule", 27]["runs_as"] == "one regex"
    assert "copy" in sections["definition", "octet"]["runs_as"]
    assert "calls" in sections["definition", "list"]["runs_as"]
    assert "never used" in sections["definition", "unused"]["runs_as"]


def test_a_match_lists_only_the_successful_path():
    found = trial("( 1 : EX : ab ;; 2 : EX : a ;; ) & 3 : EX : bc %rest ;;", "xabc")
    assert [(step["reference"], step["span"], step["text"]) for step in found["steps"]] == [
        (2, [1, 2], "a"),
        (3, [2, 4], "bc"),
    ]
    assert (found["variables"], found["furthest"]) == ({"rest": "bc"}, None)


@pytest.mark.parametrize("text", ["warning cat x NH NH (a(b))(z)warning12pxzza 10.30", "warning cat", ""])
def test_a_trace_agrees_with_the_matcher(text):
    expected = beryl.compile(EVERY_CONSTRUCT).match(text).to_dict()
    assert {key: trial(EVERY_CONSTRUCT, text)[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("source", "text", "position", "stopped"),
    [
        (FOO_BAR_BAZ, "foobarq foo", 6, [(3, "mismatch")]),
        (FOO_BAR_BAZ, "nothing", 0, [(1, "absent")]),
        ("1 : EX : a ;; & 2 : EX {OFFSET 0;} : b ;;", "xaccc", 2, [(2, "absent")]),
        ("1 : EX : a ;; & 2 : EX {OFFSET 9;} : b ;;", "ab", 1, [(2, "mismatch")]),
        ("1 : EX : a ;; & ( 2 : EX : b ;; 3 : EX : c ;; )", "ad", 1, [(2, "mismatch"), (3, "mismatch")]),
        ("1 : ER {CONTIGUOUS;} : {{ REPEAT 4; }} {{ digit : EC : !d ;; }} ;;", "123x 1", 3, [("digit", "mismatch")]),
        (f"1 : EX : a ;; & 2 : {DIGITS} : || reject ||;;", "a123", 4, [(2, "rejected")]),
        (
            "1 : EX : a ;; & 2 : ER : {{ REPEAT 0; }} {{ 1 : EX : b ;; & 3 : EX : c ;; }} ;;",
            "abc",
            1,
            [(2, "mismatch")],
        ),
        ("1 : EX : a ;; 2 : EX : a ;;", "a", 1, [(2, "stranded")]),
    ],
)
def test_a_failure_names_the_furthest_instruction_and_position(source, text, position, stopped):
    furthest = trial(source, text)["furthest"]
    assert furthest["position"] == position
    assert [(each["reference"], each["outcome"]) for each in furthest["instructions"]] == stopped
    assert re.search(rf"instruction {stopped[0][0]} .* position {position}", explanation_text(explained(source, text)))


def test_each_text_is_tried_afresh_on_each_rule():
    source = "RULE a { 1 : EX : a ;; & 2 : EX : b ;; } RULE none = NOT a;"
    tests = record(source, "ac", "c", "ab")["tests"]
    assert [each["status"] for each in tests] == [False, True, False, True, True, False]
    assert [each["furthest"]["position"] for each in tests if each["furthest"]] == [1, 0]


def test_an_error_at_run_time_is_shown():
    source = "1 : EX : a ;;\n& 2 : EX : #missing ;;"
    assert trial(source, "a")["error"] == {
        "type": "MatchError",
        "message": "the variable #missing is not set",
        "line": 2,
    }
    assert "line 2: the variable #missing is not set" in explanation_text(explained(source, "a"))


def test_the_text_of_a_failure():
    assert explanation_text(explained(FOO_BAR_BAZ, "日\tfoobarq")).split("\n\n", 2)[2].splitlines() == [
        "test  no match",
        r"  日\tfoobarq",
        "            ^",
        "  furthest     instruction 3 (EX, line 3) does not match at position 8",
        "",
        '  1  1 : EX : foo          2–5  "foo"',
        '  2  2 : EX : bar          5–8  "bar"',
        "  3  3 : EX : baz [fails]",
    ]


def test_control_characters_never_reach_the_terminal():
    source = "1 : EX : a\x1b[2J\u202e\x9b %x : || write(#x) ||;; & 2 : EV {LONGEST;} : * ;;"
    shown = explanation_text(explained(source, "a\x1b[2J\u202e\x9b\a\r", "\x1b]0;title\a"))
    assert r"a\x{1B}[2J" in shown
    assert shown.replace("\n", "").isprintable()


def test_colour_adds_only_escape_sequences():
    explanation = explained(FOO_BAR_BAZ, "foobarbaz")
    coloured = explanation_text(explanation, colour=True)
    assert re.sub(r"\x1b\[\d+m", "", coloured) == explanation_text(explanation) != coloured


def test_a_long_loop_is_cut_short_in_the_text_and_whole_in_json():
    explanation = explained("1 : ER : {{ REPEAT 1+; }} {{ 1 : EX : ab ;; }} ;;", "ab " * 100)
    assert "… 92 more" in explanation_text(explanation)
    assert len(explanation_record(explanation)["tests"][0]["steps"]) == 101


def test_deep_programs_and_deep_matches():
    shown = explanation_text(explained(nested(100), "a" * 100 + "b", backend="combinators"))
    assert shown.count("[contiguous]") == 100
    assert "(EX, line 101) does not match at position 101" in shown
    brackets = "DEFINE p { 1 : EX : ( ;; & ( 2 : EM : p ;; 3 : EX : x ;; ) & 4 : EX : ) ;; } 1 : EM : p ;;"
    assert "matches at 0–601" in explanation_text(explained(brackets, "(" * 300 + "x" + ")" * 300))
