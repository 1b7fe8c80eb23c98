"""The core's walk over a dictionary, against its twin in Python."""

import gc
import random
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from beryl_runtime import LimitError
from beryl_runtime.budget import Budget
from beryl_runtime.loading import compiled_core
from beryl_runtime.text.edit_distance import EditTable
from beryl_runtime.words.dictionary import Dictionary, Prose
from beryl_runtime.words.indexes import PieceIndex
from beryl_runtime.words.rows import packed_row
from support.equivalences import EVERY_COMBINATION, POOLS, random_text

pytestmark = pytest.mark.skipif(compiled_core() is None, reason="the core is not built, or is switched off")


def starts(dictionary, text, position, limit):
    prose, budget, found = Prose(text), Budget(len(text), None), []
    while (start := dictionary.search(prose, position, limit, budget, True)[0]) >= 0:
        found.append(start)
        position = start + 1
    return found


@pytest.mark.parametrize("seed", range(60))
def test_both_sieves_let_every_match_through(seed, monkeypatch):
    rng = random.Random(seed)
    pool = rng.choice([*POOLS, "ab", "aB+é", "a京😀𝐚"]) + "  ."
    entries = [random_text(rng, pool, 1, rng.choice([2, 4, 4, 150])).strip() or "a" for _ in range(rng.randint(1, 8))]
    table = "".join("\n" + packed_row([entry]) for entry in entries)
    equivalence, options = rng.choice(EVERY_COMBINATION), {"words": seed % 2 == 0, "as_written": seed % 3 == 0}
    monkeypatch.setattr("beryl_runtime.words.sieve._FIRST_SIFTED", 2)
    monkeypatch.setattr("beryl_runtime.words.sieve._MOST_SIFTED_AT_A_TIME", rng.choice([3, 50]))
    in_core = Dictionary(table, equivalence, **options)
    monkeypatch.setenv("BERYL_PURE", "1")
    in_python = Dictionary(table, equivalence, **options)
    assert in_core.sieve.in_core and not in_python.sieve.in_core
    for _ in range(12):
        text = "".join(rng.choice([*entries, random_text(rng, pool, 1, 3), " "]) for _ in range(6))
        text = text.replace(" ", rng.choice([" ", " ", "\n" * 130]), 1)
        position, limit = rng.choice([0, rng.randint(0, len(text))]), rng.choice([len(text), rng.randint(0, len(text))])
        prose, budget = Prose(text), Budget(len(text), None)
        wanted = [at for at in range(position, limit) if in_python.matches_at(prose, at, limit, budget, True)]
        assert starts(in_core, text, position, limit) == starts(in_python, text, position, limit) == wanted


@pytest.mark.parametrize("seed", range(40))
def test_both_typo_indexes_keep_just_the_near_entries(seed, monkeypatch):
    rng, transpose = random.Random(seed), seed % 2 == 0
    pool = rng.choice(["ab", "abcdef", "aé京😀"])
    skeletons = [random_text(rng, pool, 0, 12) for _ in range(30)]
    edits = bytes(rng.randint(0, 4) for _ in skeletons)
    monkeypatch.setattr("beryl_runtime.words.indexes._COMPARED_AT_A_TIME", 7)
    in_core = PieceIndex(skeletons, edits, transpose)
    monkeypatch.setenv("BERYL_PURE", "1")
    in_python, budget = PieceIndex(skeletons, edits, transpose), Budget(0, None)
    for text in (random_text(rng, pool, 0, 16) for _ in range(20)):
        distances = (min(EditTable(each, transpose).distances(text, anchored=True)) for each in skeletons)
        wanted = {rank for rank, distance in enumerate(distances) if distance <= edits[rank]}
        assert in_core.ranks_at(text, budget) == in_python.ranks_at(text, budget) == wanted


def test_near_checks_what_it_is_given():
    near = compiled_core().near
    assert near((0, 1), ("a" * 300, "b" * 300), bytes([255, 1]), "a" * 600, True) == [0]
    for rank, error in [(-1, ValueError), (2, ValueError), (1 << 80, OverflowError), ("", TypeError), (1, TypeError)]:
        with pytest.raises(error):
            near((0, rank), ("a", None, "c"), bytes(2), "a", False)


def test_it_lets_little_else_through():
    sieve = Dictionary("\ncat\ndog house", words=True).sieve
    assert list(sieve.starts("cats bobcat ca cat dog dog  house", 0, 33, Budget(0, None))) == [15, 23]


def test_a_timeout_stops_it_and_threads_share_it():
    dictionary, text = Dictionary("\n" + "a" * 40 + "b"), "a" * 5_000_000
    with pytest.raises(LimitError):
        dictionary.search(Prose(text), 0, len(text), Budget(0, 0.001), True)
    wide = "".join(map(chr, range(0x4E00, 0x5000))) + text[:40] + "b"
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: starts(dictionary, wide, 0, len(wide)), range(8))) == [[512]] * 8


def test_it_checks_what_it_is_given():
    new = compiled_core().Sieve
    for skeletons in (["a"], (b"a",), (None,)):
        with pytest.raises(TypeError):
            new(skeletons, ord, False)
    for describe, error in [
        (lambda _: -1, ValueError),
        (lambda _: 1 << 40, ValueError),
        (str, TypeError),
        (1, TypeError),
    ]:
        with pytest.raises(error):
            new(("a",), describe, False).next_start("ab", 1, 2, 2)
    for places in [(-1, 1, 1), (2, 1, 2), (0, 2, 1), (0, 2, 3)]:
        with pytest.raises(ValueError, match="outside the text"):
            new((), ord, True).next_start("ab", *places)
    assert new((), lambda char: 3, False).next_start("ab", 0, 2, 2) == 2


def test_it_is_freed_with_its_dictionary():
    sieve = weakref.ref(Dictionary("\na").sieve)
    gc.collect()
    assert sieve() is None
