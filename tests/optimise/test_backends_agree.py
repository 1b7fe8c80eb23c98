"""No optimisation changes a result: generated programs, against the combinators."""

import random

import forcing
import pytest
import regex
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st

import beryl_transpile as beryl
from support import programs
from support.backends import built

# Sends even the short subjects of these tests down the paths that are meant for long or slow ones.
MODES = {
    "as it is": {},
    "long subjects": forcing.LONG_SUBJECTS,
    "nothing is cheap": forcing.NOTHING_IS_CHEAP,
    "the automaton alone": forcing.SMALL_DFA,
    "regex stands in for re": forcing.PURE | {"beryl_runtime.engines.backtracking.possessive_re": regex},
    "failures are memoized": forcing.MEMO,
    "without the core": forcing.PURE,
    "the core gives up": forcing.FEW_STEPS,
}


def described(found):
    return found.span, found.text, found.variables, found.results, found.succeeded_instructions, found.output


def answers(matcher, subjects, **options):
    return [
        (
            subject,
            [described(found) for found in (matcher.match(subject, **options), *matcher.finditer(subject, **options))],
        )
        for subject in subjects
    ]


def case(seed):
    """A program, subjects, and the options to match with."""
    rng = random.Random(seed)
    if seed % 3 == 0:
        return programs.wordy_program(rng), [programs.wordy_subject(rng) for _ in range(8)], {}
    options = {"variables": programs.VARIABLES} if rng.random() < 0.3 else {}
    # Functions cannot be called twice unnoticed, so with them the first run records the results.
    options |= {"functions": {}} if rng.random() < 0.2 else {}
    return programs.program(rng, variables="variables" in options), [programs.subject(rng) for _ in range(8)], options


def check(seed, mode, monkeypatch):
    source, subjects, options = case(seed)
    expected = answers(built(source, "combinators"), subjects, **options)
    backend = "dfa" if mode == "the automaton alone" else "auto"
    with monkeypatch.context() as patch:
        for name, value in MODES[mode].items():
            patch.setattr(name, value)
        assert answers(built(source, backend), subjects, **options) == expected, source


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("batch", range(4))
def test_seeded_programs(mode, batch, monkeypatch):
    first = 1_000 * list(MODES).index(mode) + 30 * batch
    for seed in range(first, first + 30):
        check(seed, mode, monkeypatch)


@settings(max_examples=60, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck))
@given(st.randoms(use_true_random=False), st.lists(st.text(programs.SUBJECT_CHARACTERS, max_size=8), max_size=5))
def test_every_back_end(rng, subjects):
    source = programs.program(rng)
    try:
        expected = answers(built(source, "combinators"), subjects)
    except beryl.LimitError:
        reject()
    for backend in ("auto", "dfa", "standalone"):
        assert answers(built(source, backend), subjects) == expected
