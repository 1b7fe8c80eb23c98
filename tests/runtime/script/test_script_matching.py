"""Scripts at work in patterns."""

import pytest

DIGITS = "ER {CONTIGUOUS;} : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }}"


def test_reject_makes_the_match_backtrack(build):
    found = build(f"1 : {DIGITS} %n _size @at : || if number(%n) > 50 then reject; end = @at + _size ||;;").match(
        "x734"
    )
    assert (found["n"], found["end"]) == ("7", 2)


def test_only_the_successful_path_leaves_a_trace(build):
    matcher = build("1 : EC : !c %c : || seen[c] = true; write(c); push c ns ||;; & 2 : EX : \\! ;;")
    host, seen = {}, {}
    found = matcher.match("ab!", variables={"seen": seen}, namespaces={"ns": host})
    assert (found["seen"], found.output, host, seen) == ({"b": True}, "b", {"c": "b"}, {})
    assert not matcher.match("xy", variables={"seen": seen}, namespaces={"ns": host})
    assert host == {"c": "b"}


def test_a_long_string_from_a_script_is_a_pattern(build):
    matcher = build("1 : EY : NULL : || s = ''; for i = 1 to 200 { s += 'ab' } ||;; & 2 : EX : #s ;;")
    assert matcher.match("b" + "ab" * 201).span == (1, 401)


def test_a_script_reads_the_truth_values_of_branches(build):
    branches = "{{ FALSE; 1 : EX : a ;; }} {{ TRUE; 1 : EX : b ;; }}"
    assert build(f"1 : EN : {branches} $tested : || x = $tested + [0] ||;;").match("b")["x"] == [False, True, 0]


def test_host_functions(build):
    matcher = build(f"1 : {DIGITS} %n : || if not known(n) reject ||;;")
    assert matcher.match("12 34", functions={"known": {"34"}.__contains__}).text == "34"


def test_functions_are_left_out_of_the_json(build):
    assert build("1 : EY : NULL : || f = fn() = 1; m = [g: f, n: 1] ||;;").match("").to_dict()["variables"] == {
        "m": {"n": 1}
    }


def test_collecting_many_matches(build):
    collect = "2 : ER : {{ REPEAT 1+; }} {{ 1 : EC : !d %d : || #all := #all + [#d]; ||;; }} ;;"
    found = build(f"1 : EY : NULL : || #all := []; ||;; & {collect}").match("12" * 10_000, timeout=60)
    assert found["all"] == ["1", "2"] * 10_000


def test_an_error_gives_the_line_in_the_program(build):
    with pytest.raises(Exception, match="line 3: the variable #nothing is not set"):
        build("1 : EX : a : ||\n x = 1\n y = #nothing ||;;").match("a")
