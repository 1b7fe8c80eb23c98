"""Each flavour's pattern, run by its real engine, against the combinators."""

import random
import re

import pytest

import beryl_transpile as beryl
from beryl_transpile.api import source_of
from beryl_transpile.check.definitions import library_file
from beryl_transpile.pipeline import analyse
from beryl_transpile.review.regex.patterns import pattern_for
from support import flavor_programs
from support.regex_engines import ENGINES
from support.rule_writing import embedded

SEEDS = range(150)


def expected(matcher, subject):
    """The span and the `%` captures; the generated programs name the other captures p…, n… and c…."""
    found = matcher.match(subject)
    texts = {name: value for name, value in found.variables.items() if isinstance(value, str)}
    return (found.span, texts) if found else None


def cases(seeds):
    for seed in seeds:
        source, subjects = flavor_programs.case(random.Random(seed))
        try:
            oracle = beryl.compile(source, backend="combinators")
        except beryl.CompileError:
            continue
        yield source, analyse(source_of(source, None)), subjects, [expected(oracle, text) for text in subjects]


def disagreements(cases, engine, *, layout=False):
    """How many of the programs have a pattern, and each wrong answer."""
    flavor, run = ENGINES[engine]
    printed = [(pattern_for(case[1], flavor, layout=layout).pattern, case) for case in cases]
    printed = [(pattern, case) for pattern, case in printed if pattern is not None]
    answers = run([(pattern, case[2]) for pattern, case in printed])
    wrong = []
    for (pattern, (source, _, subjects, wanted)), got in zip(printed, answers, strict=True):
        if isinstance(got, str):
            wrong.append((source, pattern, got))
        else:
            wrong += [(source, pattern, *row) for row in zip(subjects, wanted, got, strict=True) if row[1] != row[2]]
    return len(printed), wrong


@pytest.fixture(scope="module")
def generated():
    return list(cases(SEEDS))


@pytest.mark.parametrize("engine", ENGINES)
def test_the_engine_gives_the_same_status_span_and_captures(generated, engine):
    printed, wrong = disagreements(generated, engine)
    assert wrong == []
    assert printed > len(SEEDS) / 5


@pytest.mark.parametrize("pattern", ["a+(?>b*|c)a", "a+(?:bc)?+a", "[ab]+?(?>(?:cd)?)a$", "(?=a)b*a"])
def test_pcre2_is_kept_from_the_optimisations_that_lose_a_match(pattern):
    source, subjects = embedded(pattern), ["aa", "a", "abca"]
    wanted = [expected(beryl.compile(source, backend="combinators"), text) for text in subjects]
    assert disagreements([(source, analyse(source_of(source, None)), subjects, wanted)], "pcre2test") == (1, [])


@pytest.mark.parametrize("engine", ["polars", "postgres"])
@pytest.mark.parametrize(
    "pattern",
    ["a*?b|a*?a", "a|ab", "(?<x>a*?)(?<y>a*)b", "(?<x>a|ab)(?<y>b?c?)", "(?<x>a{1,3})(?<y>ab|b)?", r"[&~\-]\x01a"],
)
def test_an_engine_with_preferences_of_its_own_is_held_to_the_first_solution(engine, pattern):
    source, subjects = embedded(pattern), ["aab", "abc", "aaaab", "~\x01a"]
    wanted = [expected(beryl.compile(source, backend="combinators"), text) for text in subjects]
    assert disagreements([(source, analyse(source_of(source, None)), subjects, wanted)], engine) == (1, [])


@pytest.mark.parametrize("engine", ["pcre2test", "regex", "re"])
def test_the_commented_layout_means_the_same(generated, engine):
    printed, wrong = disagreements(generated, engine, layout=True)
    assert wrong == []
    assert printed > len(SEEDS) / 5


def called_on_pcre2(source, subjects):
    """The layout, once the real engine has agreed with the combinators on it."""
    oracle, analysed = beryl.compile(source, backend="combinators"), analyse(source_of(source, None))
    case = source, analysed, subjects, [expected(oracle, text) for text in subjects]
    assert disagreements([case], "pcre2test", layout=True) == (1, [])
    assert "(?&" not in pattern_for(analysed).pattern
    return pattern_for(analysed, layout=True).pattern


@pytest.mark.parametrize("name", ["ip", "clf_time", "iso_datetime", "email", "url", "quoted", "duration"])
def test_the_layout_calls_a_standard_definition_by_name(name):
    samples = re.findall(r'(?m)^TEST \w+ ~"(.*)" \w+;', library_file().read_text("utf-8"))
    subjects = [form.format(text.replace('""', '"')) for text in samples for form in ("={}", "={0} ={0};")]
    layout = called_on_pcre2(f'ET : ~"={{x:{name}}}" ;;', subjects)
    assert f"(?<x>(?&{name}))" in layout
    assert layout.count(f"\n(?<{name}>") == 1


@pytest.mark.parametrize(
    ("source", "calls"),
    [
        ("DEFINE d { EC {REPEAT 1+;} : !d ;; } EM : d %d ;; & EX : 1 ;; & EM : d ;;", 2),  # a call gives text back
        ("DEFINE d { EC {REPEAT 1+;} : !d ;; } EX : a ;; & EM {RANGE 2;} : d %x ;; & EM : d ;;", 2),
        ("DEFINE d { EC {REPEAT 1+;} : !d %inner ;; & EX : a ;; } EM : d ;;", 0),  # a call would forget the capture
        ("DEFINE 7 { EX : 1a ;; } EM {REPEAT 2;} : 7 %x ;;", 1),
    ],
)
def test_a_call_means_what_the_definition_does_in_its_place(source, calls):
    assert called_on_pcre2(source, ["111", "a1111", "1a1a", "a1", "2112"]).count("(?&") == calls
