"""Patterns built by hand."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

import beryl_runtime as rt
from beryl_runtime import (
    LimitError,
    MatchError,
    PAny,
    PArb,
    PArbno,
    PAsMany,
    PAtomic,
    PBal,
    PBreak,
    PBreakx,
    PCancel,
    PCondition,
    PCursor,
    PFail,
    PFence,
    PLen,
    PNot,
    PNotAny,
    PPos,
    PRef,
    PRegex,
    PRepeat,
    PRest,
    PRpos,
    PRtab,
    PSpan,
    PString,
    PSucceed,
    PTab,
    PUnordered,
    PWindow,
    Variable,
)
from beryl_runtime.by_hand.matching import matching_function

DIGITS = "0123456789"


@pytest.mark.parametrize("fuse", [True, False])
@pytest.mark.parametrize(
    ("pattern", "subject", "span"),
    [
        (PAny("xz"), "abz", (2, 3)),
        (PAny("]^\\-"), "a-", (1, 2)),
        (PAny(""), "a", None),
        (PNotAny("ab"), "ab\n", (2, 3)),
        (PSpan(DIGITS), "a123b", (1, 4)),
        (PSpan(DIGITS) + "3", "123", None),
        (PBreak(",;"), "ab;c", (0, 2)),
        (PBreak(","), "abc", None),
        (PPos(1) + PBreak(",") + ",c", "a,b,c", None),
        (PPos(1) + PBreakx(",") + ",c", "a,b,c", (0, 5)),
        ("a" + PArb() + "c", "abcbc", (0, 3)),
        (PArbno("ab"), "abab", (0, 0)),
        (PArbno("ab") + PRpos(0), "abab", (0, 4)),
        (PArbno(PArb()) + "!", "ab!", (0, 3)),
        ("f" + PBal() + ";", "f(a;(b));", (0, 9)),
        (PBal(), ")(", None),
        (PLen(2) + "c", "abbc", (1, 4)),
        (PLen(4), "abc", None),
        (PPos(2) + PLen(1), "abc", (1, 2)),
        (PLen(1) + PPos(0), "abc", (2, 3)),
        (PRpos(1) + PRest(), "abc", (2, 3)),
        ("b" + PRest(), "ab\nc", (1, 4)),
        ("a" + PTab(4), "abcde", (0, 3)),
        ("abcd" + PTab(3), "abcde", None),
        (PTab(9), "abc", None),
        ("b" + PRtab(1), "abcde", (1, 4)),
        ("a" + PFail() | "ab", "ab", (0, 2)),
        ("a" + PCancel() | "b", "ab", None),
        (PAny("ab") + PFence() + "c", "abc", None),
        (PAny("ab") + PFence() + "b", "abc", (0, 2)),
        ((PString("a") | "ab") + "c", "abc", (0, 3)),
        (PAtomic(PString("a") | "ab") + "c", "abc", None),
        (PRegex(r"\d+(?=%)"), "12 34%", (3, 5)),
        (PRepeat("ab", 2, 3), "ab.abababab", (3, 9)),
        (PRepeat(PAny("ab"), 1, shortest=True) + "b", "aabb", (0, 3)),
        (PLen(1) + PNot("b"), "abc", (1, 2)),
        (PUnordered("b", "a"), "xa.b", (1, 4)),
        (PUnordered("ab", "ba"), "aba", None),
        (PAsMany("ab", "z", "bc", at_least=2), ".abc", (1, 4)),
        (PWindow("a", offset=2), "aaba", (3, 4)),
        (PWindow("a", anchor=-2), "aaaa", (2, 3)),
        ("a" + PWindow("b", offset=0, range=2), "a..b a.b", (5, 8)),
        (PCondition((PAny(DIGITS), PSpan(DIGITS)), (None, "x")), "a12x", (1, 3)),
    ],
)
def test_what_each_pattern_matches(pattern, subject, span, fuse):
    assert matching_function(pattern, fuse=fuse)(subject).span == span


def test_a_capture_is_assigned_only_on_the_path_that_succeeds():
    pattern = PString("a").capture("tried") + "z" | PString("ab").capture("taken")
    assert pattern.match("ab").variables == {"taken": "ab"}


def test_an_immediate_assignment_outlives_backtracking_and_failure():
    assert (PString("a").immediate("tried") + "z" | "ab").match("ab")["tried"] == "a"
    failed = (PLen(1).immediate("last") + PFail()).match("abc")
    assert not failed
    assert failed["last"] == "c"


def test_failing_visits_every_solution_in_order():
    seen = []
    (PPos(1) + PBal().immediate(seen.append) + PFail()).match("a(b)c")
    assert seen == ["a", "a(b)", "a(b)c"]


def test_the_cursor_counts_from_one():
    assert (PCursor("before") + "c" + PCursor("after")).match("abc").variables == {"before": 3, "after": 4}


def test_a_reference_sees_immediate_assignments_and_not_conditional_ones():
    assert (PLen(1).immediate("x") + PRef("x")).match("abccd").text == "cc"
    with pytest.raises(MatchError, match="#x is not set"):
        (PLen(1).capture("x") + PRef("x")).match("abccd")


def test_a_reference_can_build_a_pattern_from_the_variables():
    counted = PSpan(DIGITS).immediate("n") + ":" + PRef(lambda given: PLen(int(given["n"]))).capture("body")
    assert counted.match("3:abcdef")["body"] == "abc"


def test_a_reference_is_looked_up_anew_for_each_match():
    word = "a"
    pattern = PRef(lambda: word) + PRef("end")
    assert pattern.match("a1 b2", variables={"end": PAny(DIGITS)}).text == "a1"
    word = "b"
    assert pattern.match("a1 b2", variables={"end": "2"}).text == "b2"


def test_a_function_with_effects_is_called_at_each_visit():
    letters = iter("abc")
    assert PRepeat(PRef(lambda: next(letters)), 3, 3).match("abc").span == (0, 3)


@pytest.mark.parametrize("fuse", [True, False])
def test_recursion_does_not_use_pythons_stack(fuse):
    nested = "(" + PRef(lambda: nested) + ")" | "x"
    match = matching_function(PPos(1) + nested + PRpos(0), fuse=fuse)
    assert match("(" * 5_000 + "x" + ")" * 5_000)
    assert not match("(" * 5_000 + "x" + ")" * 4_999)


def test_ambiguous_repetition_gets_its_answer():
    assert not (PArbno(PString("a") | "aa") + "b").match("a" * 500)


def test_endless_patterns_end_in_a_limit():
    with pytest.raises(LimitError, match="timeout"):
        (PSucceed() + PFail()).match("", timeout=0.01)
    left = PRef(lambda: left) + "a" | "a"
    with pytest.raises(LimitError):
        left.match("b", timeout=0.05)
    with pytest.raises(LimitError):
        PRegex("(a|aa)+$").match("a" * 80 + "b", timeout=0.01)


def test_a_condition_can_be_a_variable():
    pattern = PCondition((Variable("wide"), PLen(2)), (None, PLen(1)))
    assert [pattern.match("abc", variables={"wide": wide}).text for wide in (True, False)] == ["ab", "a"]


@pytest.mark.parametrize(
    ("mistake", "error"),
    [
        (lambda: PLen(-1), ValueError),
        (lambda: PLen("2"), TypeError),
        (lambda: PAny("a") + 1, TypeError),
        (lambda: PAny("a").capture(3), TypeError),
        (lambda: PRepeat("a", 3, 2), ValueError),
        (lambda: PWindow("a", offset=-1), ValueError),
        (lambda: PAny("a").match(b"a"), TypeError),
        (lambda: PRef(lambda: 3).match("a"), TypeError),
    ],
)
def test_mistakes_are_refused(mistake, error):
    with pytest.raises(error):
        mistake()


def test_a_pattern_that_has_matched_still_pickles_and_threads_can_share_it():
    pattern = PSpan(DIGITS).immediate("n") + "=" + PRef("n")
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda n: pattern.match(f"x{n}={n}")["n"], range(200))) == list(map(str, range(200)))
    assert pickle.loads(pickle.dumps(pattern)).match("7=7")


def _random_pattern(rng, depth, rules):
    characters = rng.choice(["a", "ab", "b(", ")"])
    leaves = [PString(rng.choice(["a", "ab", "b", "(", ")", ""])), PAny(characters), PNotAny(characters)] * 2
    leaves += [PSpan(characters), PBreak(characters), PLen(rng.randint(0, 2)), PArb(), PRest(), PPos(1), PRpos(0)]
    leaves += [PAny("a(") + PRef(lambda: rules[0]), rng.choice([PBal(), PBreakx(characters), PTab(3), PFence()])]
    if not depth:
        return rng.choice(leaves)
    one, other = (_random_pattern(rng, rng.randrange(depth), rules) for _ in range(2))
    return rng.choice([one + other] * 4 + [one | other] * 2 + [PArbno(one), one.capture(rng.choice("xy"))])


@pytest.mark.parametrize("seed", range(4))
def test_fusing_changes_no_result(seed):
    rng = random.Random(seed)
    for _ in range(150):
        rules = []
        rules.append(_random_pattern(rng, 2, rules) | "b")
        pattern = _random_pattern(rng, 4, rules)
        plain = matching_function(pattern, fuse=False)
        for _ in range(8):
            subject = "".join(rng.choices("aab()", k=rng.randint(0, 9)))
            assert pattern.match(subject).to_dict() == plain(subject).to_dict()


def test_the_package_exports_only_what_it_names():
    others = {name for name in rt.__all__ if not name.startswith("P")}
    assert others == {"LimitError", "Match", "MatchError", "RegexClass", "Variable"}
    assert all(hasattr(rt, name) for name in rt.__all__)
