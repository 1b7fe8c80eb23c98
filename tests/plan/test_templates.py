"""ET, against a reading of its rules that uses no regex, and against other engines."""

import random

import pytest

import beryl_transpile as beryl
from beryl_transpile.api import source_of
from beryl_transpile.fuse.whole_regex import searching_form
from beryl_transpile.optimise.capture_layout import capture_layout_of
from beryl_transpile.pipeline import analyse
from beryl_transpile.plan.variable_types import variable_types
from support import templates
from support.backends import BACKENDS, built
from support.checking import codes, diagnose
from support.regex_engines import ENGINES

pytestmark = pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")
each_backend = pytest.mark.parametrize("backend", BACKENDS)
SYSLOG = 'ET : ~"{month} {day:int} {time} {host} sshd[{pid:int}]: {message}" ;;'


def outcome(found):
    return (found.span, found.variables) if found else None


def cases(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        parts = templates.random_parts(rng)
        yield parts, templates.written(parts), [templates.random_subject(rng, parts) for _ in range(12)]


@pytest.mark.parametrize("backend", ["auto", "combinators"])
def test_every_match_is_the_one_that_the_rules_give(backend):
    matches = 0
    for parts, pattern, subjects in cases(range(100)):
        matcher = beryl.compile(f"1 : ET : {pattern} ;;", backend=backend)
        for subject in [*subjects, "\n".join(subjects * 2)]:
            wanted = list(templates.every(parts, subject)) if len(subject) < 1_500 else None
            assert wanted is None or list(map(outcome, matcher.finditer(subject))) == wanted, (parts, subject)
            found = matcher.match(subject)
            assert outcome(found) == templates.search(parts, subject), (parts, subject)
            assert found.results == ({1: found.text} if found else {})
            matches += bool(found)
    assert matches > 600


SETTINGS = {
    "ET {{OFFSET 2}} : {} ;;": lambda subject: {"origin": 2},
    "ET {{ANCHOR 1}} : {} ;;": lambda subject: {"origin": 1, "pinned": True},
    "ET {{FENCE 0; RANGE 9}} : {} ;;": lambda subject: {"limit": 9},
    "ET : {} : || if FALSE then reject; ||;;": lambda subject: {},
    "DEFINE d {{ ET : {} ;; }} EY : NULL ;; & EM : d ;;": lambda subject: {},
}


@pytest.mark.parametrize("setting", SETTINGS)
def test_in_a_window_a_definition_or_beside_a_script(setting):
    for parts, pattern, subjects in cases(range(200, 230)):
        matchers = [beryl.compile(setting.format(pattern), backend=backend) for backend in ("auto", "combinators")]
        for subject in subjects:
            wanted = templates.search(parts, subject, **SETTINGS[setting](subject))
            assert [outcome(matcher.match(subject)) for matcher in matchers] == [wanted] * 2, (parts, subject)


@pytest.mark.parametrize("engine", ENGINES)
def test_each_flavour_finds_the_same_span_and_texts(engine):
    flavor, run = ENGINES[engine]
    patterns = ((beryl.to_regex(f"ET : {case[1]} ;;", flavor=flavor), case) for case in cases(range(300, 360)))
    printed = [(pattern, case) for pattern, case in patterns if pattern is not None]
    assert len(printed) >= (5 if flavor in ("re2", "rust") else 60)  # these two have no lookaround
    for (pattern, (parts, _, subjects)), answers in zip(printed, run([(p, c[2]) for p, c in printed]), strict=True):
        texts = [part[0] for part in parts if isinstance(part, tuple) and part[0] and part[1] in (None, "rest")]
        for subject, got in zip(subjects, answers, strict=True):
            wanted = templates.search(parts, subject)
            assert (got and got[0]) == (wanted and wanted[0]), (pattern, subject)
            assert not got or all(got[1][name] == wanted[1][name] for name in texts), (pattern, subject)


@pytest.mark.parametrize(("low", "high"), [*templates.RANGES, (1, 999), (10, 99), (7, 7), (100, 1000), (109, 901)])
def test_a_range_goes_by_value(low, high):
    matcher = beryl.compile(f"ET : ={{n:{low}..{high}}} ;;")
    subject = " ".join(f"={value} ={value:+06}" for value in range(-40, 1200))
    assert [found["n"] for found in matcher.finditer(subject)] == sorted([*range(low, high + 1)] * 2)


@each_backend
@pytest.mark.parametrize(
    ("program", "subject", "variables"),
    [
        ('ET : ~"from {ip:ipv4} port {port:1..65535}" ;;', "from 10.0.0.1 port 022", {"ip": "10.0.0.1", "port": 22}),
        ("DEFINE word { EC : !C %first ;; } ET : {w:word} ;;", "a Bc", {"w": "B", "first": "B"}),
        ("ET {IGNORE CASE} : {verb:(get put)} {x} end ;;", "PUT a b END", {"verb": "PUT", "x": "a b"}),
        ("ET {IGNORE ACCENT} : <{x}é> ;;", "<cafe\u0301>", {"x": "caf"}),
        ('ET : ~"""{x}"" {y:(a"" ~""b c"")}" ;;', '"q" b c', {"x": "q", "y": "b c"}),
        ("ET {REPEAT 1+} : {n:int}, _count ;;", "1,2,3,", {"n": 3, "count": 3}),
        ("( ET : a={x:int} ;; ET : b={x} ;; ) & EY : NULL ;;", "b=1", {"x": "1"}),
        ("ET : {größe:float} ;;", "2", {"größe": 2.0}),
    ],
)
def test_variables(program, subject, variables, backend):
    found = built(program, backend).match(subject).variables
    assert (found, {name: type(found[name]) for name in found}) == (
        variables,
        {n: type(v) for n, v in variables.items()},
    )


@pytest.mark.parametrize(
    ("inside", "value"),
    [
        (r"\n\r\t \\ \" \' \/", "\n\r\t \\ \" ' /"),
        (r"\u00e9\u00C9 \uD83D\ude00", "éÉ 😀"),
        (r"\\u00e9 \\\n", "\\u00e9 \\\n"),
        *((kept, kept) for kept in (r"C:\Users\x16\b\f\0", r"\U00e9 \u00e \user", r"\ud83d \ude00", r"\ud83d\Ude00")),
        (r"\ud83d\u0041", r"\ud83dA"),
    ],
)
def test_a_string_reads_only_the_escapes_that_it_knows(inside, value):
    assert built("ET : {s:string} ;;", "auto").parse(f'"{inside}"') == {"s": value}


@each_backend
@pytest.mark.parametrize(("kind", "text"), [("int", "9" * 5_000), ("hex", "f" * 5_000), ("float", "1e999")], ids=len)
@pytest.mark.parametrize("script", ["", "|| x = 1 ||"])
def test_a_field_too_large_to_convert_is_an_error_only_in_the_match(kind, text, script, backend):
    matcher = built(f"ET : <{{size:{kind}}} {script};; & EX : > ;;", backend)
    assert matcher.match(f"<{text} <{'0' * 5_000}1>")["size"] == 1
    with pytest.raises(Exception, match="field size is too large") as raised:
        matcher.match(f"<{text}>")["size"]
    assert type(raised.value).__name__ == "MatchError"


@pytest.mark.parametrize(
    ("pattern", "code", "culprit"),
    [
        ('~""""" {a}{b:int}"', "E224", "{a}"),
        ('~"{a} "" {a}"', "E225", "a"),
        ('~"""{a:itn}"', "E226", "itn"),
        ("{a:}", "E226", ""),
        ("x {a", "E115", "{"),
        ("{a:(b c)d}", "E115", "d"),
        ("{a b}", "E115", "a b"),
        ("{a:9..1}", "E212", "9..1"),
        ('~"""{a:(z - b)}"', "E212", "z - b"),
        ('~"{a:(b c}"', "E102", "("),
        (r"{a}\d", "E113", r"\d"),
        ('~""', "E110", '~""'),
    ],
)
def test_an_error_points_into_the_template(pattern, code, culprit):
    assert [(found.code, found.span.text) for found in diagnose(f"ET : {pattern} ;;")] == [(code, culprit)]


def test_a_field_lends_the_library_to_no_em():
    assert codes("ET : {a:ipv4} ;; & EM : ipv4 ;;") == ["E230"]


def test_left_recursion_through_a_field_is_refused():
    assert codes("DEFINE d { ET : {a:d}x ;; } EM : d ;;") == ["E232"]


def test_a_log_template_is_one_regex_of_direct_groups():
    layout = capture_layout_of(searching_form(analyse(source_of(SYSLOG, None)).lowered.main, running=True))
    assert layout.direct == {"month": "%", "day": "int", "time": "%", "host": "%", "pid": "int", "message": "%"}
    pattern = beryl.to_regex("ET : [{a}]{n:int} {b} ;;")
    assert pattern == r"\[(?<a>[^\n\r\]]*)\](?<n>[+\-]?[0-9]+)[\t ]+(?<b>[^\n\r]*)"


def test_the_type_of_each_variable():
    lowered = analyse(
        source_of(
            """ET : {a} {b:hex} {c:float} {d:string} @at ;; & ( ET : {e:int} %f ;; EX : x %e ;; )
            & EQ {INTERPRET PCRE; REPEAT 0 1} : ~"(?<g>.)(.)" _n ;; & ES {FUZZY 1} : (ab cd) $word ;;
            & EN : {{ FOLLOWED BY a; [$h] EY : NULL ;; }} $tested ;;""",
            None,
        )
    ).lowered
    types = variable_types(lowered.main, lowered.definitions, {})
    assert {name: type.annotation for name, type in types.items()} == {
        **dict.fromkeys(["a", "d", "word"], "str"),
        **dict.fromkeys(["b", "at", "n"], "int"),
        **dict.fromkeys(["f", "g", "1", "2"], "str | None"),
        **{"c": "float", "e": "int | str", "h": "bool", "tested": "list[bool]"},
    }
