"""What `records` takes beside the lines."""

import re

import pytest

import beryl_transpile as beryl

LINES = ["before\n", "1 fine\r\n", "2 error\n", "  at f 3 x\n", "\n", "4 error"]
RULES = 'RULE a { ET : ~"a{line:int}" ;; } RULE 7 { ET : ~"b{rule}" ;; }'


@pytest.mark.parametrize(
    "opening",
    ["{:int} ", beryl.template("{:int} "), beryl.compile("( EX : x ;; EX : fine ;; EC : !d ;; )"), re.compile(r"\d")],
)
def test_an_entry_opens_where_the_start_of_a_line_matches(opening):
    missed = []
    matcher = beryl.template("{n:int} error{trace:rest}")
    found = matcher.records(LINES, missed.append, entry_start=opening, numbered=True)
    assert list(found) == [{"n": 2, "trace": "\n  at f 3 x\n", "line": 3}, {"n": 4, "trace": "", "line": 6}]
    assert missed == ["before", "1 fine"]


def test_an_entry_cannot_take_all_the_memory(monkeypatch):
    monkeypatch.setattr("beryl_runtime.records.subjects.LONGEST_ENTRY", 7)
    records = beryl.template("{n:int}").records(["1", "23 45", "6 and", "on", "7"], entry_start="{:int}")
    assert [next(records), next(records)] == [{"n": 1}, {"n": 23}]
    with pytest.raises(beryl.LimitError, match="the entry at line 3 is longer than the limit of 7 characters"):
        next(records)


def test_a_wrong_entry_start_is_refused_at_once():
    with pytest.raises(TypeError, match="entry_start must be a template or a matcher, not int"):
        beryl.template("a").records([], entry_start=3)


def test_variables_give_way_to_the_line_and_the_rule(build):
    matcher = build(RULES)
    assert list(matcher.records(["a5", "-", "bx"], numbered=True, with_rule=True)) == [
        {"rule": "a", "%line": 5, "%rule": None, "line": 1},
        {"rule": 7, "%line": None, "%rule": "x", "line": 3},
    ]
    assert list(matcher.rules["a"].records(["a5"], with_rule=True)) == [{"rule": "a", "line": 5}]
    assert list(build("EX : a %rule ;;").records(["a"], with_rule=True)) == [{"rule": "a"}]


def test_a_scripts_error_is_no_miss():
    with pytest.raises(beryl.MatchError, match="division by zero"):
        list(beryl.compile("ET : {n:int} : || #n = 1 / #n ||;;").records(["0"]))
