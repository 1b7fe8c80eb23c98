"""The exact answers against the unoptimised matcher on every short text."""

import itertools
import os
import random
import re

import pytest

import beryl_transpile as beryl
from beryl_transpile.api import source_of
from beryl_transpile.pipeline import analyse
from beryl_transpile.review.questions.advice import rule_warnings
from beryl_transpile.review.questions.overlaps import overlaps_in
from beryl_transpile.review.questions.parts import Parts
from support import programs
from support.rule_writing import embedded, random_rules, rules

pytestmark = pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")


def every_text(characters, longest):
    return ["".join(text) for length in range(longest + 1) for text in itertools.product(characters, repeat=length)]


TEXTS = sorted({*every_text("ab1 A.\n", 3), *every_text("ab1", 5)}, key=lambda text: (len(text), text))
SLIPS = [
    ("a", "b"), ("b", "ab"), (r"1\+", "0+"), (r"1\+", "2+"), ("!c", "!d"), ("!c", "(!c !d)"), ("SHORTEST;", ""),
    ("ATOMIC;", ""), ("IGNORE CASE;", ""), (" & ", " "), ("FOLLOWED", "PRECEDED"), ("1 3", "1 2"), ("EXCEPT;", ""),
]  # fmt: skip


def seeds(count):
    return pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", count))))


def oracle(source):
    return beryl.compile(source, backend="combinators")


def two_versions(rng, regular):
    """A program, and the same with one slip."""
    while True:
        old = programs.program(rng, regular=regular)
        slips = [(found, new) for was, new in SLIPS for found in re.finditer(rf"(?<![\w!#%@]){was}(?!\w)", old)]
        if slips:
            found, text = rng.choice(slips)
            try:
                return old, (new := old[: found.start()] + text + old[found.end() :]), oracle(old), oracle(new)
            except beryl.CompileError:
                pass


def check_one_side(text, decided, one, other):
    first = next((each for each in TEXTS if one(each) and not other(each)), None)
    if text is not None:
        assert one(text) and not other(text)
    if decided and first is not None:
        assert text is not None and len(text) <= len(first), first


@seeds(24)
def test_a_difference_is_real_and_shortest_and_none_is_missed(seed):
    old, new, before, after = two_versions(random.Random(seed), regular=seed % 4 > 0)
    found = beryl.diff(old, new)
    check_one_side(found.only_old, found.decided, before.match, after.match)
    check_one_side(found.only_new, found.decided, after.match, before.match)
    if found.changed is not None:
        was, now = before.match(found.changed), after.match(found.changed)
        assert was and now and (was.span, was.variables) != (now.span, now.variables)


def test_most_differences_of_regular_programs_are_decided():
    pairs = [two_versions(random.Random(1_000 + seed), regular=True)[:2] for seed in range(10)]
    assert sum(beryl.diff(*pair).decided for pair in pairs) >= 8


def small_regex(rng, depth=2):
    if not depth:
        return rng.choice(["a", "b", "1", "[ab]", "[ab1]", "ab"])
    one, other = small_regex(rng, depth - 1), small_regex(rng, rng.randrange(depth))
    forms = ["{0}", "{0}{1}", "{0}{1}", "(?:{0}|{1})", "(?:{0})+", "(?:{0})++{1}", "(?!{0}){1}", "{1}(?={0})", "^{0}"]
    return rng.choice([*forms, "(?<!a){0}", "(?:{0})?{1}"]).format(one, other)


def formula(rng, names, depth=2, by_line=True):
    if not depth:
        return rng.choice(names)
    form = rng.choice(["NOT {}", "({} AND {})", "({} OR {})", "AT LEAST 2 ({0} {1} {2})", *["LINE({})"] * by_line])
    if "LEAST" in form:
        return form.format(*rng.sample(names, 3))
    operands = [formula(rng, names, depth - 1, by_line and "LINE" not in form) for _ in range(2)]
    return form.replace("LINE", rng.choice(["ANYLINE", "EVERYLINE"])).format(*operands)


@seeds(8)
def test_differences_of_formulas(seed):
    rng = random.Random(seed)
    bodies = {name: embedded(small_regex(rng, 1)) for name in "pqr"}
    old = rules(bodies) + f"RULE f = {formula(rng, 'pqr')};"
    new = rules(bodies | {rng.choice("pqs"): embedded(small_regex(rng, 1))}) + f"RULE f = {formula(rng, 'pqr')};"
    found, before, after = beryl.diff(old, new), oracle(old), oracle(new)
    assert found.decided
    for part, was, now in ((found, before, after), (found.rules["f"], before.rules["f"], after.rules["f"])):
        check_one_side(part.only_old, True, was.match, now.match)
        check_one_side(part.only_new, True, now.match, was.match)


@seeds(8)
def test_overlaps(seed):
    definitions, bodies = random_rules(random.Random(seed), 5, regular=seed % 3 > 0)
    source = definitions + rules(bodies)
    matcher = oracle(source)
    found = {(each.first, each.second): each for each in overlaps_in(Parts(analyse(source_of(source, None))))}
    taken = {name: set(filter(rule.fullmatch, TEXTS)) for name, rule in matcher.rules.items()}
    for pair in itertools.combinations(taken, 2):
        shared = taken[pair[0]] & taken[pair[1]]
        assert pair in found or not shared
        if pair in found and (text := found[pair].text) is not None:
            assert all(matcher.rules[name].fullmatch(text) for name in pair)
            assert seed % 3 == 0 or len(text) <= min(map(len, shared), default=len(text))


def first_tokens(matcher, text):
    try:
        return matcher.tokenize(text)
    except beryl.TokenizeError as error:
        return error.tokens


@seeds(8)
def test_the_warnings_are_just_those_that_short_texts_bear_out(seed):
    rng = random.Random(seed)
    names = [f"r{number}" for number in range(7)]
    bodies = {name: embedded(small_regex(rng, rng.randint(1, 2))) for name in names}
    # The first rule takes any character that no other does, so that every position is tried.
    source = rules({"rest": embedded("(?s).")} | bodies)
    source += "".join(f"RULE f{number} = {formula(rng, names[:3])};\n" for number in range(4))
    matcher = oracle(source)
    warned = {code: set() for code in ("W504", "W505", "W506", "W507")}
    for warning in rule_warnings(Parts(analyse(source_of(source, None))), tokens=True):
        warned[warning.code].add(re.search(r"rule (\w+)", warning.message)[1])
    found = {name: frozenset(filter(rule.match, TEXTS)) for name, rule in matcher.rules.items()}
    whole = {name: (found[name], frozenset(filter(matcher.rules[name].fullmatch, TEXTS))) for name in names}
    winners = {token.rule for text in TEXTS for token in first_tokens(matcher, text)}
    dead = {name for name in names if not found[name]}
    twins = {second for first, second in itertools.combinations(names, 2) if whole[first] == whole[second]}
    constant = {name for name in found if name[0] == "f" and len(found[name]) in (0, len(TEXTS))}
    suspected = {"W504": dead, "W505": twins - dead, "W506": constant, "W507": set(names) - winners - dead}
    for code, names_warned in warned.items():
        assert names_warned <= suspected[code] | (dead if code != "W504" else set()), code
        # What is not warned of may need a longer text than these.
        assert all(needs_a_long_text(source, code, name) for name in suspected[code] - names_warned), code


def needs_a_long_text(source, code, name):
    matcher = oracle(source)
    texts = [text for each in matcher.rules for text in beryl.examples(source, 12, rule=each)]
    texts += ["".join(pair) for pair in itertools.product([*texts[::3], "\n", "x", "b"], repeat=2)]
    rule = matcher.rules[name]
    if code == "W507":
        # Beside a lookbehind, a rule may win at a position where no token happens to start.
        return "(?<" in source or any(token.rule == name for text in texts for token in first_tokens(matcher, text))
    if code == "W505":
        told = [[(bool(it.match(text)), bool(it.fullmatch(text))) for text in texts] for it in matcher.rules.values()]
        return told.index(told[list(matcher.rules).index(name)]) == list(matcher.rules).index(name)
    return len({bool(rule.match(text)) for text in [*TEXTS[:9], *texts]}) == 2


@seeds(12)
def test_examples_match_and_are_found_where_short_texts_match(seed):
    source = programs.program(random.Random(seed))
    matcher, texts = oracle(source), beryl.examples(source, 5)
    assert all(map(matcher.match, texts)) and len(set(texts)) == len(texts)
    assert texts or not any(map(matcher.match, TEXTS))
