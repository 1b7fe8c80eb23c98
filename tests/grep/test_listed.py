"""A chunk that the compiled core lists at once gives what it does line by line, without any optimisation."""

import random

import pytest

from beryl_runtime.loading import compiled_core
from support.grepping import cut_small, grep, save

PROGRAMS = [
    ["-t", "{a|-} n={n:int|-}"],
    ["-t", "{a:string} n={n:float}", "-t", "{at:%b %d} {a} n={n:int,...}", "--now=2031-01-01"],
    ["-e", 'ET : ~"{a} n={n:int}" : || if #n == 12 then reject; ||;;'],
    ["-e", 'RULE one { ET : ~"{a:word} n={n:int}" ;; } RULE two { ET : ~"{a:string} n" ;; }'],
    ["-e", 'EQ {INTERPRET PCRE;} : ~"^(?<a>(?:x|xx)+) n=(?<n>.)" ;;'],
]
FLAGS = [
    "-n", "-c --stats", "-vn", "-vc", "-nC1", "-nB3 -m4", "-vnA2", "-on", "--csv", "--tsv", "--csv --raw",
    "--records -nH", "--fields=a", "--fields=n,line,a --records", "--count-by=a", "--count-by=file", "--json",
    "--color=always", "--where a>'a' --stats --csv", "--where n!=3 -n", "--where n!=3 -c", "--where n!=3 -vn",
    "--replace=$n",
]  # fmt: skip
TEXTS = ["xx", "b", "", "-", "=1", " +a", "é", "a,b", "a\\", "\t", "\0@", '"a\\nb"', '"q"', "Mar 9 x", "Feb 30 x"]
TEXTS += ["x" * 60 + "y"]  # on which the core gives up


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("number", "flags"), [(n, flags) for n in range(5) for flags in FLAGS[:: 1 if n < 2 else 3]])
def test_the_output_is_the_same(number, flags, monkeypatch):
    program = PROGRAMS[number]
    rng = random.Random(f"{program}{flags}")
    cut_small(monkeypatch, rng.choice([20, 150]))
    numbers = ["3", "12", "-", "-4", "1,2", "2.5", str(2**70)]
    lines = [f"{rng.choice(TEXTS)} {rng.choice(['n=', 'n=', 'n'])}{rng.choice(numbers)}" for _ in range(200)]
    arguments = [*program, *flags.split(), save("log", "\n".join(line * (rng.random() < 0.9) for line in lines))]
    assert (ran := grep(*arguments)) == grep(*arguments, "--backend=combinators")
    assert ran.out


def test_a_formula_can_select_a_line_that_no_body_matches():
    assert (
        grep("-e", "RULE a { EX : a ;; } HIDDEN RULE b { EX : b ;; } RULE c = b;", stdin=b"a\nb\nc\n").out == "a\nb\n"
    )


@pytest.mark.skipif(not compiled_core(), reason="needs the compiled core")
@pytest.mark.parametrize("flags", ["", "-c", "-v", "--csv", "--records --where n>1", "--count-by=n"])
def test_no_line_is_searched_by_itself(flags, monkeypatch):
    monkeypatch.setattr("beryl_transpile.grep.search._Search._search_each", None)
    assert grep("-t", "{n:int}", *flags.split(), stdin=b"1\nx\n2\n").code == 0
