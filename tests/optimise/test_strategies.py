"""Every way to run a regex, on long and repetitive subjects, against PCRE2, RE2 and the combinators."""

import random
import tracemalloc
from collections import Counter
from contextlib import suppress
from itertools import count

import forcing
import pytest
import regex

import beryl_transpile as beryl
from beryl_runtime.engines.automaton import Automaton
from beryl_runtime.engines.backtracking import StoppableRegex
from beryl_runtime.engines.dfa import Dfa, DfaCache
from beryl_runtime.prefilter.inner_literal import InnerLiteral
from beryl_runtime.search.searcher import Search
from beryl_runtime.vm.scope import Scope
from beryl_transpile.rx import cost
from support.generators import regexes
from support.regex_engines import imported

# What shows that a program has got to each strategy as it ran.
WITNESSES = {
    "an engine's own loop": (Search, "in_window"),
    "windows": (Search, "_reach"),
    "inner literal": (InnerLiteral, "candidates"),
    "a stoppable engine": (StoppableRegex, "_timed"),
    "forward DFA": (Automaton, "search_from"),
    "captures by DFA": (Automaton, "groups"),
    "lookarounds by DFA": (DfaCache, "passes"),
    "skipping in a state": (Dfa, "_skipped"),
    "emptied cache": (Dfa, "forget"),
    "failure memo": (Scope, "memo_key"),
}
# The back end, the settings, the options of each call, and the longest subject.
MODES = [
    ("auto", {}, {}, 1_500),
    ("auto", forcing.LONG_SUBJECTS, {}, 400),
    ("auto", forcing.NOTHING_IS_CHEAP, {}, 400),
    ("auto", forcing.FEW_STEPS, {}, 1_500),
    ("dfa", forcing.SMALL_DFA | forcing.PURE, {}, 150),
    ("auto", forcing.STOPPABLE, {"timeout": 1_000}, 400),
    ("dfa", forcing.SMALL_DFA, {}, 150),
    ("combinators", forcing.MEMO, {}, 40),
]
PROGRAMS = 250


def embedded(pattern):
    return f'1 : EQ {{INTERPRET PCRE;}} : ~"{pattern}" ;;'


def judged(compiled, text):
    found, origin = [], 0
    while origin <= len(text) and (each := compiled.search(text, origin)):
        found.append((each.span(), {name: value for name, value in each.groupdict().items() if value is not None}))
        origin = each.end() + (each.end() == each.start())
    return found


def ours(matcher, text, **options):
    found = [(each.span, each.variables) for each in matcher.finditer(text, **options)]
    first = matcher.match(text, **options)
    assert (first.span, first.results) == ((found[0][0], {1: first.text}) if found else (None, {}))
    return found


def watch(monkeypatch, reached):
    def watching(name, method):
        return lambda *arguments, **options: (reached.add(name), method(*arguments, **options))[1]

    for name, (owner, method) in WITNESSES.items():
        monkeypatch.setattr(owner, method, watching(name, getattr(owner, method)))


def test_each_strategy_agrees_with_pcre2_and_is_reached(monkeypatch):
    pcre2, reached, programs = imported("pcre2"), set(), Counter()
    watch(monkeypatch, reached)
    for seed in range(PROGRAMS):
        rng = random.Random(seed)
        pattern = regexes.regex(rng)
        # Its JIT and its own possessive loops each lose some matches.
        compiled = pcre2.compile("(*NO_AUTO_POSSESS)" + pattern, pcre2.ASCII, jit=False)
        reached.clear()
        for backend, settings, options, longest in (MODES[seed % 2], *rng.sample(MODES[2:], 2)):
            with monkeypatch.context() as patch:
                for name, value in settings.items():
                    patch.setattr(name, value)
                matcher = beryl.compile(embedded(pattern), backend=backend)
                for text in (regexes.subject(rng, longest) for _ in range(2)):
                    with suppress(pcre2.LibraryError):  # its match limit
                        assert ours(matcher, text, **options) == judged(compiled, text), (pattern, text, settings)
        programs.update(reached)
    assert {name: programs[name] for name in WITNESSES if programs[name] < 25} == {}


@pytest.mark.parametrize("settings", [{}, forcing.PURE, forcing.LONG_SUBJECTS, forcing.NOTHING_IS_CHEAP])
def test_runs_round_literals_in_windows(settings, monkeypatch):
    for name, value in settings.items():
        monkeypatch.setattr(name, value)
    for seed in range(80):
        rng = random.Random(f"runs {seed}")
        run = rng.choice(["[ab]+", "(?P<run>a+)", "[ab]{2,}", "[^;]+?", "[ab]*", "[abx]++", "(?:a|ab|b){1,4}", ".*?"])
        end = rng.choice([";", "=[ab]+", "=a+", "(?=;)", r"=.\b", " *$", "=(?:;|)", "x(?![ab]*;)", "=(?=a+x)", ""])
        source, compiled = embedded(run + end), regex.compile(run + end, regex.ASCII)
        plain, later = beryl.compile(source), beryl.compile(source.replace("PCRE;", "PCRE; OFFSET 1;"))
        for text in ("".join(rng.choices("aaabbx=; ", k=rng.choice([30, 300, 1_300]))) for _ in range(4)):
            assert ours(plain, text) == ours(plain, text, timeout=1e3) == judged(compiled, text), (source, text)
            assert later.match(text).span == ((found := compiled.search(text, 1)) and found.span()), (source, text)


@pytest.mark.parametrize("backend", ["auto", "dfa"])
def test_where_pcre2_gives_up_re2_judges(backend):
    re2 = imported("re2")
    for seed in range(80):
        rng = random.Random(f"re2 {seed}")
        pattern = regexes.regex(rng, plain=True)
        # RE2 has a rule of its own for a repetition that is empty, so only the start is compared.
        with suppress(re2.error):
            compiled, matcher = re2.compile(pattern), beryl.compile(embedded(pattern), backend=backend)
            for text in (regexes.subject(rng, 3_000).replace("é", "e") for _ in range(2)):
                expected, found = compiled.search(text), matcher.match(text)
                assert (found.span or [None])[0] == (expected and expected.start()), (pattern, text)


@pytest.mark.parametrize("backend", ["auto", "dfa", "combinators"])
def test_a_bounded_run_before_an_unbounded_one_loses_no_match(backend, monkeypatch):
    for name, value in forcing.MEMO.items():
        monkeypatch.setattr(name, value)
    # The script keeps it on the machine, whose runs then share one memo.
    for tail in ("", " & 2 : EY : NULL : || #seen := 1; || ;; & 3 : EV : * ;;"):
        match = beryl.compile(embedded("a +.{0,100}x.{0,100} +b") + tail, backend=backend).match
        assert match("a  x " * 30 + "\na x b").span == (151, 156)


def test_backreferences_agree_with_pcre2():
    pcre2 = imported("pcre2")
    for seed in range(120):
        rng = random.Random(f"references {seed}")
        group = rng.choice(
            [r"\b(\w+)", "([ab])", "=([ab]*)", "(a|ab|b{1,3})", "(?:(a)|b)", "(?>(a+))", "(?i)(a)", "(x)?"]
        )
        between = rng.choice(["", " +", "[ =;]", "(?=a)", "(?>a|ab)", "(b)", ".*?", "(?!\\1)."])
        pattern = group + between + rng.choice([r"\1", r"\1\b", r"\1{2}", r"(?:\1|x);", r"\1?="])
        compiled = pcre2.compile("(*NO_AUTO_POSSESS)" + pattern, pcre2.ASCII, jit=False)
        source = embedded(pattern)
        windowed = source.replace("PCRE;", "PCRE; RANGE 9;")
        matcher, *pair = beryl.compile(source), *(beryl.compile(windowed, backend=it) for it in ("auto", "combinators"))
        for text in ("".join(rng.choices("aaAbbx =;", k=rng.choice([12, 200]))) for _ in range(6)):
            assert ours(matcher, text) == judged(compiled, text), (pattern, text)
            assert pair[0].findall(text) == pair[1].findall(text), (pattern, text)


def test_the_analysis_of_a_long_ambiguous_chain_grows_with_its_length(monkeypatch):
    def steps(length):
        counter, through = count(), cost._Analysis.through
        with monkeypatch.context() as patch:
            patch.setattr(cost._Analysis, "through", lambda *given: (next(counter), through(*given))[1])
            matcher = beryl.compile(embedded("".join(f"[a-z]{{1,3}}a{n}" for n in range(length))))
        assert matcher.fullmatch("".join(f"aaa{n}" for n in range(length)))
        return next(counter)

    assert steps(400) < 6 * steps(100)


def test_a_scattered_run_is_counted_in_constant_memory():
    matcher, text = beryl.compile("ER : {{ REPEAT 1+; }} {{ EC : !d ;; }} _n ;;"), "a1 " * 20_000
    tracemalloc.start()
    try:
        assert matcher.match(text)["n"] == 20_000
        assert tracemalloc.get_traced_memory()[1] < 500_000
    finally:
        tracemalloc.stop()
