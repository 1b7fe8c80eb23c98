"""A file of only rules matches as their loose OR does, and says whose each match is."""

import random
import re

import pytest

import beryl_transpile as beryl
from support import programs
from support.backends import built

pytestmark = pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")

RULES = """
    RULE word { EC {REPEAT 1+;} : !c %w ;; }
    HIDDEN RULE dash { EX : - ;; }
    RULE 7 { ET : ~"{n:int}" SCRIPT ;; }
    RULE again { EC {REPEAT 1+;} : !c %w ;; }
    RULE both = word AND 7;
"""


@pytest.mark.parametrize("script", ["", ": || if #n = 0 then reject; ||"])
def test_a_match_knows_its_rule(build, script):
    matcher = build(RULES.replace("SCRIPT", script))
    assert [(m.rule, m.variables) for m in matcher.finditer("12 ab")] == [(7, {"n": 12}), ("word", {"w": "ab"})]
    assert [matcher.search("12 ab").rule, matcher.fullmatch("12").rule, matcher.match("-").rule] == ["word", 7, None]
    assert [matcher.rules[name].search("ab 1").rule for name in ("word", "again", "both")] == ["word", "again", "both"]
    assert (matcher.parse("12"), matcher.rules[7].parse("12")) == ({"w": None, "n": 12}, {"n": 12})
    assert (matcher.search("12").group("w"), matcher.sub("<$w$n>", "1 a")) == (None, "<1> <a>")
    assert matcher.rules["word"].sub("$w$n", "a") == "a"


def test_a_rule_beside_a_main_program(build):
    matcher = build("RULE r { ( EX : a ;; EX : ab ;; ) } EX : b ;;")
    assert matcher.scan("ab") == ["r"]
    assert (matcher.search("ab").rule, matcher.rules["r"].fullmatch("ab").rule) == (None, "r")


def test_a_long_match_that_is_overtaken_is_not_read_again_and_again(monkeypatch):
    matcher = beryl.compile("RULE short { EX : ab ;; } RULE long { EX : b ;; & EV {LONGEST;} : * ;; }")
    program, read = matcher.rules["long"], []
    wrap = program.wrap
    monkeypatch.setattr(program, "wrap", lambda found, kept: read.append(len(found[0])) or wrap(found, kept))
    text = "ab" * 20_000 + "b" * 2_000
    assert matcher.findall(text) == re.findall("ab|b.*", text)
    assert sum(read) < 3 * len(text)


def described(found):
    return found and (found.span, found.variables, found.results, found.output)


def check(seed):
    rng = random.Random(seed)
    writer = programs._Writer(rng, regular=seed % 2)
    bodies = [writer.item(rng.randint(0, 2)) for _ in range(rng.randint(1, 3))]
    bodies.insert(rng.randint(0, 3), rng.choice(['ET : ~"{k}1" ;;', "EX {OFFSET 1;} : b ;;", "EX : ab ;;"]))
    definitions = "\n".join(writer.definitions)
    rules = definitions + "".join(f"\nRULE r{index} {{ {body} }}" for index, body in enumerate(bodies))
    either = built(definitions + f"\n( {' '.join(bodies)} )", "combinators")
    plain, quick = built(rules, "combinators"), built(rules, "auto")
    for text in (programs.subject(rng) for _ in range(12)):
        for matcher in (plain, quick):
            assert described(matcher.search(text)) == described(either.search(text)), (rules, text)
            assert described(matcher.fullmatch(text)) == described(either.fullmatch(text)), (rules, text)
            assert [*map(described, matcher.finditer(text))] == [*map(described, either.finditer(text))], (rules, text)
        assert [m.rule for m in quick.finditer(text, timeout=60)] == [m.rule for m in plain.finditer(text)]


@pytest.mark.parametrize("longest_reread", [0, 1_000])
def test_generated_rules(longest_reread, monkeypatch):
    monkeypatch.setattr("beryl_runtime.rules.any_rule._LONGEST_REREAD", longest_reread)
    for seed in range(longest_reread, longest_reread + 40):
        check(seed)


@pytest.mark.parametrize("rule", ['ET : ~"{f};" ;;', 'EQ {ANCHOR 0; INTERPRET PCRE;} : ~"a*;" ;;'])
def test_a_rule_that_fails_far_from_each_origin_is_left_to_the_dfa(rule):
    source = f"RULE far {{ {rule} }} RULE near {{ EX : a ;; }}"
    assert '"safe_length"' in beryl.transpile(source, link=True)
    assert [found.rule for found in beryl.compile(source).finditer(";" + "a" * 3_000)] == ["far"] + ["near"] * 3_000
