"""The compiled core gives the answers of the pure path, and of engines from outside."""

import inspect
import pickle
import random
import subprocess
import sys
from unittest import mock

import pytest
import regex

import beryl_transpile as beryl
from beryl_runtime import loading
from beryl_runtime.core import assembly
from beryl_runtime.search import searcher
from beryl_transpile.cli.transpile import main
from support.generators import core_cases as core
from support.regexes import embedded


@pytest.fixture(autouse=True)
def compiled():
    return core.the_core()


@pytest.mark.parametrize("batch", range(4))
def test_random_programs(batch):
    outcomes = [core.check_case(seed) for seed in range(60 * batch, 60 * batch + 60)]
    in_the_core, by_pcre2, by_re2 = map(sum, zip(*outcomes, strict=True))
    assert in_the_core > 40 and by_pcre2 > 300 and by_re2 > 30


@pytest.mark.parametrize("alphabet", core.ALPHABETS)
def test_a_rare_stretch_is_found_at_every_distance_from_the_ends(alphabet):
    table = str.maketrans("x;", alphabet)
    for pattern in (
        "Qx;z",
        r"(?<![a-z])Q[0-9x]",
        r"(?i)qx|zQ;",
        r"[a-z]{0,5}\s+Qx;",
        r"^.*?Qx;",
        r"x;\Z",
        r"(?m)^Q",
        ";$",
    ):
        matcher = beryl.compile(embedded(core.writable(pattern.translate(table)), "regex"))
        judge = regex.compile(core.writable(pattern.translate(table)))
        for before in (*range(75), 2**18 - 2, 2**18):
            for after in (0, 1, 7, 45) if before < 75 else (45,):
                text = f"{'e' * before}\nQx;z{'e' * after}x;".translate(table)[before % 2 :]
                assert [found.span for found in matcher.finditer(text)] == core.leftmost_spans(judge, text)


@pytest.mark.parametrize(
    ("pattern", "text", "spans"),
    [
        ("(a|aa)+$", "a!" + "a" * 5_000 + "!a", [(5_003, 5_004)]),
        ("a|.*.*=.*;", "aa" + "x" * 20_000 + "=a", [(0, 1), (1, 2), (20_003, 20_004)]),
        ("(?:ab|a)*c", "c" + "ab" * 2**20 + "abc", [(0, 1), (1, 2**21 + 4)]),
    ],
    ids=["exponential", "quadratic after some matches", "too many open choices"],
)
def test_python_goes_on_where_the_core_gives_up(pattern, text, spans):
    matcher, asked = beryl.compile(embedded(pattern, "pcre")), []
    with mock.patch.object(searcher.Search, "leftmost", autospec=True, side_effect=searcher.Search.leftmost) as pure:
        assert [found.span for found in matcher.finditer(text)] == spans
    assert pure.called
    matcher.sub(lambda found: asked.append(found.span) or "", text)
    assert asked == spans


@pytest.mark.parametrize("kind", ["int", "float", "hex"])
def test_numbers_are_those_of_python(kind):
    rng, source = random.Random(kind), f'ET : ~"<{{n:{kind}}}>" ;;'
    digits = ("".join(rng.choices("0123456789", k=rng.choice([1, 3, 17, 18, 19, 70]))) for _ in range(600))
    lines = [f"<{rng.choice(['', '-', '+'])}{each}{rng.choice(['', '', '.5', 'e7', 'e999'])}>\n" for each in digits]
    with core.without_the_core():
        expected = list(beryl.compile(source).records(lines, on_miss=(missed := []).append))
    got = list(beryl.compile(source).records(lines, on_miss=(also_missed := []).append))
    assert repr((got, also_missed)) == repr((expected, missed))
    assert len(got) > 50


@pytest.mark.parametrize("limits", core.LIMITS[2:])
def test_tokens(limits):
    words = ["if", "in", "int", "ж"]
    source = "".join(
        f"RULE {name} {{ {embedded(pattern, 'regex')} }}"
        for name, pattern in [
            ("name", r"\w+"),
            ("number", r"[0-9]+\.[0-9]*"),
            ("sign", r"\W"),
            *zip(words, words, strict=True),
        ]
    )
    source += f"RULE _space {{ {embedded(' +', 'pcre')} }}"
    text = "".join(random.Random(1).choices([*words, " ", " ", "1.", "7", "+", "😀", "x"], k=3_000))
    with mock.patch.object(assembly, "_CORE_LIMITS", limits):
        assert beryl.compile(source).tokenize(text) == beryl.compile(source, backend="combinators").tokenize(text)


def test_its_methods_and_matches_pass_for_those_of_python(compiled):
    matcher = beryl.template("{key}={value:int}")
    assert type(matcher.sub) is compiled.Method
    assert (matcher.sub.__name__, list(inspect.signature(matcher.sub).parameters)[1]) == ("sub", "text")
    assert "Replace the first" in matcher.sub.__doc__
    search, found = pickle.loads(pickle.dumps((matcher.search, matcher.search("a=1"))))
    assert (search("b=2")["value"], found["value"]) == (2, 1)
    assert isinstance(matcher.search("a=1"), beryl.Match)
    with pytest.raises(TypeError, match="must be a str"):
        matcher.count(b"a=1")


@pytest.mark.parametrize(
    ("prelude", "is_used"),
    [
        ("", True),
        ("import os; os.environ['BERYL_PURE'] = '1'", False),
        ("import sys; sys.modules['beryl_runtime'] = None", False),
        ("import beryl_runtime.core._core as core; core.INTERFACE += 1", False),
    ],
)
def test_a_standalone_module_uses_a_core_that_it_knows(prelude, is_used, tmp_path):
    (tmp_path / "alone.py").write_text(beryl.transpile("1 : EC {REPEAT 1+;} : !d ;;"), "utf-8")
    script = f"{prelude}\nimport alone; print(alone.findall('a 12 3'), type(alone.findall).__name__)"
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == (f"['12', '3'] {'Method' if is_used else 'method'}\n", "")


def test_the_version_and_the_explanation_say_which_runs(capsys):
    def said():
        main(["--version"])
        main(["-e", "1 : EX : a ;;", "--explain"])
        return capsys.readouterr().out

    assert said().count("compiled core") == 2
    with core.without_the_core():
        assert "pure Python" in (text := said()) and "compiled core" not in text
    assert loading.compiled_core().INTERFACE == loading.CORE_INTERFACE
