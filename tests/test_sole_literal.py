import random
import string

import pytest

from beryl_transpile.api import source_of
from beryl_transpile.pipeline import analyse
from beryl_transpile.scan.required import literal_of
from beryl_transpile.syntax.sole_literal import sole_literal

PLAIN = [*"abZ019é中", " ", "  ", "NULL", "//"]
BITS = [*PLAIN, *string.punctuation, *"\\\\\"\"''\0\t\n\r\x85\xa0\u202f\u0301\ufeff\ufffd\ud800“”„«‘’", ";;", "EX"]


@pytest.mark.parametrize(
    ("program", "text"),
    [
        ("1 : EX : Failed password ;;", "Failed password"),
        ("// a comment\n12:EX{}{}:a_b  c/d;; // another\n", "a_b  c/d"),
        ('1 : EX : ~" a;; %b " ;;', " a;; %b "),
        ('1 : EX : ~"a""b" ;;', 'a"b'),
        ("0 : EQ : GET /café [x] ;;", "GET /café [x]"),
        (r"1 : EX : 10.0.0.1\:80 \\ ;;", "10.0.0.1:80 \\"),
        ("1 : EX : a _b ;;", None),
        ("1 : EX : #a ;;", None),
        ('1 : EX : "a" ;;', None),
        (r"1 : EX : a\tb ;;", None),
        ("1 : EQ {IGNORE CASE;} : a ;;", None),
        ("1 : EX : a ;; 2 : EX : b ;;", None),
    ],
)
def test_what_it_recognises(program, text):
    assert sole_literal(program) == text


def test_it_agrees_with_the_compiler():
    rng, recognised = random.Random(1), 0
    for _ in range(4_000):
        pattern = "".join(rng.choice(rng.choice([BITS, PLAIN])) for _ in range(rng.randint(1, 5)))
        kind, written = rng.choice(["EX", "EQ"]), rng.choice([pattern, f'~"{pattern}"'])
        parts = ["// note", "\n", rng.choice("01"), " : ", kind, " {}", " : ", written, " ;;", "\n"]
        parts[rng.randrange(len(parts))] += rng.choice(["", rng.choice(BITS)])
        if (text := sole_literal(program := "".join(parts))) is not None:
            analysed = analyse(source_of(program, None))
            assert (literal_of(analysed.lowered.main), analysed.warnings) == ((text, True), []), program
            recognised += 1
    assert recognised > 1_000
