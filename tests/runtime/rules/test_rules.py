"""`rules`, formulas and `scan`."""

import itertools
import pickle
import random
import subprocess
import sys
from pathlib import Path

import pytest

import beryl_transpile as beryl
from support import programs
from support.rule_writing import embedded, linked, literal, random_rules, rules

EXAMPLES = Path(__file__).parents[3] / "examples"
DIGIT = "1 : EC : !d ;;"


def hidden(bodies):
    return rules(bodies, hidden=bodies)


LETTERS = hidden({letter: literal(letter) for letter in "abcde"})


@linked
def test_rules_are_the_visible_ones_as_written(build):
    matcher = build("RULE late = 7 OR h;" + rules({7: literal("x"), "h": literal("y"), "b": DIGIT}, ["h"]))
    assert list(matcher.rules) == matcher.scan("1 x") == ["late", 7, "b"]
    assert matcher.scan("y") == ["late"]
    with pytest.raises(TypeError):
        matcher.rules["new"] = None


def test_a_body_is_a_program(build):
    rule = build(rules({"digit": "1 : EC : !d %d ;;", "other": literal("x")})).rules["digit"]
    assert (rule.match("x1y2").span, rule.count("x1y2"), rule.sub("<$d>", "x1y2")) == ((1, 2), 2, "x<1>y<2>")
    assert [found["d"] for found in rule.finditer("x1y2")] == ["1", "2"]


def test_a_formula_only_tests(build):
    rule = build(LETTERS + "RULE f = a AND NOT b;").rules["f"]
    assert rule.match("xa").to_dict() == {"status": True, "span": [0, 0], "results": {}, "variables": {}}
    assert (bool(rule.match("ab")), rule.count("aaa"), rule.count("b")) == (False, 1, 0)


def test_without_rules(build):
    matcher = build(literal("a"))
    assert (dict(matcher.rules), matcher.scan("a", timeout=1), matcher.tokenize("")) == ({}, [], [])


@linked
def test_without_a_main_program_match_is_a_loose_or_of_the_visible_bodies(build):
    matcher = build(rules({"x": literal("x"), "h": literal("h"), "n": "1 : EC : !d %n ;;"}, ["h"]) + "RULE f = h;")
    assert (matcher.match("h1x").text, matcher.match("h1")["n"], bool(matcher.match("h"))) == ("x", "1", False)
    assert matcher.sub("_", "h1x2") == "h___"


@linked
def test_a_main_program_is_no_rule(build):
    matcher = build(rules([literal("a")]) + literal("b"))
    assert (matcher.match("ab").text, matcher.scan("b")) == ("b", [])


@pytest.mark.parametrize("formula", ["NOT a AND b OR c AND NOT d OR e", "!a & b | c & ~d | e"])
@linked
def test_not_binds_before_and_before_or(build, formula):
    matcher = build(f"{LETTERS} RULE f = {formula};")
    for a, b, c, d, e in itertools.product(*(["", letter] for letter in "abcde")):
        assert bool(matcher.scan(a + b + c + d + e)) == bool((not a and b) or (c and not d) or e)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@linked
def test_lines(build, end):
    matcher = build(
        hidden({"digit": DIGIT, "filled": embedded("."), "broken": r"1 : ES : (\r \n) ;;"})
        + "RULE bare = ANYLINE(NOT digit); RULE wordy = ANYLINE(filled AND NOT digit);"
        + "RULE all = EVERYLINE(digit); RULE never = ANYLINE(broken);"
    )
    texts = ["7\n8\n9", "7\n8\n9\n", "7\n8\n9\n\n", "\n", "7\nx", "", "x\f7\u2028y"]
    expected = [["all"], ["all"], ["bare"], ["bare"], ["bare", "wordy"], ["all"], ["all"]]
    assert [matcher.scan(text.replace("\n", end)) for text in texts] == expected


@linked
def test_a_line_is_a_subject_of_its_own(build):
    matcher = build(rules({"first": "1 : EX {ANCHOR 0;} : a ;;"}) + "RULE line = ANYLINE(first);")
    assert matcher.scan("b\na") == ["line"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("NOT ANYLINE(a)", "EVERYLINE(NOT a)"),
        ("NOT EVERYLINE(a)", "ANYLINE(NOT a)"),
        ("ANYLINE(NOT (a OR b))", "ANYLINE(NOT a AND NOT b)"),
        ("EVERYLINE(NOT (a AND b))", "EVERYLINE(NOT a OR NOT b)"),
    ],
)
def test_equivalent_formulas(one, other):
    matcher = beryl.compile(f"{LETTERS} RULE 1 = {one}; RULE 2 = {other};")
    texts = ("".join(chars) for length in range(5) for chars in itertools.product("ab\n", repeat=length))
    assert {tuple(matcher.scan(text)) for text in texts} == {(), (1, 2)}


def test_file_and_line_levels_together(build):
    matcher = build(f"{LETTERS} RULE 1 = a AND NOT EVERYLINE(b); RULE 2 = EVERYLINE(a OR b); RULE 3 = ANYLINE(a & b);")
    assert [matcher.scan(text) for text in ("a\nb", "ab\nb", "c\nb")] == [[1, 2], [2, 3], []]


def test_line_quantifiers_do_not_nest():
    with pytest.raises(beryl.CompileError, match="do not nest"):
        beryl.compile(f"{LETTERS} RULE f = ANYLINE(a OR EVERYLINE(b AND c));")


@linked
def test_hidden_parts_with_a_count_a_combination_and_a_plain_rule(build):
    parts = hidden({11: literal("Good"), 12: literal("Night"), 13: literal("good"), 14: literal("night")})
    outputs = "RULE 20 = AT LEAST 2 (11 12 13 14); RULE 30 = (11 AND 12) OR (13 AND 14);"
    matcher = build(parts + rules({1: literal("Good Night")}) + outputs)
    assert [matcher.scan(text) for text in ("Good Night", "Good night", "good day")] == [[1, 20, 30], [20], []]


@linked
def test_a_hidden_rule_that_nothing_uses_is_not_reported(build):
    matcher = build(rules({5: literal("teapot", True), 9: literal("Cup"), 3: embedded(r"\w+", "NPU")}, [3]))
    assert [matcher.scan(text) for text in ("a TeaPot", "Cup", "cup")] == [[5], [9], []]


@linked
def test_at_least_counts_rules_not_occurrences(build):
    patterns = ["N(orth )?S(ea )?F(erries)?", r"(?i)tidal\s*power", "(?i)lighthouse", "(?i)harbour"]
    matcher = build(hidden(dict(enumerate(embedded(p, "NPU") for p in patterns))) + "RULE 9 = AT LEAST 2 (0 1 2 3);")
    met = [
        "North Sea Ferries pass the Lighthouse and two harbours",
        "Tidal power lights harbours",
        "harbour lighthouse",
    ]
    unmet = ["just tidal power", "North Sea Ferries (NSF)", "nothing", "the one match ends the text: Lighthouse"]
    assert [matcher.scan(text) for text in met + unmet] == [[9]] * 3 + [[]] * 4


def test_at_least_more_than_there_are():
    with pytest.warns(beryl.CompileWarning, match="can never hold"):
        assert beryl.compile(f"{LETTERS} RULE f = AT LEAST 3 (a b);").scan("ab") == []


@linked
def test_more_text_can_undo_a_combination(build):
    patterns = ["red", "tan", "sky.*blue", "gre{3,}n", "pin[Kk]"]
    bodies = {number: embedded(pattern, "NPU") for number, pattern in enumerate(patterns, 1)}
    matcher = build(hidden(bodies) + "RULE 0 = ((2 | 3) & 1) & (4 | ! 5);")
    assert [matcher.scan("..red.sky.blue" + more) for more in ("", "..pink", "..pink greeen")] == [[0], [], [0]]


@linked
def test_two_words_on_one_line_of_a_log(build):
    matcher = build(hidden({1: literal("pump", True), 2: literal("fault", True)}) + "RULE 0 = ANYLINE(1 AND 2);")
    lines = ["06:00 PUMP started", "06:10 FAULT in valve", "06:20 Pump: fault 17", "06:30 pump stopped"]
    assert [matcher.scan(line) for line in lines] == [[], [], [0], []]
    assert (matcher.scan("\n".join(lines)), matcher.scan("\n".join(lines[:2]))) == ([0], [])


def test_a_long_chain_of_formulas_that_doubles():
    chain = "".join(f"HIDDEN RULE {n} = {n + 1} AND {n + 1};" for n in range(1, 1_100))
    matcher = beryl.compile(f"RULE 0 = ANYLINE(1) AND 1; {chain}" + hidden({1_100: DIGIT}))
    assert (matcher.scan("x\n1"), matcher.scan("x"), bool(matcher.rules[0].match("1"))) == ([0], [], True)


def test_options_reach_the_rules(build):
    calling = "1 : EX : #word %w : || if not allowed(#w) then reject; push #w seen; ||;;"
    matcher, seen = build(rules({"r": calling}) + "RULE f = ANYLINE(r);"), {}
    options = {"functions": {"allowed": str.islower}, "namespaces": {"seen": seen}}
    assert matcher.scan("a\nB", variables={"word": "B"}, **options) == []
    assert (matcher.scan("a\nB", variables={"word": "a"}, **options), seen) == (["r", "f"], {"w": "a"})


@linked
def test_a_rule_runs_once_however_often_it_is_used(build):
    calls = []
    matcher = build(rules({"r": "1 : EY : NULL : || note(); ||;;"}) + "RULE f = r AND r; RULE g = f OR r;")
    assert (matcher.scan("", functions={"note": lambda: calls.append(1)}), calls) == (["r", "f", "g"], [1])


@linked
def test_one_timeout_covers_every_line(build):
    matcher = build(hidden({"r": "1 : EY : NULL : || #x := 1; ||;;"}) + "RULE f = EVERYLINE(r);")
    with pytest.raises(Exception, match=r"timeout of 0\.02 s") as raised:
        matcher.scan("\n" * 1_000_000, timeout=0.02)
    assert type(raised.value).__name__ == "LimitError"


@pytest.mark.parametrize("source", [literal("a"), rules([literal("a")])])
@linked
def test_bad_arguments(build, source):
    with pytest.raises(TypeError, match="must be a str"):
        build(source).scan(b"a")
    with pytest.raises(ValueError, match="timeout"):
        build(source).scan("a", timeout=-1)


def test_a_matcher_with_rules_pickles():
    assert pickle.loads(pickle.dumps(beryl.compile(rules([DIGIT])))).scan("1") == [0]


@pytest.mark.parametrize("padding", [0, 3_000, 999_998])
def test_literals_that_overlap_or_nest(padding):
    words = ["abcd", "ab", "abc", "bc", "cde", "d e", "de", "abd"]
    assert beryl.compile(rules(list(map(literal, words)))).scan("." * padding + "abcde") == [0, 1, 2, 3, 4, 6]


def test_caseless_literals_fold_simply():
    words = ["kiss", "maß", "mass", "σος", "in", "ın"]
    matcher = beryl.compile(rules([*(literal(word, True) for word in words), literal("KI")]))
    texts = ["\u212aIſS", "MASS", "MAẞ", "ΣΟΣ", "İN", "IN", "KISS", "\ud800" * 3_000 + "ıN"]
    assert [matcher.scan(text) for text in texts] == [[0], [2], [1], [3], [], [4], [0, 6], [5]]


@pytest.mark.parametrize("seed", range(12))
def test_back_ends_agree_on_literals(seed):
    rng = random.Random(seed)
    alphabet = rng.choice(["ab ", "abAB 1", "kKsSß\u212aſ \n\0", "aя Я.\t"])

    def text(least, most):
        return "".join(rng.choices(alphabet, k=rng.randint(least, most)))

    after = ["", "", "", "& 2 : EC : !w ;;", "& 2 : ES : (ab ba) ;;"]
    source = rules([literal(text(2, 7), rng.random() < seed % 3 / 2) + rng.choice(after) for _ in range(12)])
    fast, plain = beryl.compile(source), beryl.compile(source, backend="combinators")
    for subject in [*(text(0, 40) for _ in range(20)), text(9, 30) + "~" * 2_000, text(2_000, 2_001)]:
        assert fast.scan(subject) == plain.scan(subject), (source, subject)


@pytest.mark.parametrize("seed", range(6))
def test_back_ends_agree_on_programs(seed):
    rng = random.Random(seed)
    definitions, bodies = random_rules(rng, 3)
    bodies += map(literal, ["ab", "ba", "aa", "b1", "1 ", "bb"])
    source = definitions + rules(bodies, [2]) + "RULE f = ANYLINE(0 AND NOT 3) OR EVERYLINE(1 OR 2);"
    fast, plain = beryl.compile(source), beryl.compile(source, backend="combinators")
    for text in (programs.subject(rng) for _ in range(25)):
        met = [name for name, rule in plain.rules.items() if rule.match(text)]
        assert fast.scan(text) == plain.scan(text) == met, (source, text)
        assert [found.span for found in fast.finditer(text)] == [found.span for found in plain.finditer(text)]


def test_example(build):
    matcher = build((EXAMPLES / "log_alerts.beryl").read_text("utf-8"))
    log = (EXAMPLES / "log_alerts.txt").read_text("utf-8")
    assert matcher.scan(log) == ["out_of_memory", "slow_query", "break_in_attempt", "page_someone"]
    assert matcher.scan("query took 85 ms\nrefused\n10.0.0.1") == ["stray_output"]


def test_the_module_is_deterministic_and_clean(tmp_path):
    source = (EXAMPLES / "log_alerts.beryl").read_text("utf-8") + rules([literal("ab"), embedded("[a-z]+")])
    (module := tmp_path / "alerts.py").write_text(beryl.transpile(source), "utf-8")
    transpiling = "import sys, beryl_transpile as b; sys.stdout.write(b.transpile(sys.stdin.read()))"
    again = subprocess.run([sys.executable, "-Xutf8", "-c", transpiling], input=source.encode(), capture_output=True)
    assert again.stdout == module.read_bytes()
    ruff = subprocess.run(
        [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", module], capture_output=True
    )
    assert ruff.returncode == 0, ruff.stdout.decode()
