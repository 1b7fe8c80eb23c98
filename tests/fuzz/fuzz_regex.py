"""Coverage-guided fuzzing of the regex parser and the converter; only CompileError may come out.

pip install atheris && python tests/fuzz/fuzz_regex.py -max_total_time=120
"""

import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))

with atheris.instrument_imports(include=["beryl_transpile.rx.parse"]):
    from support.regexes import DIALECTS, TOKENS, assert_is_handled


def check(data):
    """The first byte chooses the dialect. Of the others, ASCII stands for itself and the rest for whole tokens."""
    if data:
        first, *rest = data
        pieces = (
            chr(byte) if byte < 128 else TOKENS[(byte + first // len(DIALECTS) * 128) % len(TOKENS)] for byte in rest
        )
        assert_is_handled("".join(pieces), list(DIALECTS)[first % len(DIALECTS)])


if __name__ == "__main__":
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
