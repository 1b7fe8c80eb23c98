"""Each flavour's pattern, run by its real engine, against the combinators."""

import random

import pytest

import beryl_transpile as beryl
from beryl_transpile.api import source_of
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


@pytest.mark.parametrize("engine", ["pcre2test", "regex", "re"])
def test_the_commented_layout_means_the_same(generated, engine):
    printed, wrong = disagreements(generated, engine, layout=True)
    assert wrong == []
    assert printed > len(SEEDS) / 5
