"""Programs and subjects on which plain backtracking never ends. The step budget would make that an error."""

import random
import sys
import tracemalloc
import warnings

import pytest
import regex

import beryl_transpile as beryl
from support.shorthand import chain, either, enquiry, members, repeat, run, unordered

A, B, END, DIGIT = "EX : a", "EX : b", "EC : !END", "EC : !d"
A_OR_AA = either(A, "EX : aa")
# The script hides from the matcher that one split of the text is as good as another.
ENDLESS = chain(run("1+", A_OR_AA, captures="%all"), "EY : NULL : || if #all != '' then reject; ||")


def warnings_of(source):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        beryl.compile(source)
    return " ".join(str(warning.message) for warning in caught)


def test_twelve_members_do_not_fit_in_eleven_characters(build):
    matcher = build(unordered(*[A] * 12))
    assert not matcher.match("a" * 11)
    assert matcher.match("a" * 12).span == (0, 12)


@pytest.mark.parametrize(
    ("source", "subject", "span"),
    [
        (chain(run("1+", A_OR_AA), END), "a" * 300 + "baa", (301, 303)),
        (chain(run("1+", run("1+", A)), B), "a" * 300 + ".ab", (301, 303)),
        (members('EQ {INTERPRET PCRE;} : ~"^(\\w+\\s?)*$"'), "word " * 60 + "!", None),
    ],
)
def test_ambiguous_repetition_is_warned_about_and_gets_its_answer(build, source, subject, span):
    assert "W501" in warnings_of(source)
    matcher = build(source)
    assert matcher.match(subject).span == span
    assert [found.span for found in matcher.finditer(subject)] == [span] * bool(span)


@pytest.mark.parametrize("body", [either(A, B), chain(run("1+", A), B), run("1+", A, "ATOMIC;")])
def test_repetition_with_one_reading_draws_no_warning(body):
    assert warnings_of(chain(run("1+", body), END)) == ""


def test_a_word_list_with_accents_ignored_is_proved_linear():
    words = " ".join(first + second + "x" for first in "aeou" for second in "nst")
    assert "Automaton" not in beryl.transpile(f"1 : ES {{IGNORE ACCENT;}} : ({words}) ;;", link=True)


def test_a_timeout_ends_whatever_else_blows_up(build):
    matcher = build(ENDLESS)
    for call in (matcher.match, matcher.count):
        with pytest.raises(getattr(matcher, "LimitError", beryl.LimitError), match=r"timeout of 0\.02 s"):
            call("a" * 100, timeout=0.02)


def test_so_does_the_default_limit(monkeypatch):
    monkeypatch.setattr("beryl_runtime.budget.BASE_STEPS", 20_000)
    with pytest.raises(beryl.LimitError, match="default limit of 45,000 steps"):
        beryl.compile(ENDLESS).match("a" * 100)


@pytest.mark.parametrize(
    ("source", "subject", "matches"),
    [
        (either("EX : absent", B), "ab " * 20_000, 20_000),
        (chain(run("1+", "EC : !c"), r"EX : \@", DIGIT), "a" * 200_000 + "@x 1", 0),
        (chain(A, "EX {OFFSET 0;} : b"), "b" + "a" * 200_000, 0),
        (members("ES : {a & b}"), "b" + "a" * 30_000, 0),
        (unordered(A, B, DIGIT), "ab" * 100_000, 0),
        (members(run("1+", enquiry(("LOOKFORWARD end;", A)))), "a" * 20_000 + "end", 1),
    ],
    ids=["loose OR", "run", "later", "symbols", "unordered", "LOOKFORWARD"],
)
def test_a_long_subject_stays_within_the_default_limit(source, subject, matches):
    assert beryl.compile(source).count(subject) == matches


@pytest.mark.parametrize(
    "item",
    [
        repeat("1+", "EX : ab %last", captures="_n"),
        pytest.param(
            run("1+", "EX : ab", captures="_n"),
            marks=pytest.mark.skipif(sys.version_info < (3, 11, 5), reason="`re` has no sound possessive loops"),
        ),
    ],
)
def test_memory_does_not_grow_with_the_repetitions(item):
    matcher, subject = beryl.compile(members(item)), "ab" * 20_000
    matcher.match("ab").to_dict()
    tracemalloc.start()
    try:
        assert matcher.match(subject)["n"] == 20_000
        assert tracemalloc.get_traced_memory()[1] < 200_000
    finally:
        tracemalloc.stop()


NESTINGS = {
    "ER": lambda inner: repeat("1+", inner),
    "bounded ER": lambda inner: run("1 2", inner),
    "set": lambda inner: run("(1 3)", inner),
    "window": lambda inner: repeat("1", inner, "FENCE 0; RANGE 500;"),
    "EN": lambda inner: enquiry(("NOT FOLLOWED BY b;", inner), ("", B)),
    "OR": lambda inner: either(B, inner),
    "unordered": lambda inner: unordered("EY : NULL", inner),
}


@pytest.mark.parametrize("wrap", NESTINGS.values(), ids=NESTINGS)
def test_a_hundred_levels_of_nesting(build, wrap):
    item = "EX : a %inner"
    for _ in range(100):
        item = wrap(item)
    found = build(members(item)).match(".a")
    assert (found.span, found.to_dict()["variables"], found.match_count > 0) == ((1, 2), {"inner": "a"}, True)


@pytest.mark.parametrize("commands", ["SCATTERED;", "OFFSET 0; RANGE 500;"])
def test_nested_parts_that_copy_their_body_have_no_pattern(commands):
    item = A
    for _ in range(40):
        item = repeat("1+", item, commands)
    assert beryl.to_regex(members(item)) is None


@pytest.mark.parametrize("before", ["EC : !BOUNDARY", 'EQ {INTERPRET PCRE;} : ~"(?<![a-z])"', "EY : NULL"])
@pytest.mark.parametrize("fuzzy", ["EQ {FUZZY 1;} : Paris", "ES {FUZZY 1; IGNORE CASE;} : (Paris Parma Rome)"])
def test_a_test_before_a_fuzzy_word_leaves_its_prefilter_in_use(before, fuzzy, monkeypatch):
    source, subject = chain(before, fuzzy, "EC : !BOUNDARY"), "in Paris, to Pari xParma aris Rom "
    found, wanted = (beryl.compile(source, backend=each).findall(subject) for each in ("auto", "combinators"))
    assert found == wanted != []
    monkeypatch.setattr("beryl_runtime.budget.BASE_STEPS", 5_000)
    monkeypatch.setattr("beryl_runtime.budget.STEPS_PER_CHARACTER", 0)
    assert beryl.compile(source).findall("it is no city. " * 1_000 + subject) == wanted


@pytest.mark.parametrize(
    "pattern",
    [
        "(?:(?=(?<x>a*))a)*b",
        "(?:(?=(?<x>a)*)[ab])+",
        "(?:(?=(?<x>c)|(a*)(b)?)[abc])*",
        "(?:(?=(?:(?=(?<x>[ab]*c?))[ab])+(c?)).)+",
        "(?=(?<x>(a|ab)*)(b*))[ab]",
    ],
)
def test_the_last_capture_of_a_repeated_lookahead_takes_linear_work(pattern, monkeypatch):
    matcher, rng = beryl.compile(members(f'EQ {{INTERPRET PCRE;}} : ~"{pattern}"'), backend="dfa"), random.Random(3)
    for subject in ("".join(rng.choices("abc", [30, 3, 1], k=rng.randrange(90))) for _ in range(25)):
        for found, wanted in zip(matcher.finditer(subject), regex.finditer(pattern, subject), strict=False):
            assert (found.groups(), found.get("x"), found.start("x")) == (
                wanted.groups(),
                wanted["x"],
                wanted.start("x"),
            )
            assert found.captures("x") == wanted.captures("x")
    checks = []
    monkeypatch.setattr("beryl_runtime.budget.Budget.spend", lambda *arguments: checks.append(None))
    for found in matcher.finditer("a" * 2_000 + "b", timeout=60):
        assert (found.variables.keys() <= {"x"}, found.groups() != (), found.results != {}) == (True, True, True)
    scripted = beryl.compile(members(f'EQ {{INTERPRET PCRE;}} : ~"{pattern}" : || n = 1 ||'), backend="dfa")
    assert scripted.match("a" * 2_000 + "b", timeout=60).groups() == matcher.match("a" * 2_000 + "b").groups()
    assert len(checks) < 400_000
