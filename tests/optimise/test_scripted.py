"""A script at a program's end, run on a regex's matches, does just what it does among the combinators."""

import random

import pytest

import beryl_transpile as beryl
from support import programs

DIGITS = "{{ REPEAT 1+; }} {{ 1 : EC : !d ;; }}"
ODD = "|| write(#n); push #n ns; if number(#n) % 2 == 0 then reject; ||"
SCRIPTS = ["write(#at); #size := length(#all)", "write(#at); if (#at + length(#all)) % 3 != 1 then reject"]


def kind_of(source):
    return "ScriptedProgram" if "ScriptedProgram" in beryl.transpile(source, link=True) else None


def answers(source, backend, text, **host):
    matcher, namespace = beryl.compile(source, backend=backend), {}
    host["namespaces"] = {"ns": namespace}
    matches = [matcher.match(text, **host), *matcher.finditer(text, **host)]
    return [(found.to_dict(), found.text, found.output) for found in matches], namespace


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        (f"1 : ER {{CONTIGUOUS; ATOMIC;}} : {DIGITS} %n : {ODD};;", "ScriptedProgram"),
        (f"1 : ER {{CONTIGUOUS;}} : {DIGITS} %n ;; & 2 : EX : x : {ODD};;", "ScriptedProgram"),
        (f"1 : ER {{CONTIGUOUS;}} : {DIGITS} %n : || #n := number(#n) + #base ||;;", "ScriptedProgram"),
        (f"1 : ER {{CONTIGUOUS;}} : {DIGITS} %n : {ODD};;", None),
        (f'1 : EV {{UNTIL ~" ";}} : * %k ;; & 2 : EC : !w ;; & 3 : ER : {DIGITS} %n _c : {ODD};;', None),
        (f"1 : ER {{CONTIGUOUS;}} : {DIGITS} ;; & 2 : ER : {DIGITS} %n : {ODD};;", None),
        (f"1 : ER {{CONTIGUOUS; SHORTEST;}} : {DIGITS} %n : {ODD};;", None),
        (f"1 : EX {{OFFSET 2;}} : 1 ;; & 2 : ER : {DIGITS} %n : {ODD};;", None),
        (
            f"1 : ER {{CONTIGUOUS;}} : {DIGITS} : || fn no() {{ reject }} no() ||;;",
            None,
        ),
        (f"1 : ER {{CONTIGUOUS;}} : {DIGITS} %n : {ODD};; & 2 : EX : x ;;", None),
        (f"DEFINE d {{ 1 : EC : !d %n : {ODD};; }} 1 : EM : d %n ;;", None),
    ],
)
@pytest.mark.parametrize("timeout", [None, 60])
def test_each_way(source, kind, timeout):
    text, host = "8 1234x 77x 20 5x " * 60, {"variables": {"base": 1}, "timeout": timeout}
    assert kind_of(source) == kind
    assert answers(source, "auto", text, **host) == answers(source, "combinators", text, **host)


@pytest.mark.parametrize("commands", ["", "ATOMIC;"])
def test_the_host_is_asked_once_about_each_solution(commands):
    source, asked = f"1 : ER {{CONTIGUOUS; {commands}}} : {DIGITS} %n : || if ask(#n) != 3 then reject ||;;", {}
    for backend in ("auto", "combinators"):
        calls = asked[backend] = []
        functions = {"ask": lambda n, calls=calls: calls.append(n) or len(calls)}
        assert beryl.compile(source, backend=backend).match("12 345", functions=functions)
    assert asked["auto"] == asked["combinators"] == (["12", "2", "345"] if commands else ["12", "1", "2"])


def test_rejecting_each_tail_of_a_long_run_ends_in_a_limit():
    with pytest.raises(beryl.LimitError):
        beryl.compile(f"1 : ER {{CONTIGUOUS; ATOMIC;}} : {DIGITS} : || reject ||;;").match("1" * 100_000, timeout=0.05)


@pytest.mark.filterwarnings("ignore")
def test_random_programs_that_end_in_a_run():
    kinds = []
    for seed in range(60):
        rng = random.Random(seed)
        before = "".join(
            rng.choices(["a", "b+", "[^1]*+", "(?:a|b1)", "a?", "(?>ab|a)", "(?=ab)", "(?<!1)", "(a)"], k=2)
        )
        pattern = before + rng.choice(["[ab1]+", "1++", "[12]{2}", "[12]{2,}", "(?<last>.{1,4})", "[1 ]*"])
        source = f'1 : EQ {{INTERPRET PCRE;}} : ~"{pattern}" %all @at : || {SCRIPTS[1]} ||;;'
        kinds.append(kind_of(source))
        text, backend = "".join(rng.choices("aabb1112 ", k=rng.choice([30, 1200]))), rng.choice(["auto", "native"])
        assert answers(source, backend, text) == answers(source, "combinators", text), (source, text)
    assert min(kinds.count("ScriptedProgram"), kinds.count(None)) > 5


@pytest.mark.filterwarnings("ignore")
def test_random_programs():
    kinds = []
    for seed in range(40):
        rng = random.Random(seed)
        definitions, body = programs.program(rng, regular=True).rpartition("\n")[::2]
        source = f"{definitions} DEFINE d {{ {body} }} 1 : EM : d %all @at : || {SCRIPTS[seed % 4 > 0]} ||;;"
        kinds.append(kind_of(source))
        text = "".join(programs.subject(rng) for _ in range(rng.choice([1, 1, 4])))
        assert answers(source, "auto", text) == answers(source, "combinators", text), (source, text)
    assert min(kinds.count("ScriptedProgram"), kinds.count(None)) > 3
