"""A part whose scripts nothing else can sway is searched for once, and one that something can sway is not."""

import random

import forcing
import pytest

import beryl_transpile as beryl
from support.backends import built

ROOM = 'ET : ~"{used:int} of {quota:int}" : || if #used <= #quota then reject; ||;;'
OFFSET_ROOM = ROOM.replace("ET", "ET {OFFSET 0}")
LINES = "3 of 10 seats, 4 of 10 GB of Storge\n" * 200
UNORDERED = {
    "headline": f"ES {{FUZZY 1; IGNORE CASE;}} : (memory storage) ;; {ROOM}",
    "three members": f"EX : GB ;; EX : seats : || #n := 1 ||;; {ROOM}",
    "the same name": f"EX : GB %used ;; {ROOM}",
    "a bare field": 'EX : GB ;; ET : ~"{what}, {n:int}" : || if #n < #least then reject; ||;;',
    "a function": "EX : GB : || fn big(n) { result = n > 99 } ||;; ET : {n:int} : || if not big(#n) then reject; ||;;",
    "the host's function": "EX : GB ;; ET : {n:int} : || if not is_big(#n) then reject; ||;;",
    "a loop": "EX : GB ;; EC : !d %d : || s = 0; for i in [1, 2] { s += i } if s < 9 then reject; ||;;",
    "a definition": f"DEFINE room {{ {ROOM} }} EX : GB ;; EM : room ;;",
    "a regex": 'EX : GB ;; EQ {INTERPRET PCRE} : ~"(?<n>[0-9]+) of" : || if length(#n) < 9 then reject; ||;;',
    "tight": f"EX : GB ;; & {{ EX : seats ;; {ROOM} }}",
    "tight, with a bare field": 'EX : GB ;; & { EX : seats ;; ET : ~"{what}, {n:int}" : || reject; ||;; }',
    "later in a chain": f"EX : GB ;; & {OFFSET_ROOM}",
}
OPTIONS = {"variables": {"least": 99}, "functions": {"is_big": lambda n: n > 99}}


@pytest.fixture
def few_steps(monkeypatch):
    monkeypatch.setattr("beryl_runtime.budget.BASE_STEPS", 0)
    monkeypatch.setattr("beryl_runtime.budget.STEPS_PER_CHARACTER", 25)


@pytest.mark.parametrize("kind", UNORDERED)
def test_a_member_without_a_solution_is_searched_for_once(kind, few_steps):
    assert not beryl.compile(UNORDERED[kind]).match(LINES, **OPTIONS)


def test_and_once_for_all_the_matches(few_steps):
    assert beryl.compile(f"(( EX : GB ;; {ROOM} ))").count(LINES) == 200


SETTERS = [
    *("", "%x", ": || #x := #t ||", ": || #box[0] := #t ||", ": || array_fill(#box, #t) ||", ": || put(#t) ||"),
    *(": || push #t ns; ||", ": || keep(#t) ||", ": || #result := #t ||", ": || if #t == 'a' then reject; ||"),
]
READ = ["#x", "#box[0]", "#same[0]", "got()", "pull ns t", "kept()", "#result", "'a'", "#u", "#f()"]
PRELUDE = """EY : NULL : || fn put(v) { #x := v } fn got() { result = #x }
    #same := #box; #f := fn() { result = #x } ||;;"""
SHAPES = [
    *("{{ {0} {1} }}", "{{ {0} EC : !c ;; {1} }}", "{{ {1} {0} {1} }}", "{0} & {2}", "{0} & {2} & EC : !END ;;"),
    *("EC : !c ;; & {{ {0} {1} }}", "(( {0} {1} ))", "{0} & ER : {{{{ REPEAT 0 }}}} {{{{ {2} }}}} ;;"),
]


@pytest.mark.parametrize("memoizing", [False, True])
@pytest.mark.parametrize("setter", SETTERS)
def test_no_result_changes(setter, memoizing, monkeypatch):
    for name, value in forcing.MEMO.items() if memoizing else ():
        monkeypatch.setattr(name, value)
    rng = random.Random(f"{setter}{memoizing}")
    for read in READ:
        tail = f": (a b ab c) %u : || v = {read}; if v {rng.choice(['==', '!='])} #u then reject; ||;;"
        parts = f"ES : (a b c) %t {setter} ;;", f"ES {tail}", f"ES {{OFFSET 0}} {tail}"
        source = f"{PRELUDE} & {rng.choice(SHAPES).format(*parts)}"
        matchers = built(source, "auto"), built(source, "combinators")
        for subject in ("".join(rng.choices("abc.", k=rng.randint(2, 9))) for _ in range(8)):
            assert answers(matchers[0], subject) == answers(matchers[1], subject), (source, subject)


@pytest.mark.parametrize("field", ["{n:int|-}", "{n:int?}-", "{?{n:int}?}-", "{n|-};"])
def test_a_field_that_may_stay_unset_lets_an_earlier_value_through(field):
    source = f'EC : !c %n ;; ET : ~"={field}" : || if #n != "b" then reject; ||;;'
    assert beryl.compile(source).parse("a b =-;") == {"n": "b"}


@pytest.mark.parametrize("shape", ["EC : !c ;; & {{ EC : !s ;; ET {} }}", "EC : !c ;; & ET {{OFFSET 0}} {}"])
def test_a_bare_field_can_still_start_at_each_origin(shape):
    source, rng = shape.format(': ~"{w}," : || if length(#w) != 2 then reject; ||;;'), random.Random(2)
    matchers = built(source, "auto"), built(source, "combinators")
    for subject in ("".join(rng.choices("aab,.\n", k=14)) for _ in range(150)):
        assert matchers[0].findall(subject) == matchers[1].findall(subject), subject


def answers(matcher, subject):
    kept = ["c"]
    options = {
        "variables": {"x": "c", "box": ["c"], "result": "c"},
        "namespaces": {"ns": {"t": "c"}},
        "functions": {"keep": kept.append, "kept": lambda: kept[-1]},
    }
    return [(found.span, found.get("t"), found.get("u")) for found in matcher.finditer(subject, **options)]
