"""A superset, run by the real engine, loses no match of the combinators."""

import random

import pytest

import beryl_transpile as beryl
from beryl_transpile.api import source_of
from beryl_transpile.pipeline import analyse
from beryl_transpile.review.regex.patterns import FLAVORS, pattern_for
from support import flavor_programs, programs, templates
from support.generators import optional_parts
from support.regex_engines import ENGINES, imported
from support.rule_writing import embedded

SEEDS = range(160)
DATABASES = ["re2", "polars", "postgres"]
LOGIN = 'ET : ~"Failed password for {user} from {ip:ipv4} port {port:int}" ;;'
RULES = """
    RULE disk { EX {ANCHOR 0;} : disk ;; & EC : !w ;; & EC {REPEAT 1+;} : !d %number ;; & EC : !END ;; }
    HIDDEN RULE 7 { EX : full ;; }
    RULE both = ANYLINE(disk) AND 7;
    HIDDEN RULE quiet = NOT 7;
    DEFINE pair { EX : ab ;; }
"""


def generated_case(rng):
    match rng.randrange(4):
        case 0:
            return flavor_programs.case(rng)
        case 1:
            writer = rng.choice([templates, optional_parts])
            parts = writer.random_parts(rng)
            return f"ET : {writer.written(parts)} ;;", [writer.random_subject(rng, parts) for _ in range(12)]
    return programs.program(rng, variables=True), [programs.subject(rng) for _ in range(20)]


def cases(seeds):
    """Each program, and the subjects that it matches."""
    for seed in seeds:
        source, subjects = generated_case(random.Random(seed))
        try:
            oracle = beryl.compile(source, backend="combinators")
            matched = [text for text in subjects if oracle.match(text, variables=dict(programs.VARIABLES))]
        except (beryl.CompileError, beryl.MatchError):
            continue
        yield analyse(source_of(source, None)), matched


def losses(cases, engine):
    flavor, run = ENGINES[engine]
    batch = [(pattern_for(analysed, flavor, superset=True).pattern, subjects) for analysed, subjects in cases]
    return [
        (analysed.source.text, pattern, got if isinstance(got, str) else subjects[got.index(None)])
        for (analysed, _), (pattern, subjects), got in zip(cases, batch, run(batch), strict=True)
        if isinstance(got, str) or None in got
    ]


def found(engine, source, subjects, **options):
    """For each subject the groups, or `None`."""
    flavor, run = ENGINES[engine]
    (answers,) = run([(beryl.to_regex(source, flavor=flavor, superset=True, **options), subjects)])
    assert not isinstance(answers, str), answers
    return [answer and answer[1] for answer in answers]


@pytest.fixture(scope="module")
def generated():
    return list(cases(SEEDS))


@pytest.mark.parametrize("engine", [*DATABASES, "pcre2test", "regex", "re", "node"])
def test_no_match_is_lost(generated, engine):
    assert losses(generated, engine) == []
    assert sum(len(subjects) for _, subjects in generated) > 4 * len(SEEDS)


@pytest.mark.parametrize("engine", DATABASES)
@pytest.mark.parametrize("commands", ["FUZZY 1", "FUZZY 2 TRANSPOSE", "FUZZY 3 TRANSPOSE", "FUZZY 1; IGNORE ACCENT"])
def test_no_near_word_is_lost(engine, commands):
    rng = random.Random(commands)
    source = f"EX : < ;; & EQ {{{commands};}} : abcdefgh ;; & EX : > ;;"
    subjects = []
    for _ in range(300):
        word = list("abcdefgh")
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(word))
            other = rng.choice(["x", "á", "e\u0301"])
            edits = [word[at + 1 : at + 2], [other, *word[at + 1 : at + 2]], [other, *word[at : at + 2]]]
            word[at : at + 2] = rng.choice([*edits, word[at : at + 2][::-1]])
        subjects.append(f"<{''.join(word)}>")
    matched = list(filter(beryl.compile(source).match, subjects))
    assert len(matched) > 50
    assert found(engine, source, [*matched, "<uvwxyz>"]) == [{}] * len(matched) + [None]


@pytest.mark.parametrize("engine", DATABASES)
@pytest.mark.parametrize(
    ("source", "subject", "groups", "miss"),
    [
        (
            LOGIN,
            "Failed password for al b from 10.0.0.255 port 22 from 10.0.0.2 port 3",
            {"user": "al b", "ip": "10.0.0.255", "port": "22"},
            "Failed password for al from 10.0.0.256 port 22",
        ),
        ('ET : ~"{a} - {b}" ;;', "x\ny z - 1 - 2", {"a": "y z", "b": "1 - 2"}, "x-y"),
        ('ET : ~"{a:int}/{b:int}" : || if #a > #b then reject; ||;;', "3/10", {"a": "3", "b": "10"}, "3/"),
        ('ET : ~"<{a}{? to {n:int}?}" ;;', "<x y to 5!", {"a": "x y", "n": "5"}, "x"),
        ('ET : ~"{a:json} ok {b:json}" ;;', '{"a": {}} ok [[1]]', {"a": '{"a": {}}', "b": "[[1]]"}, "1 ok 2"),
        ("EX {WORDS;} : cat %x ;;", "a cat", {"x": "cat"}, "cats"),
        ("( EX : b %x ;; EX : a %y ;; )", "ab", {"x": "b"}, "c"),
        ("EX : ab %x ;; EX : cd %y ;;", "ab, cd", {"x": "ab", "y": "cd"}, "cd"),
        ("EX : ab ;; EX : cd ;;", "cd, ab", {}, "cd cd"),
        ("EQ {FUZZY 1;} : memory %x ;;", "a memry", {"x": "memry"}, "a memo"),
        ("EC : !BOUNDARY ;; & EX : cat %x ;; & EC : !BOUNDARY ;;", "a cat", {"x": "cat"}, "concat"),
        ("EX : < ;; & EC {REPEAT 3000;} : !d ;; & EX : > %x ;;", f"<{'1' * 3000}>", {"x": ">"}, "<1>"),
        ("DEFINE p { EX : [ ;; & EM {REPEAT 0+;} : p ;; & EX : ] ;; } EM : p %x ;;", "a[]", {"x": "[]"}, "]["),
    ],
    ids=range(13),
)
def test_it_still_extracts_and_still_filters(engine, source, subject, groups, miss):
    assert beryl.compile(source).match(subject).variables.keys() == groups.keys()
    assert found(engine, source, [subject, miss]) == [groups, None]


@pytest.mark.parametrize("engine", DATABASES)
@pytest.mark.parametrize("commands", ["FUZZY 1;", "FUZZY 30%; IGNORE CASE;", "IGNORE LOOKALIKES;"])
def test_a_dictionary_still_filters(engine, commands, tmp_path):
    (tmp_path / "places.txt").write_text("New York\nOslo\nA\n")
    source, path = f'ES {{FROM ~"places.txt"; WORDS; {commands}}} : * ;;', tmp_path / "places.beryl"
    subjects = ["in New \t York", "0slo", "NewYork", "New  Yo  rk", "Os\u200blo", "A"]
    matched = list(filter(beryl.compile(source, path=path).match, subjects))
    assert len(matched) > 3
    assert found(engine, source, [*matched, "Bern"], path=path) == [{}] * len(matched) + [None]


def test_duckdb_extracts_the_fields_of_a_template():
    query = "select regexp_extract(?, ?, ['user', 'ip', 'port'])"
    line, pattern = (
        "Failed password for root from 203.0.113.9 port 4022",
        beryl.to_regex(LOGIN, flavor="re2", superset=True),
    )
    (fields,) = imported("duckdb").execute(query, [line, pattern]).fetchone()
    assert fields == {"user": "root", "ip": "203.0.113.9", "port": "4022"}


@pytest.mark.parametrize("engine", DATABASES)
def test_a_list_too_long_for_the_engine_is_coarsened(engine):
    rng = random.Random(1)
    words = ["".join(rng.choices("abcdefgh", k=60)) for _ in range(3_000)]
    source = f"ES {{IGNORE CASE;}} : ({' '.join(words)}) %word ;;"
    assert found(engine, source, [words[5], "xyz"]) == [{"word": words[5]}, None]


def test_postgres_is_spared_tests_that_it_would_multiply_out():
    source = embedded("(?:(?:(?!a)|(?<!b))c?){20}x")
    assert beryl.to_regex(source, flavor="postgres") is None
    assert found("postgres", source, ["ccx", "cc"]) == [{}, None]


def test_every_capture_keeps_a_group():
    assert found("re2", embedded("a(?=(?<next>b))"), ["ab"]) == [{}]
    assert "(?P<next>" in beryl.to_regex(embedded("a(?=(?<next>b))"), flavor="re2", superset=True)
    twice = "( EX : a %x ;; & EX : 1 ;; EX : b %x ;; & EX : 2 ;; ) & EX : ! ;;"
    assert found("polars", twice, ["a1!", "b2!"]) == [{"x": "a"}, {"x_2": "b"}]


@pytest.mark.parametrize("flavor", FLAVORS)
def test_an_exact_pattern_is_its_own_superset(flavor):
    source = 'ET : ~"port {port:int}" ;;'
    assert beryl.to_regex(source, flavor=flavor, superset=True) == beryl.to_regex(source, flavor=flavor) is not None


def test_a_rule_or_a_definition_is_taken_by_name():
    patterns = [beryl.to_regex(RULES, rule=name) for name in (7, "7", "pair", "both", None)]
    assert patterns == ["full", "full", "ab", None, None]
    with pytest.raises(ValueError, match="no rule or definition `disc`; did you mean `disk`"):
        beryl.to_regex(RULES, rule="disc")


@pytest.mark.parametrize("engine", DATABASES)
def test_a_formula_and_a_program_of_rules_have_supersets(engine):
    subjects = ["full\ndisk 1\nx", "disk 1", "other"]
    assert found(engine, RULES, subjects[::2], rule="both") == [{}, None]
    assert found(engine, RULES, subjects, rule="quiet")[1:] == [{}, {}]
    assert found(engine, RULES, subjects) == [{}, {}, None]
