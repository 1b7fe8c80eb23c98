"""Fuzz the script compiler and runtime: `python tests/fuzz/fuzz_script.py -max_total_time=60`. Needs atheris."""

import random
import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))
with atheris.instrument_imports(include=["beryl_transpile", "beryl_runtime"]):
    from support.script_mutation import check_any_text, mutated


def try_input(data):
    check_any_text(data.decode("utf-8", "replace"))
    check_any_text(mutated(random.Random(data)))


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_input)
    atheris.Fuzz()
