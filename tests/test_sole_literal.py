import random

import pytest

from beryl_transpile.api import source_of
from beryl_transpile.pipeline import analyse
from beryl_transpile.scan.required import literal_of
from beryl_transpile.syntax.sole_literal import sole_literal

BITS = [*"abZ019", " ", "  ", "NULL", "//", *'_%@$#.,=/+-:;|\\"~{}()&!\t\n\r\xa0é']


@pytest.mark.parametrize(
    ("program", "text"),
    [
        ("1 : EX : Failed password ;;", "Failed password"),
        ("// a comment\n12:EX{}{}:a_b  c/d;; // another\n", "a_b  c/d"),
        ('1 : EX : ~" a;; %b " ;;', " a;; %b "),
        ("1 : EX : a _b ;;", None),
        ("1 : EX : a ;; 2 : EX : b ;;", None),
        ('1 : EX : ~"a""b" ;;', None),
    ],
)
def test_what_it_recognises(program, text):
    assert sole_literal(program) == text


def test_it_agrees_with_the_compiler():
    rng, recognised = random.Random(1), 0
    for _ in range(3_000):
        pattern = "".join(rng.choices(rng.choice([BITS, BITS[:12]]), k=rng.randint(1, 5)))
        parts = ["// note\n", "1", " : ", "EX", " {}", " : ", rng.choice([pattern, f'~"{pattern}"']), " ;;", "\n"]
        parts[rng.randrange(len(parts))] += rng.choice(["", rng.choice(BITS)])
        if (text := sole_literal(program := "".join(parts))) is not None:
            analysed = analyse(source_of(program, None))
            assert (literal_of(analysed.lowered.main), analysed.warnings) == ((text, True), []), program
            recognised += 1
    assert recognised > 500
