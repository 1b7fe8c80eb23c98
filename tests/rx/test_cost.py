"""Which patterns stay on a backtracking engine."""

import pytest

import beryl_transpile as beryl
from support.rule_writing import embedded


def needs_automaton(pattern):
    return '"safe_length"' in beryl.transpile(embedded(pattern), link=True)


@pytest.mark.parametrize(
    "pattern",
    [
        r"\b\w+\b",
        r'"[^"]*"',
        r"\b[0-9]{1,3}(?:\.[0-9]{1,3}){3}\b",
        r"\b[a-z]+ing",
        r"^\S+ \S+ [0-9]+$",
        r"(?i)\b(?:select|insert|update)\b",
        r"\w{1,10}.{0,20}error",
        r"(?:(?:25[0-5]|2[0-4][0-9]|[01]?[0-9][0-9])\.){3}(?:25[0-5]|2[0-4][0-9]|[01]?[0-9][0-9])",
    ],
)
def test_cheap_patterns_stay_on_an_engine(pattern):
    assert not needs_automaton(pattern)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "pattern", [r"(a|aa)+$", r"^(\w+\s?)*$", r"a.*b.*c", r"a +.{0,100}x.{0,100} +b", r"(?=.*x).*y;", r"\w+\w+\w+!x"]
)
def test_what_some_text_makes_slow_runs_on_the_automaton(pattern):
    assert needs_automaton(pattern)


@pytest.mark.filterwarnings("ignore")
def test_a_small_count_is_costly_if_its_options_can_take_the_same_text():
    assert needs_automaton(r"(?:(?:[ab]{2}|a[bc]|[ac]b)-){8}x")
    assert not needs_automaton(r"(?:(?:[ab]a|a[bc]|[bc]b)-){8}x")
