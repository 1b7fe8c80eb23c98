"""The printed pattern is the one a careful person would write."""

import pytest

import beryl_transpile as beryl
from beryl_transpile.review.regex.patterns import FLAVORS
from support.shorthand import as_many, chain, either, members, repeat, run, unordered

A, B, DIGIT = "EX : a", "EX : b", "EC : !d"
BACKREFERENCE = r'EQ {INTERPRET PCRE;} : ~"(?i)(.)\1"'


@pytest.mark.parametrize(
    ("item", "pattern"),
    [
        (run("1 3", DIGIT), "[0-9]{1,3}"),
        (run("0 1", "EX : ab"), "(?:ab)?"),
        (run("3-", A), "a{0,3}"),
        ("ES : (a - f 0 - 9)", "[0-9a-f]"),
        ("ES : (cat car dog)", "cat|car|dog"),
        ("EQ {IGNORE CASE;} : error", "(?i)error"),
        ("EQ {IGNORE CASE;} : task", "(*UTF)(?i)task"),
        ("EQ {IGNORE DIGITSEPARATOR;} : 100", "1,?0,?0"),
        ("EX : a{e<=1}", r"a\{e<=1\}"),
        ('EV {UNTIL ~",";} : * %field', "(?<field>[^,]*)"),
        ("EX {ANCHOR 0;} : a.b", r"\Aa\.b"),
        ("EX {FENCE 2;} : a", "(*UTF)(?s)a(?=.{2})"),
        (chain(A, "EX {OFFSET 0;} : b"), "(?s)a.*?b"),
        (chain(either("EX : a %x", "EX : bb %x"), DIGIT), "(?<x>a|bb)[0-9]"),
        (either("EX : x", "EX : yz"), r"(?s)\A(?:.*?\Kx|.*?\Kyz)"),
        (repeat("2+", DIGIT), "[0-9](?:[^0-9]*[0-9])+"),
        (repeat("0", A), r"(?s)\A(?!.*?a)"),
    ],
)
def test_the_pcre(item, pattern):
    assert beryl.to_regex(members(item)) == pattern


@pytest.mark.parametrize(
    ("item", "refusing"),
    [
        (repeat("0", A), ["re2", "rust"]),
        (run("256", A), ["postgres"]),
        (run("1001", A), ["re2", "postgres"]),
        (chain(run("1+", A, "ATOMIC;"), A), ["re2", "rust"]),
        ('EQ {INTERPRET PCRE;} : ~"(a)?(?(1)b|c)"', ["js", "re2", "rust", "postgres"]),
        (BACKREFERENCE, ["regex", "python", "js", "re2", "rust", "postgres"]),
        *[
            (item, list(FLAVORS))
            for item in [
                *("EQ {FUZZY 1;} : abc", "EV {BALANCED;} : *", "EX : #word", "EX : a : || reject ||", "ES : {a b}"),
                *(unordered(A, B), as_many(A, B), run("(1 3)", A)),
            ]
        ],
    ],
)
def test_a_flavour_refuses_what_it_cannot_say(item, refusing):
    assert [flavor for flavor in FLAVORS if beryl.to_regex(members(item), flavor=flavor) is None] == refusing
