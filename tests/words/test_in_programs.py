"""Words, dictionaries and context among the other constructs: every back end gives what the combinators do."""

import random

import pytest
import regex

import beryl_transpile as beryl
from beryl_transpile.check.operands.commands import OF_CONTEXT

DEFINITIONS = """
DEFINE run { ES {REPEAT 1+;} : (a b) ;; }
DEFINE later { EX {OFFSET 0;} : b ;; }
DEFINE either { ( EY : NULL ;; EX {WORDS;} : a ;; & EV : * %inner ;; ) }
DEFINE unless { EC {EXCEPT;} : (ab x) ;; }
"""
LEAVES = [
    ("EX", "", "a"),
    ("EQ", "IGNORE CASE;", "ab"),
    ("EQ", "FUZZY 1;", "abb _e"),
    ("ES", "", "(ab a x) %s"),
    ("ES", "REPEAT 0+;", "(a b) _n"),
    ("ES", "REPEAT 1 3; ATOMIC;", "(a ab \\,)"),
    ("ES", "FROM words.csv;", "* $w"),
    ("ES", "", "{a & b}"),
    ("EC", "", "!BOUNDARY"),
    ("ET", "", '~"{f} {g:(a b)}"'),
    *(("EM", "", f"{name} @at") for name in ("run", "later", "either")),
]


def instruction(rng, reference):
    type, commands, pattern = rng.choice(LEAVES)
    commands += "WORDS;" * (rng.random() < 0.4) + rng.choice([*[""] * 8, "OFFSET 0;", "RANGE 4;", "FENCE 1;"])
    if rng.random() < 0.6:
        name, sought = rng.choice(list(OF_CONTEXT)), rng.choice(['~" "', "(x ab)", "run", "either", "unless"])
        commands += f"{name} {sought} WITHIN {rng.choice(['0', '0', '2', '1 WORDS'])};"
    return f"{reference} : {type} {{{commands}}} : {pattern} ;;"


@pytest.mark.parametrize("seed", range(30))
def test_back_ends_agree(seed, tmp_path, monkeypatch):
    rng, path = random.Random(seed), tmp_path / "main.beryl"
    (tmp_path / "words.csv").write_text("word,id\nab,1\na,2\na b,3\n")
    shape = rng.choice(
        [
            "#",
            "# & #",
            "# & # & #",
            "# #",
            "( # # )",
            "( # # ) & #",
            "ER : {{ REPEAT 1+; }} {{ # }} ;; & #",
            "(( # # ))",
        ]
    )
    source = DEFINITIONS + regex.sub("#", lambda place: instruction(rng, place.start()), shape)
    oracle, tuned = (beryl.compile(source, path=path, backend=backend) for backend in ("combinators", "auto"))
    printed = beryl.to_regex(source, path=path, flavor="regex")
    texts = ["".join(rng.choices(["a", "ab", "b", "x", " ", " ", ", ", "京"], k=rng.randint(0, 9))) for _ in range(40)]
    wanted = [[found.to_dict() for found in (oracle.match(text), *oracle.finditer(text))] for text in texts]
    for text, (first, *_) in zip(texts if printed else (), wanted, strict=False):
        assert bool(regex.search(printed, text)) == first["status"], (source, text)
    for free_backtracks in (2_000, -1_000_000):  # the second time with the failure memo
        monkeypatch.setattr("beryl_runtime.vm.machine._FREE_BACKTRACKS", free_backtracks)
        monkeypatch.setattr("beryl_runtime.vm.machine._STEPS_BETWEEN_CHECKS", 2)
        for text, expected in zip(texts, wanted, strict=True):
            assert [found.to_dict() for found in (tuned.match(text), *tuned.finditer(text))] == expected, (source, text)


def test_a_range_bounds_a_definition_that_skips_ahead(build):
    matcher = build(DEFINITIONS + "EM {RANGE 4;} : later ;;")
    assert [matcher.match(text).span for text in ("...b", "....b")] == [(3, 4), None]
