import pickle
import random
import unicodedata

import pytest

from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.text.folding import cases_of, in_one_case, simple_fold
from support.equivalences import EVERY_COMBINATION, POOLS, ignoring_accents, random_text

CASE = Equivalence(case=True)
TURKIC = Equivalence(case=True, turkic=True)
TURKISH = ignoring_accents("Turkish", case=True, turkic=True)
ADORNMENTS = Equivalence(adornments=True)
COMMAS = Equivalence(separators=(",",))
TABLE = Equivalence(accents=True, only_letters=("é", "o"))


def equal(equivalence, a, b):
    return equivalence.end_of(a, b, 0, len(b)) == len(b)


@pytest.mark.parametrize(
    ("equivalence", "a", "b"),
    [
        (CASE, "οδός", "ΟΔΌΣ"),
        (CASE, "kß", "\u212aẞ"),
        (TURKIC, "ılık iş", "ILIK İŞ"),
        (TURKISH, "millî ılık", "MI\u0307LLI\u0302 ILIK"),
        (TURKISH, "milli", "MİLLÎ"),
        (ignoring_accents(), "한글", "\u1112\u1161\u11ab그\u11af"),
        (TABLE, "한", "\u1112\u1161\u11ab"),
        (ADORNMENTS, "beta", "ⓑｅ𝐭ᵃ"),
        (ADORNMENTS, "ab", "a\u20ddb\u20dd"),
        (ignoring_accents(), "naive", "naïve"),
        (ignoring_accents(), "naïve", "nai\u0308ve\u0301"),
        (ignoring_accents("German"), "Bär", "Ba\u0308ŕ"),
        (ignoring_accents("German"), "ü", "ǘ"),
        (ignoring_accents("German", case=True), "ü", "U\u0308"),
        (ignoring_accents("Vietnamese"), "ệ", "ê\u0323"),
        (ignoring_accents("Hindi"), "\u0958", "\u0915\u093c"),
        (ignoring_accents("Tamil"), "க\u0bca", "க\u0bc6\u0bbe"),
        (ignoring_accents("Arabic"), "كتب", "كَتَبَ"),
        (TABLE, "eoo", "éöô"),
        (TABLE, "è", "e\u0300"),
        (COMMAS, "1234567", "1,234,567"),
        (COMMAS, "٣,٤", "٣٤"),
        (Equivalence(separators=(", ",)), "12", "1, 2"),
        (ignoring_accents(case=True, adornments=True, separators=(",",)), "é10", "Ⓔ１，０"),
    ],
)
def test_equal_both_ways(equivalence, a, b):
    assert equal(equivalence, a, b)
    assert equal(equivalence, b, a)


@pytest.mark.parametrize(
    ("equivalence", "a", "b"),
    [
        (Equivalence(), "a", "A"),
        (CASE, "ß", "ss"),
        (CASE, "i", "İ"),
        (CASE, "I", "ı"),
        (TURKIC, "i", "I"),
        (TURKIC, "ı", "İ"),
        (TURKISH, "i", "I"),
        (ignoring_accents(case=True, turkic=True), "i", "ı"),
        (ignoring_accents(), "가", "개"),
        (ADORNMENTS, "a", "á"),
        (ADORNMENTS, "a", "Ⓐ"),
        (ADORNMENTS, "fi", "ﬁ"),
        (ignoring_accents(), "가", "각"),
        (ignoring_accents("French"), "c", "ç"),
        (ignoring_accents("German"), "U", "U\u0308"),
        (ignoring_accents("Russian"), "и", "й"),
        (ignoring_accents("Turkish", case=True), "i", "İ"),
        (ignoring_accents("Hindi"), "कम", "किम"),
        (TABLE, "e", "è"),
        (TABLE, "a", "á"),
        (COMMAS, "12", "1,,2"),
        (COMMAS, "a1", "a,1"),
        (COMMAS, "12", "1.2"),
    ],
)
def test_different_both_ways(equivalence, a, b):
    assert not equal(equivalence, a, b)
    assert not equal(equivalence, b, a)


@pytest.mark.parametrize(
    ("equivalence", "pattern", "text", "limit", "end"),
    [
        (ignoring_accents(), "e", "e\u0301\u0302x", 4, 3),
        (ignoring_accents(), "e", "e\u0301\u0302x", 2, 2),
        (ignoring_accents("German"), "u", "u\u0308", 2, -1),
        (ignoring_accents("German"), "u", "u\u0308", 1, 1),
        (ignoring_accents("Hindi"), "क", "कि", 2, 1),
        (ignoring_accents(), "가", "\u1100\u1161\u11a8", 3, -1),
        (COMMAS, "1", "1,2", 3, 1),
        (COMMAS, "1,", "1,2", 3, 2),
        (COMMAS, "12", "1,2", 2, -1),
        (CASE, "", "a", 1, 0),
        (CASE, "ab", "A", 5, -1),
    ],
)
def test_where_a_match_ends(equivalence, pattern, text, limit, end):
    assert equivalence.end_of(pattern, text, 0, limit) == end


@pytest.mark.parametrize("pool", POOLS)
def test_equal_keys_are_what_makes_texts_equal(pool):
    rng = random.Random(pool)
    for equivalence in EVERY_COMBINATION * 10:
        a, b = random_text(rng, pool, 1, 3), random_text(rng, pool, 1, 3)
        assert equal(equivalence, a, a)
        assert equal(equivalence, a, b) == (equivalence.keys(a) == equivalence.keys(b)), (equivalence, a, b)


@pytest.mark.parametrize("language", ["English", "French", "Greek", "Vietnamese", "Hindi", "Bengali", "Tamil"])
def test_composed_and_decomposed_letters_are_alike(language):
    equivalence = ignoring_accents(language)
    for char in map(
        chr, [*range(0xC0, 0x300), *range(0x370, 0xC00), *range(0x1E00, 0x2000), *range(0xAC00, 0xD7A4, 97)]
    ):
        assert equal(equivalence, char, unicodedata.normalize("NFD", char)), char


@pytest.mark.parametrize(("cases", "folded"), [("Σςσ", "σ"), ("Kk\u212a", "k"), ("Ää", "ä"), ("İ", "İ"), ("7", "7")])
def test_simple_folding(cases, folded):
    assert {(cases_of(char), simple_fold(char)) for char in cases} == {(cases, folded)}


def test_changing_case_knows_recent_letters():
    lower, upper = "aé ος \u0264\U00010597\U00010d70", "AÉ ΟΣ \ua7cb\U00010570\U00010d50"
    assert (in_one_case(lower, upper=True), in_one_case(upper, upper=False)) == (upper, lower)
    assert in_one_case("ßŉ", upper=True) == "SSʼN"


def test_use_leaves_it_picklable_and_equal_to_its_twin():
    used = ignoring_accents("German", separators=(".",))
    assert equal(used, "ü10", "u\u03081.0")
    assert pickle.loads(pickle.dumps(used)) == ignoring_accents("German", separators=(".",))
