"""A template's optional parts, choices, placeholders and lists."""

import random

import pytest

import beryl_transpile as beryl
from support.checking import codes
from support.generators import optional_parts
from support.regex_engines import ENGINES

pytestmark = pytest.mark.filterwarnings("ignore::beryl_transpile.CompileWarning")


def cases(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        parts = optional_parts.random_parts(rng)
        subjects = [optional_parts.random_subject(rng, parts) for _ in range(12)]
        yield parts, f"ET : {optional_parts.written(parts)} ;;", subjects


@pytest.mark.parametrize(("backend", "seeds"), [("auto", range(60)), ("combinators", range(25)), ("dfa", range(15))])
def test_every_match_is_the_one_that_the_paths_give(backend, seeds):
    variables = 0
    for parts, program, subjects in cases(seeds):
        matcher = beryl.compile(program, backend=backend)
        for subject in [*subjects, "\n".join(subjects)]:
            wanted = list(optional_parts.every(parts, subject))
            assert [(each.span, each.variables) for each in matcher.finditer(subject)] == wanted, (program, subject)
            record = matcher.parse(subject)
            assert (record is None) == (not wanted), (program, subject)
            for _, first in wanted[:1]:
                assert {name: value for name, value in record.items() if value is not None} == first, (program, subject)
                variables += len(first)
    assert variables > 5 * len(seeds)


@pytest.mark.parametrize("engine", ENGINES)
def test_each_flavour_finds_the_same_span_and_fields(engine):
    flavor, run = ENGINES[engine]
    patterns = ((beryl.to_regex(case[1], flavor=flavor), case) for case in cases(range(300, 340)))
    printed = [(pattern, case) for pattern, case in patterns if pattern is not None]
    assert len(printed) >= (30 if flavor == "pcre2" else 3)
    for (pattern, (parts, _, subjects)), answers in zip(printed, run([(p, c[2]) for p, c in printed]), strict=True):
        for subject, got in zip(subjects, answers, strict=True):
            wanted = next(optional_parts.every(parts, subject), None)
            assert (got and got[0]) == (wanted and wanted[0]), (pattern, subject)
            assert not got or {name for name, text in got[1].items() if text is not None} == {*wanted[1]}, pattern


@pytest.mark.parametrize(
    ("program", "subject", "variables"),
    [
        ('ET : ~"{a}  {b}{? ?}  to" ;;', "x y to", {"a": "x", "b": "y"}),
        ('ET : ~"{{a?}} {n:int?}" ;;', "{a?} 1", {"n": 1}),
        ('ET : ~"{{{?{a}?}}}" ;;', "{x}", {"a": "x"}),
        (r"ET : {a}{?\?{b}\??} ;;", "x?y?", {"a": "x", "b": "y"}),
        ("ET : {a:(x|y ?)|'|?}...'} {b:int_...} ;;", "x|y 1_2", {"a": "x|y", "b": [1, 2]}),
        ("""ET : ~"{a:int|'|?}...'}!" ;;""", "|?}...!", {}),
        ("ET {IGNORE CASE} : {a|'n/a'} {b:int|'none'} {c|'n/a'} ;;", "N/A NONE n/ab", {"c": "n/ab"}),
        ("ET {IGNORE ACCENT} : <{a|'e'}><{b|'e'}> ;;", "<e\u0301><e\u0301e>", {"b": "e\u0301e"}),
        ("ET {REPEAT 1+} : {n:int|-}, ;;", "1,-,", {"n": 1}),
        ("ET : via {hops:ip, ...} ;;", "via ::1,  192.0.2.1, x", {"hops": ["::1", "192.0.2.1"]}),
        ("ET : {n:1..9....} ;;", "1.2.34", {"n": [1, 2]}),
        ("ET {IGNORE ADORNMENTS} : {n:int,...} ;;", "1，2", {"n": [1, 2]}),
        (
            "DEFINE tree { ( ET : <{inner:tree,...}> ;; EC : !d ;; ) } ET : ={outer:tree,...} ;;",
            "=<1,<2,3>>,4,<5,6",
            {"outer": ["<1,<2,3>>", "4"], "inner": ["1", "<2,3>"]},
        ),
        ("DEFINE json { EX : j ;; } ET : {a:json} {b:logfmt} ;;", "j k=1", {"a": "j", "b": {"k": "1"}}),
        ("ET : {n:int|-}{?,{m}?} : || x := [#n, m] ||;;", "-", {"x": [None, None]}),
        ("ET : {n:int|-} : || fn f(n) { result = [n, #n] } x := f(1) ||;;", "-", {"x": [1, None]}),
        (
            "ET : {n:int,...} {a:logfmt} : || x := n[1] + length(a.k) ||;;",
            "1,2 k=abc",
            {"n": [1, 2], "a": {"k": "abc"}, "x": 5},
        ),
    ],
)
@pytest.mark.parametrize("backend", ["auto", "combinators"])
def test_variables(program, subject, variables, backend):
    assert beryl.compile(program, backend=backend).match(subject).variables == variables


def test_every_kind_on_every_back_end(build):
    matcher = build('ET : ~"{a:datetime|%s} {b|-} {c:int,...} {d:url, ...} [{e:logfmt}]{? {f:json}?}" ;;')
    record = matcher.parse('0 - 1,2 http://a.b/,c [k="] "] [{}]')
    assert record.pop("a").isoformat() == "1970-01-01T00:00:00+00:00"
    assert record == {"b": None, "c": [1, 2], "d": ["http://a.b/,c"], "e": {"k": "] "}, "f": [{}]}


@pytest.mark.parametrize(
    "template",
    [
        "{at:%b %d %T} {host} {program}{?[{pid:int}]?}: {message}",
        '{ip:ip} {user|-} [{at:%d/%b/%Y:%T %z}] "{request}" {size:int|-}{? {agent:string}?}',
        "{?{at:datetime} ?}{?[{pid:int}] ?}{n:int}",
        "user {a?} via {hops:ip, ...} {names:string,...}",
        "{host:ipv4|hostname} [{context:logfmt}] {message}",
    ],
)
def test_a_common_template_is_one_regex_with_a_group_for_each_field(template):
    program = beryl.template(template).rules.main
    assert program.layout.direct.keys() == {*program.names}
    assert program.searcher.safe_length >= 250


def test_the_record_says_what_may_be_missing():
    module = beryl.transpile('ET : ~"{a:%F} {b:int|-} {c:float,...} {d:json}{? {e:datetime,...}?} {f:logfmt}" ;;')
    wanted = ["a: datetime", "b: int | None", "c: list[float]", "d: Any", "e: list[datetime] | None"]
    assert "\n    ".join([*wanted, "f: dict[str, str | bool]"]) in module


def test_a_module_embeds_only_the_kinds_that_it_uses():
    kinds = {"%F": "class TimeField", "datetime": "def datetime_field", "json": "class PJson"}
    kinds |= {"logfmt": "def logfmt_field", "int,...": "class ListField"}
    for kind, own in kinds.items():
        module = beryl.transpile(f"ET : {{a:{kind}}} ;;")
        assert [each for each in kinds.values() if each in module] == [own]


@pytest.mark.parametrize(
    ("template", "code"),
    [
        *((each, "E115") for each in ("{?a", "a{??}", "{?}", "a?}", "{a?:int}", "{?{a?}")),
        *((each, "E224") for each in ("{a}{?,?}{b:int}", "{a?}{b:int}", "{a:logfmt}{b:int?}")),
        *((each, "E226") for each in ("{a:int|none}", "{a:-|int}", "{a:int|}", "{a:int|'x}", "{a:date}")),
        *((each, "E261") for each in ("{a:int|float}", "{a:int|int,...}", "{a:json|logfmt}", "{a|word}")),
        *((each, "E263") for each in ("{a:1..9...}", "{a:rest,...}", "{a:logfmt,...}", "{a:,...}", "{a:(b)c...}")),
        ("{a} {?{a}?}", "E225"),
        ("{?" * 30 + "a" + "?}" * 30, "E120"),
        ("{a}" + "".join(f"{{?{letter}?}}" for letter in "bcdefghijklmnop") + "z", "E121"),
        ("{?a ?}{?b?}" * 30 + " z", "E121"),
    ],
    ids=lambda value: value[:30],
)
def test_an_error(template, code):
    assert codes(f'ET : ~"{template}" ;;') == [code]


@pytest.mark.parametrize(("command", "skipped"), [("DIGITSEPARATOR", ","), ("LOOKALIKES", "\u200b")])
@pytest.mark.parametrize(
    ("template", "paths"),
    [
        ("1{?2?}3", ["123", "13"]),
        ("1{?x?}{?2?}3", ["1x23", "1x3", "123", "13"]),
        ("{?1?}2{? 3?}", ["12 3", "12", "2 3", "2"]),
        ("{?1{:(x)}?}2{?3{?1?}?}", ["1{:(x)}231", "1{:(x)}23", "1{:(x)}2", "231", "23", "2"]),
    ],
)
def test_texts_that_meet_at_an_edge_skip_what_one_text_would(command, skipped, template, paths):
    def whole(text):
        return beryl.compile(f'ET {{IGNORE {command};}} : ~"{text}" ;;').fullmatch

    ours, plain, rng = whole(template), list(map(whole, paths)), random.Random(template)
    for _ in range(300):
        text = "".join(char + skipped * (rng.random() < 0.3) for char in rng.choice(paths).replace("{:(x)}", "x"))
        assert bool(ours(text)) == any(each(text) for each in plain), ascii(text)
