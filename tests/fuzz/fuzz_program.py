"""Coverage-guided fuzzing of the parser and the checker; no exception may escape.

pip install atheris && python tests/fuzz/fuzz_program.py -max_total_time=120
"""

import sys
import tempfile
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))

with atheris.instrument_imports(include=["beryl_transpile"]):
    from support.checking import SAMPLES, assert_is_handled


def check(data):
    text = data.decode("utf-8", "surrogateescape")
    # A fuzzed path must not lead out of the working folder.
    if not any(word in text.upper() for word in ("INCLUDE", "FILE", "IMPLEMENT", "LANGUAGE")) or "/" not in text:
        assert_is_handled(text)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as corpus:
        for index, sample in enumerate(SAMPLES):
            Path(corpus, str(index)).write_text(sample, "utf-8")
        atheris.Setup([*sys.argv, corpus], check)
        atheris.Fuzz()
