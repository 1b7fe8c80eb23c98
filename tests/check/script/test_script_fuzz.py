"""No script, however odd, gets anything but a diagnostic or a MatchError."""

import itertools
import random
import subprocess
import sys

import pytest

from beryl_transpile.check.script.scopes import BUILT_INS
from support.script_harness import emitted
from support.script_mutation import SEEDS, VALUES, check_any_text, mutated


def test_mutated_scripts():
    assert all(map(check_any_text, SEEDS))
    generator = random.Random(3)
    assert sum(check_any_text(mutated(generator)) for _ in range(300)) > 50


@pytest.mark.parametrize("name", BUILT_INS)
def test_built_ins_with_values_of_every_kind(name):
    signature = BUILT_INS[name]
    calls = list(itertools.product(VALUES, repeat=signature.most or 2))
    calls = random.Random(name).sample(calls, len(VALUES))
    assert check_any_text("".join(f"try {{ z = {name}({', '.join(call)}) }} catch {{ }}" for call in calls))


def test_the_python_is_the_same_each_time_and_passes_ruff():
    def source():
        return emitted(*(seed.replace("f (", f"f{number} (") for number, seed in enumerate(SEEDS))).source

    assert source() == source()
    # The names of the runtime are added when the module is put together.
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--ignore", "F821", "-"]
    checked = subprocess.run(command, input=source(), capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout
