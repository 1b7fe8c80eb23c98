import io
import random
import tracemalloc

import pytest

import beryl_transpile as beryl
from beryl_runtime.reading import read_lines
from beryl_transpile.scan import line_counts
from beryl_transpile.scan.line_counts import count_lines, count_lines_holding

LITERALS = ["a", "aa", "aba", "INFO", "é1", "]x", "^x", "-x", "\\d", ".*", "%b", "\0a", "a literal of some length"]
LINE_ENDS = [["\n"], ["\r\n"], ["\r"], ["\n", "\r\n", "\r"]]


def log(rng, literal):
    """Some logs let a batch of lines through; in others the literal's first byte or its halves get in the way."""
    share, strays, line_ends = rng.choice([0.1, 0.6, 0.9, 1]), rng.choice([0, 0, 0.005, 0.5]), rng.choice(LINE_ENDS)

    def line():
        before = rng.choice([literal[0], literal[:-1], literal[1:]]) if rng.random() < strays else ""
        middle = literal if rng.random() < share else ""
        after = rng.choice(["", "", " z", literal[0], literal[1:], literal]) if middle and rng.random() < share else ""
        return before + rng.choice(["", "7 ", "\x0b\x85"]) + middle + after + rng.choice(line_ends)

    return ("".join(line() for _ in range(rng.randint(0, 400))) + rng.choice(["", "z", literal])).encode()


@pytest.mark.parametrize("literal", LITERALS)
def test_counts_agree_with_the_combinators(literal, monkeypatch):
    rng = random.Random(literal)
    spelt = "".join(f"\\x{{{ord(character):X}}}" for character in literal)
    oracle = beryl.compile(f"1 : EX : {spelt} ;;", backend="combinators")
    for _ in range(20):
        data = log(rng, literal)
        lines = list(read_lines(io.BytesIO(data), "log", "utf-8"))
        holding = sum(bool(oracle.match(line)) for line in lines)
        assert count_lines(data) == len(lines)
        for window in (1, 30, 2_000, 100_000):
            monkeypatch.setattr(line_counts, "_WINDOW_BYTES", window)
            assert count_lines_holding(literal.encode(), data) == holding, data


@pytest.mark.parametrize("lines", [63, 64, 65, 128, 129])
@pytest.mark.parametrize("last_end", [b"", b"\n"])
def test_lines_at_the_edge_of_a_batch_are_counted_once(lines, last_end):
    assert count_lines_holding(b"ab", b"\r\n".join([b"- ab ab"] * lines) + last_end) == lines


def test_a_long_line_full_of_the_literal_takes_no_more_memory_than_itself():
    data = b"quiet\n" * 2_000 + b"ab--" * 500_000
    tracemalloc.start()
    try:
        assert count_lines_holding(b"ab", data) == 1
        assert tracemalloc.get_traced_memory()[1] < 2 * len(data)
    finally:
        tracemalloc.stop()
