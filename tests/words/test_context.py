"""WORDS, PRECEDED BY, FOLLOWED BY and NEAR."""

import pickle
import random
import re

import pytest
import regex
from by_definition import has_neighbour, is_edge

import beryl_transpile as beryl
from beryl_runtime import LimitError
from beryl_transpile.check.operands.commands import OF_CONTEXT

DEFINITIONS = "DEFINE run { EC {REPEAT 0+;} : (b c) %inner ;; } DEFINE pair { ES : (x xy) ;; & ES : (y c) ;; }\n"
SOUGHT = {'~"c "': "c ", "(x xy b)": "x|xy|b", "run": "[bc]+", "pair": "xy?[yc]", "(!w)": " "}
# The commands, the pattern, and the lengths of its solutions in their order.
BODIES = [
    ("", "(a ab abc)", "a|ab|abc", range(1, 4)),
    ("REPEAT 1+;", "(a b)", "[ab]+", range(20, 0, -1)),
    ("REPEAT 1 3; ATOMIC;", "(a b \\,)", "[ab,]+", range(3, 0, -1)),
    ("REPEAT 0+; SHORTEST;", "(a 京)", "[a京]*", range(20)),
]


@pytest.mark.parametrize("seed", range(60))
def test_every_way_agrees_with_the_definition(seed):
    rng = random.Random(seed)
    own, pattern, written, lengths = rng.choice(BODIES)
    words = rng.random() < 0.5
    tests = [
        (sought, command, rng.choice([0, 0, 1, 2, 4]), rng.random() < 0.4)
        for sought in rng.sample(list(SOUGHT), rng.choice([0, 1, 1, 1, 2]))
        for command in [rng.choice(list(OF_CONTEXT))]
    ]
    commands = "".join(f"{command} {sought} WITHIN {n}{' WORDS' * unit};" for sought, command, n, unit in tests)
    source = f"{DEFINITIONS}ES {{{own} {'WORDS;' * words} {commands}}} : {pattern} %found ;;"
    matchers = [beryl.compile(source, backend=backend) for backend in ("auto", "combinators", "dfa")]
    printed = regex.compile(beryl.to_regex(source, flavor="regex"))

    def holds(text, span):
        is_whole = not words or all(is_edge(text, at) for at in span)
        return is_whole and all(
            has_neighbour(text, span, SOUGHT[sought], *rest, words and not sought.isalpha()) for sought, *rest in tests
        )

    for _ in range(25):
        text = "".join(rng.choices(["a", "ab", "abc", "x", "xy", " ", " ", ", ", "京", "z"], k=rng.randint(0, 8)))
        spans = ((at, at + n) for at in range(len(text) + 1) for n in lengths if at + n <= len(text))
        wanted = next((each for each in spans if re.fullmatch(written, text[slice(*each)]) and holds(text, each)), None)
        variables = {"found": text[slice(*wanted)]} if wanted else {}
        assert [((found := each.match(text)).span, found.variables) for each in matchers] == [(wanted, variables)] * 3
        assert ((found := printed.search(text)) and found.span()) == wanted, (source, text)


@pytest.mark.parametrize(
    ("source", "text", "expected"),
    [
        ("ES {WORDS;} : (北京 Paris C++) ;;", "去Paris了 北京人 C++x xC++", ["Paris", "北京", "C++"]),
        ("EX {WORDS;} : Sa ;;", "Sa\u0303o", []),
        ("EX {WORDS; RANGE 3;} : cat ;;", "cats", []),
        ('EX {FENCE 1; FOLLOWED BY ~"s";} : cat ;;', "cat cats", ["cat"]),
        ('ET {WORDS; IGNORE CASE; NEAR ~"pin" WITHIN 1 WORDS;} : {:int} ;;', "1 a b PIN is 22 33", ["22"]),
        ("INCLUDE STANDARD; EM {NOT PRECEDED BY (v) WITHIN 1;} : ipv4 ;;", "v 1.2.3.4 5.6.7.8", ["5.6.7.8"]),
        ("EX {PRECEDED BY ipv4 WITHIN 1;} : up ;; & EV : * ;;", "up1 10.0.0.1 up2", ["up2"]),
        ('EQ {IGNORE ACCENT; PRECEDED BY ~"cafe";} : x ;; & EV : * ;;', "x1 cafe\u0301x2", ["x2"]),
        ('EQ {FUZZY 1; WORDS; PRECEDED BY ~"to" WITHIN 1;} : Paris ;;', "Parix to Parys", ["Parys"]),
        ('DEFINE d { EX {OFFSET 0;} : b ;; } EX : a ;; & EM {PRECEDED BY ~"-";} : d ;;', "a b -b", ["a b -b"]),
        (
            "DEFINE same { EX : #c ;; } EC : !d %c ;; & EX {FOLLOWED BY same WITHIN 3;} : = ;;",
            "1=2 2=2 3=1 ",
            ["2="],
        ),
        ("DEFINE cat { EX {WORDS;} : cat ;; } EM : cat ;; & EX : ! ;;", "bobcat! cat!", ["cat!"]),
        ("EC {REPEAT (2 4); WORDS;} : !d ;;", "a12 123 45", ["45"]),
    ],
)
def test_what_a_search_finds(source, text, expected, build):
    assert build(source).findall(text) == expected


@pytest.mark.parametrize("commands", ["WORDS;", "WORDS; ATOMIC;", 'NOT NEAR ~"#" WITHIN 1; ATOMIC;'])
def test_a_repetition_keeps_its_count(commands, build):
    matcher = build(f"1 : ES {{REPEAT 1+; {commands}}} : (ab c) _n : || #seen = #n || ;;")
    found = matcher.match("#c  abcab")
    assert (found.results, found["seen"]) == (({1: "abcab"}, 3) if "#" in commands else ({1: "c"}, 1))


@pytest.mark.parametrize("distance", ["1000000", "1000000 WORDS"])
def test_a_wide_window_costs_no_more_steps(distance):
    matcher = beryl.compile(f'EC {{REPEAT 1+; NEAR ~"card" WITHIN {distance};}} : !d ;;')
    assert matcher.count("12 " * 10_000) == 0
    assert pickle.loads(pickle.dumps(matcher)).count("12 " * 10_000 + "card") == 10_000
    with pytest.raises(LimitError):
        matcher.count("1 card " * 300_000, timeout=0.01)


@pytest.mark.parametrize("command", ["PRECEDED BY", "FOLLOWED BY"])
def test_a_long_context_is_not_read_anew_for_each_candidate(command):
    matcher = beryl.compile(f"DEFINE run {{ EX {{REPEAT 1+;}} : ab ;; }} EX {{{command} run WITHIN 1;}} : a ;;")
    assert matcher.count("ab" * 5_000) == 4_999


def test_the_printed_patterns():
    assert beryl.to_regex('EX {NOT PRECEDED BY ~"no "; FOLLOWED BY ~"!";} : way ;;') == "(?<!no )way(?=!)"
    assert beryl.to_regex('EX {PRECEDED BY ~"a" WITHIN 2 WORDS;} : b ;;', flavor="python") is None
