"""The Pygments lexer."""

import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, String

from beryl_transpile.review.lexer import BerylLexer
from support.checking import SAMPLES


def tokens(text):
    return [(kind, value) for _, kind, value in BerylLexer().get_tokens_unprocessed(text)]


def test_pygments_finds_it():
    assert isinstance(get_lexer_by_name("beryl"), BerylLexer)
    assert isinstance(get_lexer_for_filename("rules.beryl"), BerylLexer)


@pytest.mark.parametrize(
    "text",
    [
        *SAMPLES,
        'INCLUDE STANDARD; INCLUDE ~"a;b";',
        "1 // why\n: // what\nEX : a? ;;",
        "1:EN:{{FOLLOWED BY a}? ;T:EX:?;;}};;",
    ],
)
def test_a_valid_program_has_no_error_token_and_loses_no_text(text):
    found = tokens(text)
    assert Error not in dict(found)
    assert "".join(value for _, value in found) == text


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("key : EXACT : a ;;", Name.Label, "key"),
        ("key : EXACT : a ;;", Keyword.Type, "EXACT"),
        ("1 : EX {OFFSET 1} : a ;;", Keyword.Pseudo, "OFFSET"),
        ("1 : EX : a %t ;;", Name.Variable, "%t"),
        ("1 : EX : %t ;;", String, "%t"),
        ("1 : EX : //a ;;", String, "//a"),
        ("1 : EX : RULE ;; // b", String, "RULE"),
        ("1 : EX : a ;; // b", Comment.Single, "// b"),
        ('1 : EX : ~";;""" ;;', String.Double, '~";;"""'),
        ("1 : EC : (!d x) ;;", Name.Builtin, "!d"),
        ("1 : EY : NULL || if a || b then x = '||;;' ||;;", String.Single, "'||;;'"),
        ("1 : EY : NULL || if a || b then reject ||;;", Keyword, "reject"),
    ],
)
def test_kinds(text, kind, value):
    assert (kind, value) in tokens(text)
