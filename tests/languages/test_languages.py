import string
import unicodedata

import pytest

from beryl_transpile.languages import LANGUAGES_BY_PRIORITY, language_named, language_names


def letters(name):
    language = language_named(name)
    return "".join(language.lower), "".join(language.upper)


def test_names_and_codes_in_any_case():
    assert language_named("GERMAN") is language_named("german") is language_named("De")
    assert language_named("Elvish") is None
    assert len(set(language_names())) == len(LANGUAGES_BY_PRIORITY) >= 40


def test_priority():
    assert [language.name for language in LANGUAGES_BY_PRIORITY[:3]] == ["English", "German", "Russian"]


def test_alphabet_order():
    assert letters("English") == (string.ascii_lowercase, string.ascii_uppercase)
    assert letters("German") == (string.ascii_lowercase + "äößü", string.ascii_uppercase + "ÄÖÜ")
    assert "еёж" in letters("Russian")[0]
    assert "nño" in letters("Spanish")[0]
    assert "cçd" in letters("French")[0]
    assert "hıij" in letters("Turkish")[0]
    assert "HIİJ" in letters("Turkish")[1]


@pytest.mark.parametrize("name", ["Arabic", "Georgian", "Hebrew", "Hindi", "Thai"])
def test_a_script_without_case_has_no_upper(name):
    assert language_named(name).upper == ()


@pytest.mark.parametrize(
    ("name", "decimal_mark", "separators"),
    [
        ("English", ".", ","),
        ("German", ",", "."),
        ("Spanish", ",", "."),
        ("French", ",", " \xa0\u202f"),
        ("Arabic", "٫", "٬,"),
        ("Persian", "٫", "٬,"),
    ],
)
def test_number_marks(name, decimal_mark, separators):
    assert language_named(name).decimal_mark == decimal_mark
    assert language_named(name).group_separators == tuple(separators)


def test_native_digits():
    assert "".join(language_named("Arabic").digits) == "٠١٢٣٤٥٦٧٨٩"


def test_every_table_is_well_formed():
    for language in LANGUAGES_BY_PRIORITY:
        alphabet = language.lower + language.upper
        assert len(set(alphabet)) == len(alphabet) >= 20, language.name
        assert all(unicodedata.category(letter)[0] in "LM" for letter in alphabet), language.name
        assert [int(digit) for digit in language.digits] == list(range(10)), language.name
        assert language.decimal_mark not in language.group_separators, language.name
