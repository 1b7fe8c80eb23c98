"""What `--check` and `--overlaps` say of rules."""

import json

import pytest

from support.reviewing import command
from support.rule_writing import embedded, rules

NAME = "EC {REPEAT 1+;} : (!c !C) ;;"
ODD = "EC : !d %n : || if number(#n) % 2 == 0 then reject; ||;;"


def warnings_of(source, *options):
    found = json.loads(command("-e", source, "--check", "--json", *options).out)["diagnostics"]
    return [f"{each['code']} {each['message']}" for each in found]


@pytest.mark.parametrize(
    "body",
    [
        'ET : ~"{n:int}0" ;;',
        "EC : !END ;; & EX : a ;;",
        'ET : ~"1{ip:ipv4}" ;;',
        f"{embedded('a++')} & EX : a ;; & {ODD}",
    ],
)
def test_a_rule_that_can_match_nothing(body):
    assert warnings_of(rules({"dead": body, "live": "EX : a ;;"})) == ["W504 rule dead can match no text"]
    assert warnings_of(body) == ["W504 the program can match no text"]


def test_rules_that_match_the_same_texts():
    bodies = {"a": "EC {REPEAT 1+;} : !d ;;", "b": "EC : !d ;;", "c": embedded("[0-9][0-9]*"), "d": ODD, "e": ODD}
    assert warnings_of(rules(bodies | {"f": ODD.replace("0", "1")})) == [
        "W505 rule c matches the same texts as rule a (line 1)",
        "W505 rule e matches the same texts as rule d (line 4)",
    ]


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("odd AND NOT odd", "never"),
        ("ANYLINE(odd) OR EVERYLINE(NOT odd)", "always"),
        ("errors AND NOT error", "never"),
        ("ANYLINE(error) OR NOT errors", "always"),
        ("error AND NOT errors", None),
        ("odd AND NOT error", None),
    ],
)
def test_a_formula_that_never_or_always_holds(formula, verdict):
    source = rules({"error": "EX : error ;;", "errors": "EX : errors ;;", "odd": ODD}) + f"RULE f = {formula};"
    assert warnings_of(source) == [f"W506 the formula of rule f {verdict} holds"] * bool(verdict)


@pytest.mark.parametrize("option", ["--tokens", "--dfa"])
def test_a_rule_that_can_never_win_a_token(option):
    keyword = "EQ {IGNORE CASE;} : ask ;;"
    beaten = "W507 rule keyword can never win a token: rule name takes whatever it matches"
    assert warnings_of(rules({"keyword": keyword, "name": NAME}), option) == [beaten]
    assert warnings_of(rules({"keyword": keyword, "name": NAME})) == []
    assert warnings_of(rules({"name": NAME, "keyword": keyword}), option) == []
    shared = rules({"either": "ES : (a b) ;;", "a": "EX : a ;;", "ab": "EX : ab ;;", "b": "EX : b ;;"})
    assert warnings_of(shared, option) == [
        "W507 rule either can never win a token: the rules a, b take whatever it matches"
    ]


def test_the_warnings_fail_only_a_strict_check():
    source = 'RULE dead { ET : ~"{n:int}0" ;; }'
    assert [command("-e", source, "--check", *more).status for more in ([], ["--strict"])] == [0, 1]
    assert command("-e", source, "--tokens").status == 2


def test_searches_grow_no_faster_than_the_rules(monkeypatch):
    from beryl_transpile.optimise.table import shortest

    searches, run = [], shortest._Search.run
    monkeypatch.setattr(shortest._Search, "run", lambda *arguments: searches.append(1) or run(*arguments))
    source = rules([f'ET : ~"code {{n:1..{most}}};" ;;' for most in [*range(1, 60), 7]])
    assert warnings_of(source) == ["W505 rule 59 matches the same texts as rule 6 (line 7)"] and len(searches) < 6 * 60


def test_overlaps():
    source = rules({"name": NAME, "keyword": "EX : if ;;", "digit": "EC : !d ;;", "odd": ODD, "two": "EX : 2 ;;"})
    assert command("-e", source, "--overlaps").out.splitlines() == [
        'name and keyword  "if"',
        'digit and odd     "1"',
        'digit and two     "2"',
        "odd and two       undecided, because of a script",
    ]
    listed = json.loads(command("-e", source, "--overlaps", "--json").out)["overlaps"]
    assert listed[0] == {"rules": ["name", "keyword"], "text": "if", "obstacle": None}
    assert command("-e", rules(["EX : a ;;", "EX : b ;;"]), "--overlaps") == (
        0,
        "no two rules match the same text\n",
        "",
    )
