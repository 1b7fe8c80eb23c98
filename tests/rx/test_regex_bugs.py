"""Patterns that older releases of `regex` get wrong are spelt otherwise, or ask for a newer one."""

import pytest

import beryl_transpile as beryl
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import unicode_property
from beryl_transpile.rx.regex_bugs import least_regex_version
from support.regexes import embedded


@pytest.mark.parametrize(
    ("pattern", "is_respelt"),
    [
        ("x[^a]|x[^b]", True),
        ("(?<=[^a]x|[^b]x)y", True),
        ("x(?:[^a]|yz)|x[^b]", True),
        ("x[^a]|y[^a]", False),
        ("[^a]*x|[^b]*y", False),
        ("[^a]x[^b]", False),
    ],
)
def test_negated_characters_that_could_be_merged(pattern, is_respelt):
    source = embedded(pattern, "pcre")
    assert ("[^aa]" in beryl.to_regex(source, flavor="regex")) == is_respelt
    assert "[^aa]" not in beryl.to_regex(source, flavor="pcre2")


@pytest.mark.parametrize("backend", ["auto", "dfa"])
def test_a_respelt_pattern_means_the_same(backend):
    matcher = beryl.compile(embedded(r"(\p{L})(?:x[^a]|x[^b])", "pcre"), backend=backend)
    assert [found.text for found in matcher.finditer("éxa éxb 1xa")] == ["éxa", "éxb"]


def test_a_property_beside_its_complement_needs_a_newer_release():
    letter, other = rx.chars(unicode_property("L")), rx.chars(~unicode_property("L"))
    assert least_regex_version(rx.seq(rx.loop(other, 0, None), letter)) == "2025.10.23"
    assert least_regex_version(rx.seq(letter, letter)) == least_regex_version(other) == "2024.11.6"
