"""Whatever is typed as a regex, only a CompileError comes out."""

import random

import pytest

from support.regexes import DIALECTS, TOKENS, assert_is_handled


@pytest.mark.parametrize("dialect", DIALECTS)
def test_random_tokens(dialect):
    chance = random.Random(dialect)
    for _ in range(600):
        assert_is_handled("".join(chance.choices(TOKENS, k=chance.randint(1, 5))), dialect)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_prefix_of_a_rich_pattern(dialect):
    pattern = r"(?i)a[^\x41-z\n]+(b|\.c)*(?<=\d{1,2})(?P<n>\p{Lu})(?(1)\g<n>|\N{U+41})[[:^word:]\Q]\E](?#x)"
    for end in range(len(pattern) + 1):
        assert_is_handled(pattern[:end], dialect)


@pytest.mark.parametrize("level", ["(?:a|b{})", "(?<n>x{})+", "(?=a{})b", "(?>a?{})", "(a{})??", "(?!{}|c)"])
def test_the_deepest_nesting_converts_to_a_valid_program(level):
    before, after = level.split("{}")
    assert_is_handled("(?J)" + before * 200 + "z" + after * 200, "pcre")
