import io
import random

from beryl_runtime.text.reading import read_lines
from beryl_transpile.grep.lines import Codec, count_lines


def test_lines_are_counted_as_they_are_read():
    rng = random.Random(1)
    for _ in range(300):
        data = "".join(rng.choices(["a", "é", "\x0b", "\x85", "\n", "\r\n", "\r"], k=rng.randint(0, 12))).encode()
        assert count_lines(data) == len(list(read_lines(io.BytesIO(data), "log", "utf-8")))


def test_no_half_of_a_wide_character_ends_a_line():
    rng = random.Random(2)
    for _ in range(300):
        codec = Codec(rng.choice(["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]))
        text = "".join(rng.choices(["a", "\u0a00", "\u0d0a", "\u0100", "\n", "\r\n", "\r"], k=rng.randint(0, 12)))
        lines = [line.encode(codec.name) for line in text.splitlines(keepends=True)]
        assert codec.split(b"".join(lines)) == lines
        assert codec.last_line_end(bytearray(b"".join(lines)), 0) == sum(map(len, filter(codec.line_end, lines)))
