"""`json` fields, against the standard library."""

import json
import random
import re

import pytest

import beryl_transpile as beryl
from beryl_runtime.fields import json_text
from support.backends import built

TOKENS = [
    *"[[[]]]{}},,: ",
    '"a"',
    '"a":',
    r'"\"["',
    r'"\x"',
    '"',
    "1",
    "-0.5e3",
    "01",
    "1.",
    "true",
    "nul",
    "NaN",
    "\n",
    "\f",
]


def standard_end(text, start):
    try:
        return json.JSONDecoder(parse_constant=int).raw_decode(text, start)[1]
    except ValueError:
        return -1


def test_the_linear_check_agrees_with_the_scanner_in_any_order():
    rng, valid = random.Random(0), 0
    for _ in range(3_000):
        pieces = rng.choices([*TOKENS, '{"a":[1,{}],"b":null}', "[1,[2]]"], k=rng.randint(1, 12))
        text, ends = "".join(pieces), {}
        starts = [at for at, char in enumerate(text) if char in "[{"]
        for start in rng.sample(starts, len(starts)):
            if start not in ends:
                json_text._check_json(text, start, ends)
        assert ends == {start: standard_end(text, start) for start in starts}, text
        valid += sum(end > 0 for end in ends.values())
    assert valid > 2_000


@pytest.mark.parametrize(
    "subject", ["[" * 20_000, '["[",' * 5_000, "[" * 150 + "1," * 20_000 + "1" + "]" * 150, "[1,x " * 5_000], ids=len
)
def test_a_search_reads_each_character_a_few_times(monkeypatch, subject):
    read, scan, check = [], json_text.json_scanner(), json_text._check_json

    def scanning(text, at):
        read.append(len(text))
        return scan(text, at)

    def checking(text, at, ends):
        before = len(ends)
        check(text, at, ends)
        read.append(len(ends) - before)

    monkeypatch.setattr(json_text, "json_scanner", lambda: scanning)
    monkeypatch.setattr(json_text, "_check_json", checking)
    assert not beryl.template("{:json}!").match(f"!{subject}")
    assert 0 < sum(read) <= 4 * len(subject)


@pytest.mark.parametrize("depth", [201, 5_000])
def test_past_the_nesting_limit_a_value_cannot_be_read(build, depth):
    matcher, deep = build("ET : ={body:json} ;;"), "=" + "[" * depth + "]" * depth
    assert matcher.match(deep).text == deep
    with pytest.raises(Exception, match="the field body is nested past the limit of 200 levels"):
        matcher.parse(deep)
    assert (
        len(list(matcher.records([deep, "=" + "[" * 200 + "]" * 200, "=" + json.dumps(["[" * 500] + [[]] * 500)]))) == 2
    )


def test_a_huge_integer_is_valid_but_cannot_be_read(build):
    with pytest.raises(Exception, match="the field body holds an integer that is too large"):
        build("ET : {body:json} ;;").parse(f"[{'1' * 5_000}]")


@pytest.mark.parametrize(
    ("program", "is_staged"),
    [
        ("1 : ET : {a} {j:json} ;;", True),
        ("ET : {a}{? {j:json}?} ;;", True),
        ("ET : {j:json|-} in {n:int} {k:json} ;; & 2 : EX : ! ;;", True),
        ("ET : {j:json} ;; & ET : {a}! ;;", True),
        ("ET : {?{j:json} ?}{a} ;;", False),
        ("ET {RANGE 6} : {j:json} ;;", False),
        ("ET : {j:json,...} ;;", False),
        ("ET : {j:json} ;; & ET : {? {j:json}?} ;;", False),
    ],
)
def test_stages_change_no_result(program, is_staged):
    quick, plain, rng = built(program, "auto"), built(program, "combinators"), random.Random(3)
    assert (type(quick.rules.main).__name__ == "JsonProgram") == is_staged
    pieces, matches = ["x ", " ", "[1]", '{"a": []}', "[x]", "[", "- in 5 ", "[] in 7 ", "!", "[]!", "\n", ","], 0
    for _ in range(400):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
        assert quick.parse(text) == plain.parse(text), text
        found = [
            [(m.to_dict(), m.raw("j")) for m in [each.match(text), *each.finditer(text)]] for each in (quick, plain)
        ]
        assert found[0] == found[1], text
        matches += len(found[0]) > 1
    assert matches > 10


def test_a_reviewer_gets_examples_and_a_superset():
    program = "ET : ={j:json}! ;;"
    examples, superset = beryl.examples(program, 3), beryl.to_regex(program, flavor="python", superset=True)
    assert len(examples) == 3
    assert all(re.search(superset, text) for text in [*examples, "=[\n1]!"])
    assert not re.search(superset, "=1!")
