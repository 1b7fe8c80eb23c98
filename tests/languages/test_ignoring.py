"""What a language or a script changes about the IGNORE commands, in each place where text is compared."""

import hashlib
import re
import unicodedata

import pytest

import beryl_transpile as beryl
from beryl_runtime.text.equivalence import Equivalence
from beryl_runtime.text.spelling import combining_class
from beryl_transpile.languages import later_forms

APART = unicodedata.normalize("NFD", "한글")
PLACES = [
    'EQ {{{ignore};}} : ~"{word}" ;;',
    'ES {{{ignore};}} : (~"{word}" zzz) ;;',
    "EQ {{{ignore};}} : #word ;;",
    'EN {{{ignore};}} : {{{{ FOLLOWED BY ~"{word}"; EY : NULL ;; }}}} ;; & EV {{LONGEST;}} : * ;;',
    'EV {{LONGEST;}} : * ;; & EN {{{ignore};}} : {{{{ PRECEDED BY ~"{word}"; EY : NULL ;; }}}} ;;',
    "EV {{LONGEST;}} : * ;; & EN {{{ignore};}} : {{{{ PRECEDED BY #word; EY : NULL ;; }}}} ;;",
]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("ignore", "word", "equal", "different"),
    [
        ("IGNORE CASE Turkish", "ilık", ["İLIK", "ilık"], ["ILIK", "ilik"]),
        ("IGNORE CASE az; IGNORE ACCENT az", "İLIK", ["ilık", "I\u0307LIK", "îlık"], ["ılık", "İLİK"]),
        ("IGNORE CASE German", "ilik", ["ILIK"], ["İLİK", "ılık"]),
        ("IGNORE ACCENT", "한글", ["한글", APART, "하\u11ab글"], ["한그", "하글", APART[:-1]]),
        ("IGNORE ACCENT", APART[:-1], ["한그"], ["한글", APART]),
        ("IGNORE DIGITSEPARATOR Persian", "1۲3", ["1,۲٬3"], ["1.۲3"]),
        ("IGNORE ACCENT", "Łodz do", ["Lødz đǿ", "Łódź do"], ["łodz do"]),
        ("IGNORE ACCENT Danish", "søl", ["søł", "sǿl"], ["sol"]),
        ("IGNORE LOOKALIKES", "pal0", ["ра1O", "p\u200b\xadaI0"], ["pai0", "p4l0"]),
        ("IGNORE LOOKALIKES; IGNORE CASE; IGNORE ACCENT", "lie", ["IL\u0451", "1\u200bíE"], ["lia"]),
        ("IGNORE LOOKALIKES; IGNORE DIGITSEPARATOR", "100", ["l\u200b,\u200bO0"], ["1,,00"]),
        ("IGNORE ADORNMENTS", "Aа", ["\U0001ccd6\U0001e030"], ["\U0001ccd7\U0001e030"]),
        ("IGNORE ACCENT", "\U000105d2", ["\U000105c9"], ["\U000105e4"]),
    ],
)
def test_every_place_compares_alike(place, ignore, word, equal, different):
    for backend in ("auto", "combinators"):
        matcher = beryl.compile(place.format(ignore=ignore, word=word), backend=backend)
        found = {text: matcher.match(text, variables={"word": word}) for text in equal + different}
        assert [text for text, match in found.items() if match and match.text == text] == equal


@pytest.mark.parametrize(
    ("source", "text", "expected"),
    [
        ("EQ {IGNORE CASE tr; FUZZY 1;} : ılık ;;", "İLİK ILIK, ILİK", ["ILIK", "ILİK"]),
        ("EQ {IGNORE CASE tr; FUZZY 1;} : ilişkiler ;;", "ILIŞKILER İLİŞKİLAR", ["İLİŞKİLAR"]),
        (
            "EQ {IGNORE ACCENT; FUZZY 1;} : 한글날짜 ;;",
            f"x {APART}\u1102\u1161짜 x 하그날짜",
            [f"{APART}\u1102\u1161짜"],
        ),
        ("EC {IGNORE CASE; IGNORE ACCENT; USE LANGUAGE ANY;} : !c ;;", f"{APART}한", [APART[:3], APART[3:], "한"]),
        ("ES {IGNORE CASE Turkish; EXCEPT;} : (i) ;;", "iİıI", ["ı", "I"]),
        ("ES {IGNORE CASE Turkish;} : (h - j) ;;", "HİıI", ["H", "İ"]),
    ],
)
def test_what_a_search_finds(source, text, expected, build):
    assert [found.text for found in build(source).finditer(text)] == expected


def test_a_printed_regex_keeps_the_two_i_apart():
    pattern = str(beryl.to_regex("EQ {IGNORE CASE Turkish;} : iptal ılık ;;", flavor="python"))
    assert re.findall(pattern, "İPTAL ILIK, IPTAL ILIK, iptal ilik") == ["İPTAL ILIK"]


@pytest.mark.parametrize("commands", ["IGNORE CASE Elvish;", "IGNORE CASE Turkish; INTERPRET PCRE;"])
def test_a_language_that_cannot_apply_is_an_error(commands):
    with pytest.raises(beryl.CompileError, match="language"):
        beryl.compile(f"EQ {{{commands}}} : i ;;")


def test_every_python_spells_alike():
    """A Python that fails here knows later characters: derive the forms anew."""
    equivalence = Equivalence(
        adornments=True, accents=True, later_forms=later_forms(compatibility=True, canonical=True)
    )
    spelt = [
        (base, [(char, equivalence.spell(char)) for char in chars]) for base, chars in equivalence.variants.items()
    ]
    assert hashlib.sha256(ascii(spelt).encode()).hexdigest()[:16] == "3c616a5ffeed7f3a"
    assert list(map(combining_class, "a\u05b0\u0301\u1ac3\U0001e4ec")) == [0, 10, 230, 220, 232]


def test_only_a_module_that_needs_the_later_forms_has_them():
    assert "0001e030" in beryl.transpile("EQ {IGNORE ADORNMENTS; FUZZY 1;} : word ;;")
    assert "0001e030" not in beryl.transpile("EQ {IGNORE CASE; FUZZY 1;} : word ;;")


@pytest.mark.parametrize(
    ("source", "text", "expected"),
    [
        (r"ES {REPEAT 1+;} : (\x{80} - \x{FF}) ;;", "a-é\x80ā", ["é\x80"]),
        (r"ES {REPEAT 1+; EXCEPT;} : (\x{80} - \x{10FFFF}) ;;", "a-é😀b", ["a-", "b"]),
        (r"ES {IGNORE CASE;} : (\x{2000} - \x{2FFF}) ;;", "aK€", ["K", "€"]),
        (r"ES {IGNORE ACCENT;} : (\x{400} - \x{7FF}) ;;", "aи\u0306", ["и\u0306"]),
        ("EC {IGNORE LOOKALIKES; REPEAT 1+;} : !d ;;", "x2O1l", ["2O1l"]),
        ("EQ {IGNORE LOOKALIKES; FUZZY 1;} : paypal ;;", "a р\u200bа\u200b\u200bура b", ["р\u200bа\u200b\u200bура "]),
        ("EQ {IGNORE LOOKALIKES FILE more.txt; IGNORE CASE;} : spam ;;", "$P@M sp4m sp3m", ["$P@M", "sp4m"]),
    ],
)
def test_code_points_and_lookalikes(source, text, expected, build, tmp_path):
    (tmp_path / "more.txt").write_text("a4@ s5$")
    assert build(source, tmp_path / "main.beryl").findall(text) == expected
