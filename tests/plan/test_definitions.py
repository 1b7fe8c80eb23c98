"""DEFINE, EM and INCLUDE, as they match."""

import pytest

import beryl_transpile as beryl

NESTED = "DEFINE nested { 1 : EX : [ ;; & 2 : ER : {{ REPEAT 0+; }} {{ 1 : EM : nested ;; }} ;; & 3 : EX : ] ;; }"


def whole(name):
    return f"1 : EM {{ANCHOR 0;}} : {name} ;; & 2 : EC : !END ;;"


def test_a_definition_is_a_scope(build):
    found = build("DEFINE pair { 1 : EC : !c %key ;; & 2 : EC : !d ;; } 1 : EM : pair ;; & 2 : EM : pair ;;").match(
        "a1b2"
    )
    assert (found.results, found["key"]) == ({1: {1: "a", 2: "1"}, 2: {1: "b", 2: "2"}}, "b")


def test_a_body_is_tight_and_can_be_backtracked_into(build):
    digits = "DEFINE digits { 1 : ER : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} ;; }"
    assert build(digits + "1 : EM : digits ;;").match("12 3").text == "12"
    assert build(digits + "1 : EM : digits %head ;; & 2 : EX : 0 ;;").match("1200")["head"] == "120"


def test_only_a_recursive_definition_is_no_regex():
    assert beryl.to_regex("DEFINE a { 1 : EX : a ;; } 1 : EM : a ;; & 2 : EM : a ;;") == "aa"
    assert beryl.to_regex(NESTED + "1 : EM : nested ;;") is None


def test_a_definition_that_a_rule_copies_and_its_token_form_calls(build, monkeypatch):
    monkeypatch.setattr("beryl_transpile.plan.lower._ALL_COPIES", 3)
    matcher = build("DEFINE spent { EX : ab ;; } RULE r { EM : spent ;; }")
    assert (matcher.scan("cab"), [token.text for token in matcher.tokenize("abab")]) == (["r"], ["ab", "ab"])


def test_recursion_ten_thousand_deep(build):
    matcher, text = build(NESTED + whole("nested")), "[" * 10_000 + "]" * 10_000
    assert (matcher.match(text).span, bool(matcher.match(text[:-1]))) == ((0, 20_000), False)


def test_mutual_recursion(build):
    even = "DEFINE even { 1 : ER : {{ REPEAT 0 1; }} {{ 1 : EX : a ;; & 2 : EM : odd ;; }} ;; }"
    matcher = build(even + "DEFINE odd { 1 : EX : a ;; & 2 : EM : even ;; }" + whole("even"))
    assert [length for length in range(7) if matcher.match("a" * length)] == [0, 2, 4, 6]


def test_left_recursion_is_refused():
    with pytest.raises(beryl.CompileError, match="a → b → a"):
        beryl.compile("DEFINE a { 1 : EM : b ;; & 2 : EX : x ;; } DEFINE b { 1 : EM : a ;; } 1 : EM : a ;;")


def test_includes_are_relative_to_their_file_and_bring_only_definitions(build, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/unit.beryl").write_text("DEFINE unit { 1 : ES : (kg g) ;; } RULE other { 1 : EX : g ;; }")
    (tmp_path / "lib/mass.beryl").write_text('INCLUDE ~"unit.beryl"; DEFINE mass { 1 : EC : !d ;; & 2 : EM : unit ;; }')
    source = 'INCLUDE ~"lib/mass.beryl"; INCLUDE ~"lib/unit.beryl"; RULE weighs { 1 : EM : mass ;; }'
    matcher = build(source, tmp_path / "main.beryl")
    assert (matcher.scan("5kg"), matcher.scan("g")) == (["weighs"], [])


def test_definitions_that_double_forty_times_are_not_expanded():
    doubling = "".join(f"DEFINE d{n + 1} {{ 1 : EM : d{n} ;; & 2 : EM : d{n} ;; }}" for n in range(40))
    matcher = beryl.compile("DEFINE d0 { 1 : EX : a ;; }" + doubling + "RULE 40 { 1 : EM : d40 ;; } 1 : EM : d11 ;;")
    assert (matcher.match("a" * 2_050).span, matcher.scan("aaaa")) == ((0, 2_048), [])


def test_a_chain_of_three_thousand_definitions():
    chain = "".join(f"DEFINE d{n + 1} {{ 1 : EM : d{n} ;; }}" for n in range(3_000))
    assert beryl.compile("DEFINE d0 { 1 : EX : a ;; }" + chain + "1 : EM : d3000 ;;").match("xa").span == (1, 2)
