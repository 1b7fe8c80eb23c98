"""`-i`, `-w` and `-x` on the constructs that grep has no word for."""

import random
import re

import pytest

from beryl_transpile.api import source_of
from beryl_transpile.matcher import Matcher
from beryl_transpile.modifiers import Modifiers
from beryl_transpile.pipeline import analyse, generate
from support import programs

CASELESS, WORDS, ALL = Modifiers(ignore_case=True), Modifiers(extent="word"), Modifiers(extent="subject")


def modified(source, modifiers, backend="auto"):
    return Matcher(generate(analyse(source_of(source, None), None, modifiers), backend, link=True))


@pytest.mark.parametrize("backend", ["auto", "combinators"])
@pytest.mark.parametrize(
    ("modifiers", "source", "subject", "span"),
    [
        (CASELESS, "EC {REPEAT 1+;} : (a - c) ;;", "xAbC", (1, 4)),
        (CASELESS, 'EX : a ;; & EV {UNTIL ~"z";} : * ;;', "AbZz", (0, 2)),
        (CASELESS, "EX : a %x ;; & EX : #x ;;", "aA", (0, 2)),
        (CASELESS, "EQ {FUZZY 1;} : timeout ;;", "a TIMEOT", (2, 8)),
        (CASELESS, "DEFINE d { EX : a ;; } EN : {{ PRECEDED BY b }} {{ EM : d ;; }} ;; & EX : c ;;", "BAC", (1, 3)),
        (CASELESS, 'EQ {INTERPRET PCRE;} : ~"a(?-i)b" ;;', "AB Ab", (3, 5)),
        (WORDS, "ES : (a ab) ;;", "ab", (0, 2)),
        (WORDS, "{ EX : cat ;; EX : dog ;; }", "dogs cat dog", (5, 12)),
        (WORDS, "{ EX : cat ;; EX : dog ;; }", "dogs cat", None),
        (WORDS, "EX {OFFSET 2;} : a ;;", "a ba a", (5, 6)),
        (WORDS, "EX {OFFSET 2;} : a ;; & EX : b ;;", "ab cab ab", (7, 9)),
        (WORDS, "EX {RANGE 3;} : a ;;", "ba  a", None),
        (WORDS, "EX {ANCHOR 1;} : a ;;", "ba", None),
        (WORDS, "EX {ANCHOR 1;} : a ;;", " a", (1, 2)),
        (WORDS, "ER : {{ REPEAT 1+; }} {{ EC : !d ;; }} ;;", "a1 23 4b", (3, 5)),
        (WORDS, "ER : {{ REPEAT 0; }} {{ EX : dog ;; }} ;;", "dogma", (0, 0)),
        (WORDS, "ER : {{ REPEAT 0; }} {{ EX : dog ;; }} ;;", "a dog", None),
        (WORDS, "EN : {{ LOOKFORWARD x }} {{ EX : a ;; }} ;;", "xa a", (3, 4)),
        (WORDS, "EQ {FUZZY 1;} : cat ;;", "concat cot", (7, 10)),
        (CASELESS, 'ET : ~"{a} from {b:(x y)}" ;;', "a FROM X", (0, 8)),
        (WORDS, 'ET : ~"id {n:int}" ;;', "uid 1 id 2x id 3", (12, 16)),
        (WORDS, 'ET : ~"{a} from {n:int}" ;;', "a from x b from 3", None),
        (WORDS, 'ET : ~"{a} from {n:int}" ;;', "a from 1x\nb from 3", (10, 18)),
        (ALL, 'ET : ~"{a} from {n:int}" ;;', "a from 3", (0, 8)),
        (ALL, "ES : (a ab) ;;", "ab", (0, 2)),
        (ALL, "{ EX : cat ;; EX : dog ;; }", "dog cat", (0, 7)),
        (Modifiers(extent="line"), "EX : a ;;", "ab\na\n", (3, 4)),
    ],
)
def test_constructs(modifiers, source, subject, span, backend):
    assert modified(source, modifiers, backend).match(subject).span == span


@pytest.mark.parametrize("seed", range(60))
def test_back_ends_agree(seed):
    rng = random.Random(seed)
    source = programs.program(rng)
    modifiers = Modifiers(rng.random() < 0.3, rng.choice(["word", "word", "subject"]))
    fast, oracle = modified(source, modifiers), modified(source, modifiers, "combinators")
    for _ in range(30):
        subject = "".join(rng.choices("aab1A  .", k=rng.randint(0, 8)))
        found = oracle.match(subject)
        assert fast.match(subject).to_dict() == found.to_dict(), (source, subject)
        assert [each.span for each in fast.finditer(subject)] == [each.span for each in oracle.finditer(subject)]
        if found.text and modifiers.extent == "subject":
            assert found.text == subject
        elif found.text and not re.search(r"\(\(|\{ ", source):
            assert not re.search(r"\w", subject[: found.span[0]][-1:] + subject[found.span[1] :][:1]), (source, subject)
