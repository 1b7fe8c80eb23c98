import random
from functools import cache

import pytest

from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.words.fuzzy_search import FuzzyWord
from support.equivalences import EVERY_COMBINATION, POOLS, ignoring_accents, random_text

EXACT = Equivalence()


def ends(word, text, start, limit):
    return [-negated_end for _, negated_end in sorted(word.ranked_matches(text, start, limit))]


def distance(a, b, transpose):
    rows = [list(range(len(b) + 1))]
    for i in range(1, len(a) + 1):
        row = [i]
        for j in range(1, len(b) + 1):
            row.append(min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (a[i - 1] != b[j - 1])))
            if transpose and i > 1 and j > 1 and a[i - 1] == b[j - 2] and a[i - 2] == b[j - 1]:
                row[j] = min(row[j], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]


def check_against_brute_force(fuzzy, text, limit, rng):
    equivalence = fuzzy.equivalence
    word = equivalence.keys(fuzzy.word)

    @cache
    def matches(start):
        found = []
        for _, end, _ in equivalence.units(text, start, limit):
            keys = equivalence.keys(text[start:end])
            if abs(len(keys) - len(word)) <= fuzzy.edits:
                found.append((distance(word, keys, fuzzy.transpose), end))
        return sorted((match for match in found if match[0] <= fuzzy.edits), key=lambda match: (match[0], -match[1]))

    def is_stop(start):
        edits, end = matches(start)[0]
        return all(matches(later)[0][0] >= edits for later in range(start + 1, end) if matches(later))

    stops = [start for start in range(limit) if matches(start) and is_stop(start)]
    search, plain_search, piles = fuzzy.searcher(text, limit), fuzzy.searcher(text, limit, selective=False), {}
    for start in rng.sample(range(limit + 1), limit + 1):
        case = (fuzzy.word, fuzzy.edits, fuzzy.transpose, equivalence, text, start, limit)
        assert ends(fuzzy, text, start, limit) == [end for _, end in matches(start)], case
        assert matches(fuzzy.last_alike(text, start, limit, piles)) == matches(start), case
        assert plain_search(start) == next(filter(matches, range(start, limit)), -1), case
        assert search(start) == next((stop for stop in stops if stop >= start), -1), case


def misspelt(rng, word, pool):
    chars = list(word)
    for _ in range(rng.randint(0, 3)):
        at = rng.randint(0, len(chars))
        replacements = [[], [rng.choice(pool)], chars[at : at + 2][::-1]]
        chars[at : at + rng.randint(0, 2)] = rng.choice(replacements)
    return "".join(chars)


def check_random_case(rng, pool, equivalence, longest):
    word = random_text(rng, pool, 0, longest)
    fuzzy = FuzzyWord(word, rng.randint(0, 3), rng.random() < 0.5, equivalence)
    text = "".join(random_text(rng, pool + "___", 0, 6) + misspelt(rng, word, pool) for _ in range(2))
    check_against_brute_force(fuzzy, text, max(len(text) - rng.randint(0, 2), 0), rng)


@pytest.mark.parametrize("pool", ["ab", "abcd\n", "abcdefghiABC"])
def test_plain_and_caseless_search_equals_brute_force(pool):
    rng = random.Random(pool)
    for _ in range(100):
        check_random_case(rng, pool, Equivalence(case=rng.random() < 0.3), 11)


@pytest.mark.parametrize("pool", POOLS)
def test_search_under_every_ignore_equals_brute_force(pool):
    rng = random.Random(pool)
    for equivalence in EVERY_COMBINATION:
        check_random_case(rng, pool + "xy", equivalence, 8)


def first_match(fuzzy, text):
    start = fuzzy.next_start(text, 0, len(text))
    return None if start < 0 else text[start : ends(fuzzy, text, start, len(text))[0]]


@pytest.mark.parametrize(
    ("fuzzy", "text", "expected"),
    [
        (FuzzyWord("garden", 1, False, EXACT), "the garden gate", "garden"),
        (FuzzyWord("garden", 2, False, EXACT), "the gardn gate", "gardn"),
        (FuzzyWord("garden", 1, False, EXACT), "the gadren gate", None),
        (FuzzyWord("garden", 1, True, EXACT), "the gadren gate", "gadren"),
        (FuzzyWord("garden", 1, False, Equivalence(case=True)), "GORDEN", "GORDEN"),
        (FuzzyWord("resume", 1, False, ignoring_accents()), "a re\u0301zume\u0301!", "re\u0301zume\u0301"),
        (FuzzyWord("1000000", 1, False, Equivalence(separators=(",",))), "$1,000,900.", "1,000,900"),
        (FuzzyWord("ab", 5, False, EXACT), "xyz", "xy"),
    ],
)
def test_first_match(fuzzy, text, expected):
    assert first_match(fuzzy, text) == expected


def test_ends_come_by_edits_then_longest_first():
    assert ends(FuzzyWord("abc", 2, False, EXACT), "abcdef", 0, 6) == [3, 4, 2, 5, 1]


def test_text_without_a_piece_takes_no_steps():
    ticks = []
    text = "nothing here " * 10_000 + "xylophone"
    search = FuzzyWord("xylophone", 2, False, EXACT).searcher(text, len(text), lambda: ticks.append(1))
    assert search(0) == len(text) - 9
    assert not ticks


def test_tick_can_stop_a_long_search():
    def tick():
        raise TimeoutError

    text = "abcfed" * 10_000
    with pytest.raises(TimeoutError):
        FuzzyWord("abcdef", 1, False, EXACT).searcher(text, len(text), tick)(0)


@pytest.mark.parametrize("equivalence", [each for each in EVERY_COMBINATION if each.attaches_marks], ids=repr)
def test_piles_of_marks(equivalence):
    rng = random.Random(5)
    for word in ("hotel", "hôtel", "\u0308ho"):
        piles = ["".join(rng.choices("\u0308\u0302\u20dd\u0327"[:kinds], k=12)) for kinds in (1, 2, 4)]
        text = "".join(rng.choices(["h", "ho", "otel", "hotal", " ", *piles], k=7))
        check_against_brute_force(FuzzyWord(word, 1, False, equivalence), text, len(text) - rng.randint(0, 3), rng)


def test_a_pile_of_marks_is_not_tried_at_each_mark(monkeypatch):
    fuzzy, tried = FuzzyWord("hotel", 1, False, Equivalence(accents=True)), []
    ranked = fuzzy.ranked_matches
    monkeypatch.setattr(fuzzy, "ranked_matches", lambda *arguments: tried.append(arguments) or ranked(*arguments))
    text = "h" + "\u0308\u0301" * 2_000 + "otal hotal"
    assert fuzzy.next_start(text, 1, len(text)) == text.index("hotal")
    assert len(tried) < 20
