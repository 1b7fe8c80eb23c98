"""The lazy DFA: its work, its cache, threads, and the timeout."""

import itertools
import random
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import beryl_transpile as beryl
from beryl_runtime import budget
from beryl_runtime.engines import dfa
from beryl_runtime.engines.automaton import Automaton
from support import programs
from support.rule_writing import embedded, random_rules, rules

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture
def ticking(monkeypatch):
    """A clock that moves on by a millisecond whenever it is read."""
    ticks = itertools.count()
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: next(ticks) / 1_000))
    return ticks


class CountedText(str):
    read = 0

    def __getitem__(self, index):
        self.read += len(piece := super().__getitem__(index))
        return piece


@pytest.mark.parametrize(
    ("pattern", "unit"),
    [("(a|aa)+b", "a"), ("a.*b.*c", "ab"), ("a(?=.*z)", "a"), ("(?>a+)b", "a"), ("a.*z|a", "a" + " " * 63)],
)
def test_the_text_read_grows_in_proportion(pattern, unit):
    def read(length):
        subject, position = dfa.Subject(CountedText(unit * (length // len(unit)))), 0
        while not isinstance(found := Automaton.search_from(automaton, subject, position, False), int):
            position = found.end()
        return subject.text.read

    def counted_walk(row, text, position, edge):
        state, reached = walk(row, text, position, edge)
        text.read += abs(reached - position)
        return state, reached

    automaton = Automaton(f"(?s){pattern}")
    walk, automaton.cache.walk = automaton.cache.walk, counted_walk
    assert 0 < read(32_768) < 5 * read(8_192)


def test_nested_lookarounds_add_to_the_scans_and_do_not_multiply_them(monkeypatch):
    scans, scan = [], dfa.Dfa.scan
    monkeypatch.setattr(dfa.Dfa, "scan", lambda *arguments: scans.append(1) or scan(*arguments))
    automaton = Automaton("(?=(?:(?=(?:(?=a*b)a)*b)a)*b)aac")
    assert automaton.search_from(dfa.Subject("a" * 200 + "b"), 0, False) == 202
    assert 200 < len(scans) < 1_000


def test_the_cache_is_capped(monkeypatch):
    monkeypatch.setattr(dfa, "_MOST_CELLS", 10_000)
    automaton, text = Automaton("[ab]*a[ab]{12}c"), "".join(random.Random(0).choices("ab", k=5_000))
    assert automaton.match_at(dfa.Subject(text + "a" * 13 + "c"), 0).span() == (0, 5_014)
    assert 0 < len(automaton.forward.states) <= 100


def test_threads_share_a_cache_that_is_emptied_under_them(monkeypatch):
    monkeypatch.setattr(dfa, "_MOST_CELLS", 3_000)
    pattern = r"(?P<head>a.{0,9})b(?=.{2}a)"
    matcher = beryl.compile(embedded(pattern), backend="dfa")
    texts = ["".join(random.Random(seed).choices("abc", k=400)) for seed in range(16)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            found = list(pool.map(lambda text: [(m.span, m["head"]) for m in matcher.finditer(text)], texts))
    finally:
        sys.setswitchinterval(interval)
    assert found == [[(m.span(), m["head"]) for m in re.finditer(pattern, text)] for text in texts]


@pytest.mark.parametrize("backend", ["auto", "dfa"])
def test_a_regular_program_needs_no_budget(backend, monkeypatch):
    monkeypatch.setattr(budget, "BASE_STEPS", 0)
    monkeypatch.setattr(budget, "STEPS_PER_CHARACTER", 0)
    body, text = embedded(r"(?P<all>(?:a|aa)+)b"), "a" * 5_000 + " aab"
    assert beryl.compile(body, backend=backend).match(text)["all"] == "aa"
    matcher = beryl.compile(rules([body, embedded("[a ]")]), backend=backend)
    assert (matcher.scan(text), len(matcher.tokenize(text))) == ([0, 1], 5_002)


@pytest.mark.parametrize("backend", ["auto", "dfa", "combinators"])
def test_only_a_timeout_reads_the_clock(backend, ticking):
    matcher = beryl.compile(embedded("(a|aa)+b"), backend=backend)
    assert matcher.match("a" * 200 + " ab").results == {1: "ab"}
    assert next(ticking) == 0
    assert matcher.count("ab " * 50, timeout=float("inf")) == 50


@pytest.mark.parametrize("backend", ["auto", "dfa", "combinators"])
@pytest.mark.parametrize("pattern", ["a", "(a|aa)+b|a"])
def test_one_timeout_covers_many_small_matches(backend, pattern, ticking):
    with pytest.raises(beryl.LimitError, match=r"timeout of 0\.05 s"):
        beryl.compile(embedded(pattern), backend=backend).count("a " * 5_000, timeout=0.05)
    assert next(ticking) < 250


def test_captures_that_are_read_late_have_the_timeout_too(ticking):
    found = beryl.compile(embedded("(?P<last>a|aa)+b"), backend="dfa").match("a" * 5_000 + "b", timeout=1)
    assert found.span == (0, 5_001)
    with pytest.raises(beryl.LimitError, match="timeout of 1 s"):
        found["last"]


def test_rules_and_tokens_agree_with_the_combinators(monkeypatch):
    monkeypatch.setattr(dfa, "_CHECKPOINT", 3)
    rng, on_the_automaton = random.Random(3), 0
    for _ in range(70):
        definitions, bodies = random_rules(rng, 2, regular=True)
        source = definitions + rules([embedded(r"[\s\S]"), *bodies], hidden=[0])
        on_the_automaton += beryl.transpile(source, backend="dfa", link=True).count("longest=True") > 1
        ours, oracle = (beryl.compile(source, backend=backend) for backend in ("dfa", "combinators"))
        for text in ("".join(programs.subject(rng) for _ in range(3)) for _ in range(3)):
            answers = [
                (each.tokenize(text), each.scan(text), [found.to_dict() for found in each.finditer(text)])
                for each in (ours, oracle)
            ]
            assert answers[0] == answers[1], (source, text)
    assert on_the_automaton >= 50
