"""Deep, large and mangled programs."""

import random
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from beryl_transpile.limits import MAX_INSTRUCTIONS, MAX_NESTING, MAX_TEXT_CHARACTERS, deep_recursion
from support.checking import SAMPLES, A, assert_is_handled, checked, codes

NESTINGS = {
    "groups": lambda n: "".join(f"( a{level} : EX : x{level}y ;; " for level in range(n)) + A + ")" * n,
    "repeats": lambda n: "1 : ER : { {{ REPEAT 1 }} {{ " * n + A + " }} } ;;" * n,
    "branches": lambda n: "1 : EN : {{ #a; " * n + A + " }} ;;" * n,
    "ensembles": lambda n: "1 : ES : " + "{a " * n + "}" * n + ";;",
    "conditions": lambda n: "1 : EN : {{ " + "( #a " * n + ")" * n + A + " }} ;;",
    "negated conditions": lambda n: "1 : EN : {{ " + "NOT " * n + "#a; " + A + " }} ;;",
    "formulas": lambda n: f"RULE a {{ {A} }} RULE b = " + "(a OR a AND " * n + "a" + ")" * n + ";",
    "negated formulas": lambda n: f"RULE a {{ {A} }} RULE b = " + "!" * n + "a;",
}


@pytest.mark.parametrize("nested", NESTINGS.values(), ids=NESTINGS)
def test_nesting_works_up_to_its_limit(nested):
    assert codes(nested(MAX_NESTING)) == []
    assert codes(nested(MAX_NESTING + 1)) == ["E120"]


@pytest.mark.parametrize(
    "form", ["1 : EX : {} ;;", '1 : EQ {{INTERPRET PCRE}} : ~"{}" ;;', "1 : ES : (b {}) ;;", "1 : EY : NULL : ||{}||;;"]
)
def test_a_text_works_up_to_its_limit(form):
    assert codes(form.format("a" * MAX_TEXT_CHARACTERS)) == []
    assert codes(form.format("a" * (MAX_TEXT_CHARACTERS + 1))) == ["E121"]


def test_too_many_instructions():
    assert codes(A * (MAX_INSTRUCTIONS + 1)) == ["E121"]


def test_definitions_are_never_expanded():
    doubling = "".join(f"DEFINE d{n} {{ 1 : EM : d{n + 1} ;; & 2 : EM : d{n + 1} ;; }}" for n in range(300))
    assert codes(f"{doubling} DEFINE d300 {{ {A} }} 1 : EM {{RANGE 1000000000}} : d0 ;;") == ["W204"]
    assert "E232" in codes(f"{doubling} DEFINE d300 {{ 1 : EM : d0 ;; }}")


def test_a_long_word_list():
    words = " ".join(f"w{index}x" for index in range(20_000))
    assert len(checked(f"1 : ES : ({words}) ;;").main.operand.element.elements) == 20_000


def test_the_recursion_limit_is_restored_by_the_last_to_leave():
    before = sys.getrecursionlimit()
    first, second = deep_recursion(), deep_recursion()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getrecursionlimit() >= 12_000
    second.__exit__(None, None, None)
    assert sys.getrecursionlimit() == before


def test_threads_share_the_grammar():
    texts = [*SAMPLES, "{ 1 : EZ : a ;;", NESTINGS["repeats"](MAX_NESTING)] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(codes, texts)) == list(map(codes, texts))


@pytest.mark.parametrize("seed", range(4))
def test_no_mutation_escapes_as_an_exception(seed):
    generator = random.Random(seed)
    programs = [re.findall(r"(?s)\w+|\s+|.", sample) for sample in SAMPLES]
    pieces = [piece for program in programs for piece in program] + ["", "\0", "\ud800", "\u00a0", "“", "²", "9" * 30]
    for _ in range(150):
        program = list(generator.choice(programs))
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(program) + 1)
            program[at : at + generator.choice([0, 1, 1, 3, 500])] = [generator.choice(pieces)]
        assert_is_handled("".join(program))
