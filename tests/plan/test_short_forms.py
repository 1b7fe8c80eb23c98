"""Instructions without a reference, REPEAT as a command, and word lists."""

import random

import pytest

import beryl_transpile as beryl
from support.backends import BACKENDS, built
from support.checking import codes

pytestmark = pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    ("program", "subject", "results", "variables"),
    [
        ("EX : a ;; & 2 : EX : b ;; & EXACT {} : c %x ;;", "abc", {2: "b"}, {"x": "c"}),
        ("EX : EX : a ;;", "a", {"EX": "a"}, {}),
        ("EX : EX %x ;;", "EX", {}, {"x": "EX"}),
        ("EX : EX : || x = 1 ||;;", "EX", {}, {"x": 1}),
        ("en : EX : a ;;", "a", {"en": "a"}, {}),
        ("(( EX : a ;; EX : b ;; 3 : EX : c ;; ))", "a", {3: None}, {}),
        ("1 : ER {CONTIGUOUS} : {{ REPEAT 2 }} {{ EC : !d ;; }} : || x = 1 ||;;", "12", {1: {1: {}, 2: {}}}, {"x": 1}),
        ("ER {CONTIGUOUS} : {{ REPEAT 2 }} {{ 1 : EC : !d %d ;; }} _n ;;", "12", {}, {"d": "2", "n": 2}),
        ("1 : EN : {{ TRUE; EQ {IGNORE CASE} : a ;; }} ;;", "A", {1: {}}, {}),
        ("1 : EC {REPEAT 1+} : !d %x _n ;;", "a 12 3", {1: "12"}, {"x": "12", "n": 2}),
        ("1 : ES {REPEAT 2 3 [_n]; SHORTEST} : (a bb) ;;", "abba", {1: "abb"}, {"n": 2}),
        ("1 : EV {REPEAT 3-; OFFSET 1} : * @at ;;", "abcdef", {1: "bcd"}, {"at": 1}),
        ("1 : EX {REPEAT (1 3)} : a ;;", "aa aaa", {1: "aaa"}, {}),
        ("DEFINE d { 1 : EC : !d %d ;; } 1 : EM {REPEAT 2} : d ;;", "123", {1: "12"}, {"d": "2"}),
    ],
)
def test_results_and_variables(program, subject, results, variables, backend):
    found = built(program, backend).match(subject)
    assert found
    assert (found.results, found.variables) == (results, variables)


@pytest.mark.parametrize(
    ("program", "code"),
    [
        ("EX {REPEAT 0} : a ;;", "E221"),
        ("EX {REPEAT 1-} : a ;;", "E221"),
        ("EX {REPEAT} : a ;;", "E101"),
        ("EX {repeat 2} : a ;;", "E105"),
        ("EX {REPEAT 2; REPEAT 3} : a ;;", "E204"),
        ("EX {ATOMIC} : a ;;", "E202"),
        ("EY {REPEAT 2} : NULL ;;", "E202"),
        ("EV {LONGEST; REPEAT 2} : * ;;", "E205"),
        ("ex : a ;;", "E105"),
        ("en : EXX : a ;;", "E104"),
    ],
)
def test_mistakes(program, code):
    assert codes(program) == [code]


def short_and_long(rng, number):
    """An instruction with REPEAT as a command, and the ER that it stands for."""
    type, own, pattern = rng.choice(
        [
            ("EX", "", "a"),
            ("EQ", "IGNORE CASE;", "AB"),
            ("EQ", "FUZZY 1;", "abb"),
            ("ES", "", "(a ab b)"),
            ("ES", "", "{a b}"),
            ("EC", "EXCEPT;", "a"),
            ("EV", "", "*"),
            ("EM", "", "d"),
        ]
    )
    counts = rng.choice(["2", "0+", "1+", "2-", "0 1", "1 3", "(1 3)"])
    outer = rng.choice(["", "", "SHORTEST;", "ATOMIC;"]) + rng.choice(["", "", "", "OFFSET 1;", "RANGE 3;", "FENCE 1;"])
    end = f"%t{number} {rng.choice(['', f'_n{number}'])} {rng.choice(['', '', '', '|| x = 1 ||'])};;"
    body = f"{{{{ REPEAT {counts}; }}}} {{{{ 1 : {type} {{{own}}} : {pattern} ;; }}}}"
    return (
        f"{number} : {type} {{{own} REPEAT {counts}; {outer}}} : {pattern} {end}",
        f"{number} : ER {{CONTIGUOUS; {outer}}} : {body} {end}",
    )


@pytest.mark.parametrize("seed", range(60))
def test_repeat_is_the_contiguous_er(seed):
    rng = random.Random(seed)
    pairs = [short_and_long(rng, number) for number in range(rng.randint(1, 3))]
    joint, definition = rng.choice([" & ", " & ", " "]), "DEFINE d { (EX : a %in ;; EX : ba ;;) } "
    short, long = (definition + joint.join(form) for form in zip(*pairs, strict=True))
    oracle = beryl.compile(long, backend="combinators")
    matchers = [beryl.compile(short, backend=backend) for backend in ("auto", "combinators")]
    for _ in range(15):
        subject = "".join(rng.choices("aabb ", k=rng.randint(0, 9)))
        wanted = oracle.match(subject)
        texts = {number: wanted[f"t{number}"] for number in wanted.results}
        for found in (matcher.match(subject) for matcher in matchers):
            assert (found.span, found.variables, found.results) == (wanted.span, wanted.variables, texts), subject


@pytest.mark.parametrize("seed", range(40))
def test_a_fuzzy_list_takes_the_leftmost_word_and_then_the_fewest_edits(seed):
    rng = random.Random(seed)
    words = list(dict.fromkeys("".join(rng.choices("abc", k=rng.randint(3, 5))) for _ in range(3)))
    commands = rng.choice(["FUZZY 1", "FUZZY 2", "FUZZY 1 TRANSPOSE", "FUZZY 1; IGNORE CASE", "FUZZY 0; IGNORE CASE"])
    commands += rng.choice(["", "", "; ANCHOR 1"])
    alone = [beryl.compile(f"EQ {{{commands}}} : {word} _edits ;;", backend="combinators") for word in words]
    program = f"ES {{{commands}}} : ({' '.join(words)}) $word _edits ;;"
    matchers = [beryl.compile(program, backend=backend) for backend in ("auto", "combinators")]
    for _ in range(20):
        subject = "".join(rng.choices("abcAx", k=rng.randint(0, 14)))
        hits = [(found, word) for matcher, word in zip(alone, words, strict=True) if (found := matcher.match(subject))]
        best, word = min(hits, key=lambda hit: (hit[0].span[0], hit[0]["edits"]), default=(None, None))
        wanted = (best.span, {"word": word, "edits": best["edits"]}) if best else (None, {})
        for matcher in matchers:
            found = matcher.match(subject)
            assert (found.span, found.variables) == wanted, subject


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    ("program", "subject", "variables"),
    [
        ("EQ {FUZZY 2} : kitten _n ;;", "sittin", {"n": 2}),
        ("EQ {FUZZY 0} : cat _n ;;", "cat", {"n": 0}),
        ("ES {FUZZY 1} : (cart card) $w _n ;; & EX : t ;;", "cart", {"w": "cart", "n": 1}),
        ("ES {FUZZY 1} : (cart card) $w _n : || if #w == 'cart' then reject; ||;;", "cart", {"w": "card", "n": 1}),
        ("ES : (GET PUT) $w ;;", "a PUT", {"w": "PUT"}),
        ("ES {IGNORE CASE; IGNORE ACCENT} : (Tea Café) $w %t ;;", "CAFE", {"w": "Café", "t": "CAFE"}),
        ("ES {IGNORE DIGITSEPARATOR} : (10 1000) $w ;; & EX : x ;;", "1,000x", {"w": "1000"}),
    ],
)
def test_the_edits_and_the_listed_symbol(program, subject, variables, backend):
    assert built(program, backend).match(subject).variables == variables


@pytest.mark.parametrize(
    ("program", "found"),
    [
        ("ES {FUZZY 2} : (ab long) ;;", ["E211"]),
        ("ES {FUZZY 1} : {ab cd} ;;", ["E227"]),
        ("ES : (a b) _n ;;", ["E223"]),
        ("EC : (a !d) $w ;;", ["E223"]),
        ("ES {REPEAT 2} : (a b) $w ;;", ["E223"]),
        ('TEST ~"a" \\n ~"b" GIVES { x = ~"a"; n = -1.5; b = TRUE; u = NULL } EX : a ;; TEST ~"" FAILS;', []),
        ('RULE r { EX : a ;; } TEST r ~"a" MATCHES; TEST q ~"a" MATCHES;', ["E230"]),
        ('EX : a ;; TEST ~"a";', ["E101"]),
    ],
)
def test_what_is_refused(program, found):
    assert codes(program) == found
