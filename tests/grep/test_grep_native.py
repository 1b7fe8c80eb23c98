"""With the native engines, `beryl-grep` prints what it does without them."""

import random
import sys

import pytest

from beryl_transpile.cli.grep import backend
from beryl_transpile.grep.literals import Factors
from support.grepping import cut_small, grep, save
from support.regex_engines import imported
from support.regexes import embedded

PATTERNS = [r"(?i)token\s*=\s*\w+", r"\bkey\b", r"clé.$", r"^(?:user|name)=", r"[0-9]+ms\b", r"\w+@host", r"key\stoken"]
RULES = "".join(f"RULE r{number} {{ {embedded(each, 'pcre')} }}" for number, each in enumerate(PATTERNS))
PROGRAMS = [
    *(embedded(each, "pcre") for each in PATTERNS),
    *[RULES] * 3,
    RULES + "RULE lacking = NOT r1;",
    "EX : user= ;; & EC : !d %n : || writeln(6 div number(#n)); || ;;",
]
WORDS = ["TOKEN", "token", "=", " ", "key", "clé", "CLÉ", "user=", "0", "12ms", "@host", "ж", "\udcff", "\r"]
FLAGS = [
    "-n",
    "-c",
    "-on",
    "-in",
    "-w",
    "-x",
    "-v",
    "-an",
    "-C1",
    "-m2",
    "--json",
    "--csv",
    "--whole",
    "--replace=<$0>",
]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    imported("hyperscan")
    monkeypatch.chdir(tmp_path)


def log(rng):
    lines = ("".join(rng.choices(WORDS, k=rng.choice([0, 0, 1, 2, 4]))) for _ in range(600))
    return save("log", ("\n".join(lines) + "to\u212aen=1" * (rng.random() < 0.2)).encode(errors="surrogateescape"))


def test_the_output_is_the_same(monkeypatch):
    monkeypatch.setenv("BERYL_PURE", "1")  # the core leaves Hyperscan only the programs that it cannot list
    answers, lines_in = [], Factors.lines_in
    monkeypatch.setattr(Factors, "lines_in", lambda *given: answers.append(lines_in(*given)) or answers[-1])
    served = 0
    for seed in range(36):
        rng = random.Random(seed)
        cut_small(monkeypatch, rng.choice([200, 100_000]))
        arguments = "-e", rng.choice(PROGRAMS), rng.choice(FLAGS), log(rng)
        answers.clear()
        assert grep("--backend=native", *arguments) == grep(*arguments), arguments
        served += any(answers)
    assert served >= 15


def test_in_processes(monkeypatch):
    cut_small(monkeypatch, 500)
    arguments = "-e", RULES, "--records", "-n", log(random.Random(0))
    expected = grep(*arguments)
    assert grep("--backend=native", "--jobs=2", *arguments) == expected
    assert len({record["rule"] for record in expected.records}) > 4


def test_the_size_of_the_input_decides(monkeypatch):
    files = [save(name, bytes(2_100_000)) for name in "ab"]
    assert backend.backend_for("auto", files, rules=0) == "native"
    assert backend.backend_for("auto", files, rules=100) == backend.backend_for("auto", files[:1], rules=0) == "auto"
    assert backend.backend_for("dfa", files, rules=0) == "dfa"
    monkeypatch.setitem(sys.modules, "hyperscan", None)
    assert backend.backend_for("auto", files, rules=0) == "auto"
