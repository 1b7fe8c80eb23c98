import random

from beryl_transpile.grep.literals import Literals


def test_the_lines_that_hold_one_of_several():
    rng = random.Random(1)
    for _ in range(200):
        literals = Literals(tuple(rng.sample(["a", "ab", "bé", "éé"], rng.randint(1, 3))))
        lines = ["".join(rng.choices("abéx", k=rng.randint(0, 4))) for _ in range(rng.randint(0, 6))]
        text = "".join(f"{line}\n" for line in lines)
        expected = [row for row in enumerate(lines, 1) if any(each in row[1] for each in literals.texts)]
        assert list(literals.lines_in(text)) == expected
        assert literals.are_in(text.encode()) == bool(expected)
