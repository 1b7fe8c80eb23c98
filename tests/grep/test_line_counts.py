import io
import random

from beryl_runtime.text.reading import read_lines
from beryl_transpile.grep.line_counts import count_lines


def test_lines_are_counted_as_they_are_read():
    rng = random.Random(1)
    for _ in range(300):
        data = "".join(rng.choices(["a", "é", "\x0b", "\x85", "\n", "\r\n", "\r"], k=rng.randint(0, 12))).encode()
        assert count_lines(data) == len(list(read_lines(io.BytesIO(data), "log", "utf-8")))
