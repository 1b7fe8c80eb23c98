import random
import re
import string
from dataclasses import replace

import pytest
import regex

import beryl_transpile as beryl
from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check.model import Alphabet, Echelon, Symbol
from beryl_transpile.languages import language_named
from beryl_transpile.plan.leaves import choice_pattern, excepted_pattern, text_pattern
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.print.text import regex_text
from support.equivalences import EVERY_COMBINATION, POOLS, ignoring_accents, random_text

EXACT = Equivalence()
CASE = Equivalence(case=True)
ADORNMENTS = Equivalence(adornments=True)
ANY = Alphabet(None, None, None, ".")


def alphabet_of(name):
    language = language_named(name)
    return Alphabet(language.lower, language.upper, language.digits, language.decimal_mark)


ENGLISH, GERMAN = alphabet_of("English"), alphabet_of("German")


def elements(written):
    return [Echelon(word[1:]) if word.startswith("!") else Symbol(word) for word in written.split()]


def compiled(node):
    return regex.compile(regex_text(node, "regex"))


def end_at(pattern, text, start, limit):
    found = pattern.match(text, start, limit)
    return found.end() if found else -1


def lookalike(rng, word, pool):
    return "".join(rng.choice([char, char, rng.choice(pool), char + rng.choice(pool), ""]) for char in word)


@pytest.mark.parametrize("pool", POOLS)
def test_patterns_agree_with_the_run_time_comparison(pool):
    rng = random.Random(pool)
    for equivalence in rng.sample(EVERY_COMBINATION, 16):
        words = [random_text(rng, pool, 1, longest) for longest in (4, 1, 2, 2)]
        phrase = compiled(text_pattern(words[0], equivalence))
        choice = compiled(choice_pattern([Symbol(word) for word in words], ENGLISH, equivalence))
        for word in words * 15:
            text = lookalike(rng, word, pool) + random_text(rng, pool, 1, 2)
            start, limit = rng.choice([0, 0, 1]), rng.choice([len(text), rng.randint(1, len(text))])
            ends = [equivalence.end_of(word, text, start, limit) for word in words]
            case = (equivalence, words, text, start, limit)
            assert end_at(phrase, text, start, limit) == ends[0], case
            assert end_at(choice, text, start, limit) == next((end for end in ends if end >= 0), -1), case


def test_plain_shapes():
    assert text_pattern("a1", EXACT) == rx.Text("a1")
    assert text_pattern("a1", CASE) == rx.Text("a1", caseless=True)
    comma = rx.loop(rx.text(","), 0, 1)
    assert text_pattern("x1,2", Equivalence(separators=(",",))) == rx.seq(rx.text("x1"), comma, rx.text("2"))
    assert choice_pattern(elements("_ !d -"), ENGLISH, EXACT) == rx.Chars(CharSet.of(string.digits + "_-"))
    assert excepted_pattern(elements("a b"), ENGLISH, CASE) == rx.Chars(~CharSet.of("abAB"))


def test_accented_neighbours_share_one_class():
    first, _marks = choice_pattern(elements("a !d é"), ENGLISH, ignoring_accents()).items
    assert CharSet.of("aàe5") <= first.set
    assert excepted_pattern(elements("a !d é"), ENGLISH, ignoring_accents()) == rx.Chars(~first.set)


def test_trailing_marks_are_not_given_back():
    node = rx.seq(text_pattern("e", ignoring_accents()), rx.ANY)
    assert compiled(node).match("e\u0301") is None


@pytest.mark.parametrize(
    ("written", "alphabet", "equivalence", "text", "expected"),
    [
        ("ab a abc", ENGLISH, EXACT, "abc a", ["ab", "a"]),
        ("!c", ENGLISH, EXACT, "aBéz", ["a", "z"]),
        ("!C", GERMAN, EXACT, "aÜÉB", ["Ü", "B"]),
        ("!c", ENGLISH, CASE, "B\u212aİı", ["B", "\u212a"]),
        ("!c", alphabet_of("Turkish"), CASE, "İıq", ["İ", "ı"]),
        ("!c", ANY, EXACT, "Жж語", ["ж"]),
        ("!C", ANY, CASE, "Жж語1", ["Ж", "ж", "語"]),
        ("!c", ENGLISH, ignoring_accents(), "éÉe\u0301", ["é", "e\u0301"]),
        ("!c", GERMAN, ignoring_accents("German"), "üu\u0308é", ["ü", "u\u0308", "é"]),
        ("!c", ENGLISH, ignoring_accents("German"), "üu\u0308é", ["é"]),
        ("!c", ANY, ignoring_accents("German"), "Éu\u0308ж\u0301", ["u\u0308", "ж\u0301"]),
        ("!c", alphabet_of("Hindi"), ignoring_accents("Hindi"), "कि", ["क", "ि"]),
        ("!C", ENGLISH, ADORNMENTS, "Ⓐⓐ𝐁", ["Ⓐ", "𝐁"]),
        ("!d", ENGLISH, EXACT, "1٣²", ["1"]),
        ("!d", ANY, EXACT, "1٣²", ["1", "٣"]),
        ("!d", ANY, ADORNMENTS, "1\u20e3²x", ["1\u20e3", "²"]),
        ("!w", ENGLISH, EXACT, "a\xa0\x1c\n", ["\xa0", "\n"]),
        ("!s", ENGLISH, EXACT, "a,€ _", [",", "€", "_"]),
        ("!s", ENGLISH, ADORNMENTS, "aⓐ，", ["ⓐ", "，"]),
        ("!o", ENGLISH, EXACT, "1+2 × 3  -4.5, 6. 7 a*b", ["+", "×", "."]),
        ("!o", GERMAN, EXACT, "1,5 2.5", [","]),
        ("!o", alphabet_of("Arabic"), EXACT, "٣+٤", ["+"]),
        ("!o", ENGLISH, ADORNMENTS, "１＋２", ["＋"]),
        ("!p", ENGLISH, EXACT, "1+2 × 3  -4.5, 6. 7 a*b", ["-", ",", ".", "*"]),
        ("!p", ENGLISH, ignoring_accents(), "1+\u03012!\u0301", ["!\u0301"]),
        ("!u", replace(ENGLISH, implemented=("<", "<=", "<=>")), EXACT, "<=><=<", ["<=>", "<=", "<"]),
        ("!u", replace(ENGLISH, implemented=("e\u0301\u0302", "ex")), ignoring_accents(), "éx", ["éx"]),
    ],
)
def test_what_a_choice_finds(written, alphabet, equivalence, text, expected):
    assert compiled(choice_pattern(elements(written), alphabet, equivalence)).findall(text) == expected


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("START", [0]),
        ("END", [10]),
        ("LINESTART", [0, 4, 6, 7]),
        ("LINEEND", [2, 5, 6, 10]),
        ("BOUNDARY", [0, 2, 4, 5, 7, 9]),
    ],
)
def test_places(name, places):
    pattern = compiled(choice_pattern([Echelon(name)], ENGLISH, EXACT))
    assert [found.start() for found in pattern.finditer("e\u0301\r\n_\n\ra²!")] == places


def test_except_with_words():
    assert compiled(excepted_pattern(elements("--> !d"), ENGLISH, EXACT)).findall("a-->1-") == ["a", "-", ">", "-"]


def test_lookbehinds_have_a_fixed_length():
    node = choice_pattern(elements("!o !LINESTART !LINEEND"), ENGLISH, EXACT)
    assert re.compile(regex_text(node, "python")).search("1 + 2", 1).span() == (2, 3)


@pytest.mark.parametrize("pool", POOLS)
def test_words_that_are_looked_up_match_as_their_regex_does(pool, monkeypatch):
    rng = random.Random(pool)
    ignores = ["IGNORE ACCENT;", "IGNORE ACCENT German;", "IGNORE ACCENT Hindi;", "IGNORE ADORNMENTS;"]
    for _ in range(12):
        commands = rng.choice(ignores) + rng.choice(["", "IGNORE CASE;"]) + rng.choice(["", "IGNORE DIGITSEPARATOR;"])
        words = [random_text(rng, pool, 1, 3) for _ in range(5)]
        listed = " ".join(f'~"{word}"' for word in words)
        after = rng.choice(["", "& 2 : EC : !END ;;"])
        source = f"1 : ES {{{commands}}} {{FENCE {rng.randint(0, 1)};}} : ({listed}) ;; {after}"
        oracle = beryl.compile(source, backend="combinators")
        with monkeypatch.context() as patch:
            patch.setattr("beryl_transpile.plan.operands._MOST_LETTERS_SPELT_OUT", -1)
            matcher = beryl.compile(source)
        for word in words * 6:
            text = random_text(rng, pool, 0, 2) + lookalike(rng, word, pool) + random_text(rng, pool, 0, 2)
            spans = [[found.span for found in each.finditer(text)] for each in (matcher, oracle)]
            assert spans[0] == spans[1], (source, text)


def test_thousands_of_words_with_accents_ignored(build):
    words = " ".join(f"café{number}x" for number in range(3_000))
    assert build(f"1 : ES {{IGNORE ACCENT; IGNORE CASE;}} : ({words}) ;;").match("cafe3000x CAFÈ2999X").span == (10, 19)
