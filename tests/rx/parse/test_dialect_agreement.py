"""Generated regexes match as the real engines do, embedded and converted alike."""

from itertools import count

import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

import beryl_transpile as beryl
from support.regex_engines import imported
from support.regexes import embedded

ATOMS = [
    "a",
    "b",
    "ab",
    "A",
    "é",
    "1",
    " ",
    r"\n",
    ".",
    "[ab]",
    "[^a]",
    "[ -1]",
    "(?:[ab]+ *|\\d+é?|A{2}.)",
    r"\d",
    r"\w",
    r"\W",
    r"\s",
    r"\R",
]
ANCHORS = ["^", "$", r"\b", r"\B", r"\A", r"\Z", "(?<=a)", "(?<!b|1)", r"(?<=\w)", ""]
COUNTS = ["*", "+", "?", "{2}", "{1,2}", "{2,}"]
WRAPPERS = ["(?:{})", "(?P<>{})", "(?>{})", "(?={})", "(?!{})", "(?i:{})", "(?s:{})", "(?m:{})", "{0}-?{0}"]
ENDINGS = ["", "", r"(?P=g1)", "(?(g1)a|b)"]


def grown(parts):
    return st.one_of(
        st.lists(parts, min_size=2, max_size=3).map("".join),
        st.lists(parts, min_size=2, max_size=3).map(lambda options: f"(?:{'|'.join(options)})"),
        st.builds(str.format, st.sampled_from(WRAPPERS), parts),
        st.builds("(?:{}){}{}".format, parts, st.sampled_from(COUNTS), st.sampled_from(["", "", "?", "+"])),
    )


def with_names(pattern, ending):
    numbers = count(1)
    named = regex.sub("<>", lambda _: f"<g{next(numbers)}>", pattern)
    return named + ending if "<g1>" in named else named


patterns = st.builds(
    with_names, st.recursive(st.sampled_from(ATOMS + ANCHORS), grown, max_leaves=7), st.sampled_from(ENDINGS)
)
subjects = st.lists(st.text("aaabbAé1 \n", max_size=6), min_size=6, max_size=6)


def real_pcre2(pattern):
    """The binding's `compile` switches on UCP and JavaScript's escapes; PCRE2's defaults have neither."""
    pcre2 = imported("pcre2")
    alt_bsux = 0x2
    code = pcre2._cy.compile(pattern, 0, pcre2._cy.CompileOption.UCP | alt_bsux)
    return pcre2.Pattern(code, pattern, pcre2.NOFLAG, False, None)


def expected(engine, subject):
    match = engine.search(subject)
    return match and (match.span(), {name: text for name, text in match.groupdict().items() if text is not None})


@pytest.mark.parametrize(("dialect", "compile_real"), [("regex", regex.compile), ("pcre", real_pcre2)])
@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(pattern=patterns, texts=subjects)
def test_agreement(dialect, compile_real, pattern, texts):
    engine = compile_real(pattern)
    for program in (embedded(pattern, dialect), beryl.from_regex(pattern, dialect=dialect)):
        matcher = beryl.compile(program)
        for text in texts:
            match = matcher.match(text)
            assert ((match.span, match.variables) if match else None) == expected(engine, text), (program, text)
