"""No optimisation changes a result: generated programs, against the combinators."""

import random

import pytest
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st

import beryl_transpile as beryl
import programs
from backends import built

# Sends even the short subjects of these tests down the paths that are meant for long or slow ones.
MODES = {
    "as it is": {},
    "long subjects": {"beryl_transpile.ir.cost._SHORT_TEXT": -1, "beryl_runtime.machine_program._LONGEST_SCREENED": -1},
    "the regex runs out of time": {
        "beryl_transpile.ir.cost._SHORT_TEXT": -1,
        "beryl_runtime.guarded_program.regex_allowance": lambda text, host: 0,
    },
    "dead ends are remembered": {
        "beryl_runtime.machine._FREE_BACKTRACKS": -1_000_000,
        "beryl_runtime.machine._STEPS_BETWEEN_CHECKS": range(2),
    },
}


def described(found):
    return found.span, found.text, found.variables, found.results, found.succeeded_instructions, found.output


def answers(matcher, subjects):
    return [
        (subject, described(matcher.match(subject)), [described(found) for found in matcher.finditer(subject)])
        for subject in subjects
    ]


def check(seed, mode, monkeypatch):
    rng = random.Random(seed)
    is_wordy = seed % 3 == 0
    source = (programs.wordy_program if is_wordy else programs.program)(rng)
    subjects = [(programs.wordy_subject if is_wordy else programs.subject)(rng) for _ in range(8)]
    expected = answers(built(source, "combinators"), subjects)
    with monkeypatch.context() as patch:
        for name, value in MODES[mode].items():
            patch.setattr(name, value)
        assert answers(built(source, "auto"), subjects) == expected, source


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
    for backend in ("auto", "standalone"):
        assert answers(built(source, backend), subjects) == expected
