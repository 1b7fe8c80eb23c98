"""`tokenize`."""

import pickle
import random
from pathlib import Path

import pytest

import beryl_transpile as beryl
from support import programs
from support.rule_writing import embedded, linked, literal, random_rules, rules

EXAMPLES = Path(__file__).parents[3] / "examples"
pytestmark = pytest.mark.filterwarnings("ignore:warning W503")


def lexer(**patterns):
    return rules({name: embedded(pattern) for name, pattern in patterns.items()}, hidden=["space"])


def pairs(matcher, text, **options):
    return [(token.rule, token.text) for token in matcher.tokenize(text, **options)]


def test_a_token_has_fields_and_unpacks(build):
    (token,) = build(rules({0: literal("ab"), "space": literal(" ")}, hidden=["space"])).tokenize(" ab ")
    assert (token.rule, token.text, token.span) == tuple(token) == (0, "ab", (1, 3))


@linked
def test_an_empty_text_has_no_tokens(build):
    assert build(lexer(a="a*")).tokenize("") == []


@linked
def test_the_longest_wins_wherever_it_is_written(build):
    matcher = build(lexer(less="<", shift="<<", at_most="<=", assign="<<=", equal="="))
    assert [rule for rule, _ in pairs(matcher, "<<<=<<==<")] == ["shift", "at_most", "assign", "equal", "less"]


@pytest.mark.parametrize("keyword", [literal("if"), literal("IF", True), embedded(r"if\b"), embedded("if", "LEXER")])
@linked
def test_a_tie_goes_to_the_rule_written_last(build, keyword):
    name, space = {"name": embedded("[a-z]+")}, {"space": literal(" ")}
    keyword_last = build(rules(name | space | {"keyword": keyword}, ["space"]))
    assert [rule for rule, _ in pairs(keyword_last, "if iffy i if")] == ["keyword", "name", "name", "keyword"]
    assert pairs(build(rules({"keyword": keyword} | name)), "if") == [("name", "if")]


@linked
def test_a_tie_can_depend_on_what_stands_beside_it(build):
    matcher = build(lexer(name="[a-z]+", call=r"[a-z]+(?=\()", other="[( ]"))
    assert [rule for rule, _ in pairs(matcher, "f f(f")] == ["name", "other", "call", "other", "name"]


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("1 : ES : (a ab abc) ;;", "abc"),
        ("1 : ER {SHORTEST;} : {{ REPEAT 1+; }} {{ 1 : EX : a ;; }} ;;", "aaa"),
        ("1 : EX : < ;; & 2 : EV {SHORTEST;} : * ;; & 3 : EX : > ;;", "<a><b>"),
        (embedded("a?(ab)?"), "ab"),
        (embedded("(a|ab)(c|bcd)?"), "abcd"),
        (embedded("(aaa|aa)+"), "aaaa"),
    ],
)
@linked
def test_a_rule_offers_its_longest_solution_not_its_first(build, body, text):
    assert pairs(build(rules([body])), text) == [(0, text)]


@linked
def test_an_atomic_part_has_only_its_first_solution(build):
    assert pairs(build(lexer(first="(?>a|ab)", b="b")), "ab") == [("first", "a"), ("b", "b")]


@linked
def test_rules_that_outrun_each_other(build):
    matcher = build(lexer(letters="[a-z]+", hex="[0-9a-f]+", space=" "))
    assert pairs(matcher, "fez fe1 fed") == [("letters", "fez"), ("hex", "fe1"), ("hex", "fed")]


def test_a_caseless_keyword_can_hold_a_letter_that_no_name_has():
    matcher = beryl.compile(rules({"name": embedded("[a-zA-Z]+"), "keyword": literal("else", True)}))
    assert [pairs(matcher, text)[0][0] for text in ("ELSE", "elſe", "elses")] == ["keyword", "keyword", "name"]


@linked
def test_a_hidden_rule_competes_like_any_other(build):
    source = rules({"comment": embedded("//.*"), "slash": literal("/"), "rest": literal("//x")}, ["comment"])
    assert pairs(build(source + "HIDDEN RULE n { 1 : EX : \\n ;; }"), "/\n//xy\n//x") == [
        ("slash", "/"),
        ("rest", "//x"),
    ]


@linked
def test_a_script_can_reject_the_longest(build):
    byte = "1 : ER : {{ REPEAT 1+; }} {{ 1 : EC : !d ;; }} %n : || if number(#n) > #most then reject; ||;;"
    assert pairs(build(rules([byte])), "25525600", variables={"most": 255}) == [
        (0, "255"),
        (0, "25"),
        (0, "60"),
        (0, "0"),
    ]


def test_only_the_winner_pushes(build):
    pushing = "1 : EX : {0} %{0} : || push #{0} seen; ||;;"
    seen = {}
    build(rules([pushing.format("ab"), pushing.format("a")])).tokenize("ab", namespaces={"seen": seen})
    assert seen == {"ab": "ab"}


def test_a_recursive_rule(build):
    nested = "DEFINE n { 1 : EX : [ ;; & 2 : ER : {{ REPEAT 0+; }} {{ 1 : EM : n ;; }} ;; & 3 : EX : ] ;; }"
    matcher = build(nested + rules({"list": "1 : EM : n ;;", "open": literal("[")}))
    assert pairs(matcher, "[[[][]][]") == [("open", "["), ("list", "[[][]]"), ("list", "[]")]


@linked
def test_a_token_includes_what_its_rule_passes_over(build):
    assert pairs(build(rules(["1 : EX {OFFSET 0;} : . ;;"])), "a.b.") == [(0, "a.b.")]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@linked
def test_the_error_gives_line_and_column(build, end):
    text = f"ab{end}{end}cd ?e"
    with pytest.raises(Exception, match=r"no rule matches at line 3, column 4: '\?e'") as raised:
        build(lexer(word="[a-z]*", space=r"\s+")).tokenize(text)
    error = raised.value
    assert [kind.__name__ for kind in type(error).__mro__[:2]] == ["TokenizeError", "MatchError"]
    assert (error.text_line, error.column, error.position, error.line) == (3, 4, text.index("?"), None)
    assert [token.text for token in error.tokens] == ["ab", "cd"]


def test_the_error_pickles():
    with pytest.raises(beryl.MatchError) as raised:
        beryl.compile(lexer(a="a")).tokenize("ab")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), copy.column, copy.tokens) == (str(raised.value), 2, [("a", "a", (0, 1))])


def test_without_rules_nothing_is_a_token(build):
    with pytest.raises(Exception, match="line 1, column 1"):
        build(literal("a")).tokenize("a")


@linked
def test_the_subject_must_be_a_str(build):
    with pytest.raises(TypeError, match="must be a str"):
        build(lexer(a="a")).tokenize(b"a")


@linked
def test_rescanning_runs_under_the_budget(build):
    with pytest.raises(Exception, match=r"timeout of 0\.02 s") as raised:
        build(lexer(far="a*b", near="a")).tokenize("a" * 200_000, timeout=0.02)
    assert type(raised.value).__name__ == "LimitError"


@linked
def test_an_ambiguous_rule_gets_the_right_answer(build):
    assert pairs(build(lexer(never="(a|aa)+b", run="(a+)+")), "a" * 60) == [("run", "a" * 60)]


def test_many_tokens_and_long_ones():
    matcher = beryl.compile(lexer(word="[a-z]+", string=r'"(?:[^"\\]|\\.)*"', space=" +"))
    assert len(matcher.tokenize("ab " * 50_000 + '"' + r"x\"" * 100_000 + '"')) == 50_001


def test_example(build):
    matcher = build((EXAMPLES / "expression_tokens.beryl").read_text("utf-8"))
    tokens = matcher.tokenize((EXAMPLES / "expression_tokens.txt").read_text("utf-8"))
    assert " ".join(token.text for token in tokens) == r'area = 3.14 * ( r ** 2 ) not note == "a \"b\"" or area <= 10'
    assert [token.rule for token in tokens[9:14]] == ["keyword", "name", "operator", "string", "keyword"]


def random_regex(rng, depth=2):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice(["a", "a", "b", "ab", "1", "[ab]", "[ab1]", "[^a]", "(?i:a)", " ", r"\p{L}", "á"])
    one, other = random_regex(rng, depth - 1), random_regex(rng, depth - 1)
    shapes = ["{}{}", "{}{}", "(?:{}|{})", "(?:{})+", "{}(?:{})*", "{}(?:{})?", "(?:{})+?{}", "(?:{}){{1,2}}"]
    tests = ["(?>{}|{})", "{}(?:{})*+", "{}(?!{})", "{}(?={})", r"{}\b", "(?<!a){}"]
    return rng.choice(shapes * 2 + tests).format(one, other)


def outcome(matcher, text):
    try:
        return matcher.tokenize(text)
    except beryl.MatchError as error:
        return str(error), error.tokens


def check_agreement(rng, source):
    fast, plain = beryl.compile(source), beryl.compile(source, backend="combinators")
    for text in (programs.subject(rng) for _ in range(25)):
        assert outcome(fast, text) == outcome(plain, text), (source, text)


@pytest.mark.parametrize("seed", range(30))
def test_back_ends_agree_on_regexes(seed):
    rng = random.Random(seed)
    bodies = [embedded(pattern) for pattern in ["(?s).", *(random_regex(rng) for _ in range(rng.randint(1, 5)))]]
    check_agreement(rng, rules(bodies[rng.random() < 0.3 :], hidden=[rng.randrange(6)]))


@pytest.mark.parametrize("seed", range(15))
def test_back_ends_agree_on_programs(seed):
    rng = random.Random(seed)
    definitions, bodies = random_rules(rng, 2, regular=seed % 2 == 0)
    check_agreement(rng, definitions + rules(["1 : EV : * ;;", *bodies]))
