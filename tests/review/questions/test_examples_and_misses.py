"""`--examples`, `beryl-grep --why`, and the ranking of `--explain --test`."""

import json
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

import beryl_transpile as beryl
from beryl_transpile.review.questions.parts import Parts
from support.grepping import grep
from support.reviewing import command
from support.rule_writing import embedded, rules

LOGIN = "{at:%b %d %T} sshd[{pid:int}]: {user|-} from {ip:ip} port {port:1..65535}{? via {hops:ipv4, ...}?} {more:json}"
VERBS = {"a": "one", "b": "two", "c": "three", "d": "four", "e": "five", "f": "six"}
EVENTS = rules({name: f'ET : ~"{name} {verb} by {{user}} at {{n:int}}" ;;' for name, verb in VERBS.items()})
PROGRAMS = sorted((Path(__file__).parents[3] / "examples").glob("*.beryl"))


def test_examples_are_plausible_varied_and_repeatable():
    source = f'ET : ~"{LOGIN}" ;;'
    texts = beryl.examples(source, 20)
    records = list(map(beryl.template(LOGIN).parse, texts))
    assert len(set(texts)) == 20 and texts == beryl.examples(source, 20) != beryl.examples(source, 20, seed=1)
    assert {bool(each["hops"]) for each in records} == {each["user"] is None for each in records} == {True, False}
    assert all(re.match(r"192\.0\.2\.|198\.51\.100\.|203\.0\.113\.|2001:db8:", each["ip"]) for each in records)


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_every_text_that_is_printed_is_as_the_matcher_says(path):
    matcher = beryl.load(path, backend="combinators")
    for each in json.loads(command(str(path), "--examples", "2", "--json").out)["examples"]:
        program = matcher if each["rule"] is None else matcher.rules[each["rule"]]
        assert each["matches"] and all(map(program.match, each["matches"]))
        assert not any(program.match(miss["text"]) for miss in each["near_misses"])


@pytest.mark.parametrize(
    "source",
    [
        embedded(r"^(?=.*\d)(?=.*[A-Z])(?=.*#)\S{12}$"),
        embedded(r"(?<=id=)(\w+)-\1(?=;)"),
        embedded(r"^(?=.{30}$)(?=.*xyzzy$)(?=plugh)"),
        "EC {REPEAT 1+;} : !d %n : || if #n != '90210' then reject; ||;;",
        "DEFINE list { EX : ( ;; & ER : {{ REPEAT 0+; }} {{ EM : list ;; }} ;; & EX : ) ;; } EM : list ;;",
        "EC {REPEAT 16; WORDS; NEAR (card visa) WITHIN 2 WORDS;} : !d ;;",
    ],
)
def test_an_example_is_found_of_a_program_that_few_texts_match(source):
    texts = beryl.examples(source, 2)
    assert texts and all(map(beryl.compile(source).match, texts))


def test_there_are_no_more_examples_than_texts():
    assert sorted(beryl.examples("ES : (GET PUT) ;;")) == ["GET", "PUT"]
    assert beryl.examples(embedded("a++a")) == beryl.examples("EX : a ;;", 0) == []
    assert beryl.examples("EC {REPEAT 100000000;} : !d ;;") == []


def test_a_script_that_never_ends_is_soon_given_up(monkeypatch):
    tries = []

    def match(text):
        tries.append(text)
        raise beryl.LimitError("too many steps")

    monkeypatch.setattr(Parts, "_matcher", lambda *_: SimpleNamespace(match=match))
    assert beryl.examples("EC : !d ;;") == [] and len(tries) == 2


def test_examples_of_one_rule():
    source = "DEFINE d { EX : c ;; } RULE 7 { EX : a ;; } HIDDEN RULE b { EX : b ;; }"
    assert [beryl.examples(source, rule=name) for name in (None, 7, "7", "b", "d")] == [["a"]] * 3 + [["b"], ["c"]]
    assert command("-e", source, "--examples", "1", "--rule", "b").out.startswith("rule b matches\n  b\n")
    with pytest.raises(ValueError, match="no rule or definition `x`"):
        beryl.examples(source, rule="x")
    assert [command("-e", source, "--examples", *more).status for more in (["0"], ["1", "--rule", "x"])] == [2, 2]


def test_near_misses_fail_in_different_places_and_are_on_the_page(tmp_path):
    arguments = "-t", "<{n:1..12}> from {ip:ipv4};"
    (listed,) = json.loads(command(*arguments, "--examples", "4", "--json").out)["examples"]
    assert len({miss["fails"] for miss in listed["near_misses"]}) == 4
    pytest.importorskip("railroad")
    command(*arguments, "--html", str(tmp_path / "page.html"))
    page = (tmp_path / "page.html").read_text("utf-8")
    assert listed["matches"][0].replace("<", "&lt;").replace(">", "&gt;") in page and page.count('class="fault"') == 4


def test_why_groups_the_lines_that_miss():
    lines = b"sshd[1]: ok\nsshd[x]: no\nsshd[2] no\ncron\nsshd[3] no\nsshd[4]:no\n"
    code, out, err = grep("--why", "-t", "sshd[{pid:int}]: {}", stdin=lines)
    assert (code, err) == (0, "5 of 6 lines did not match\n")
    assert out.splitlines() == [
        '3 lines fail at "]: " after {pid:int}; first: line 3',
        "  sshd[2] no",
        "        ^^",
        '1 line fails at {pid:int} after "sshd["; first: line 2',
        "  sshd[x]: no",
        "       ^",
        '1 line fails at "sshd[", which is not found; first: line 4',
        "  cron",
        "  ^",
    ]


def test_why_looks_inside_a_bare_field_for_the_text_after_it():
    out = grep("--why", "-t", "for {user} from {ip}", stdin=b"for ann frm 192.0.2.7\x1b\n").out
    assert out.splitlines()[1:] == [r"  for ann frm 192.0.2.7\x{1B}", "         ^^^^"]


def test_why_names_what_an_option_asks_for():
    assert grep("--why", "-xt", "n={n:int}", stdin=b"n=1x\n").out.startswith("1 line fails at !END after {n:int};")
    assert "which matches, but not where" in grep("--why", "-wt", "n={n:int}", stdin=b"n=1x\n").out


def test_why_names_the_nearest_rule_and_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("1.log").write_text("a one by x at 1\n")
    Path("2.log").write_text("f six by x at 2\ne five by x at noon\n!\n")
    assert grep("--why", "-e", EVENTS, "1.log", "2.log").out.splitlines()[::3] == [
        '1 line fails at {n:int} after " at "; nearest rule: e; first: line 2 of 2.log',
        "1 line fails with no rule near; first: line 3 of 2.log",
    ]


def test_why_tells_of_entries_scripts_and_values_that_cannot_be_read():
    out = grep("--why", "--records", "-t", "{at:%F}", stdin=b"2031-02-30\n2031-02-03\n").out
    assert out.startswith("1 line fails with a run-time error; first: line 1\n") and "does not exist" in out
    assert "whose script rejects it" in grep("--why", "-e", "EC : !d : || reject; ||;;", stdin=b"1\n").out
    out = grep("--why", "--entry-template", "#", "-t", "# {n:int}", stdin=b"# 1\nx\n# y\nz\n").out
    assert out.startswith('1 entry fails at {n:int} after "# "; first: line 3\n  # y\\nz\n')
    assert grep("--why", "-c", "-t", "a").code == 2


def test_why_counts_the_lines_that_it_no_longer_traces(monkeypatch):
    monkeypatch.setattr("beryl_transpile.review.questions.why.MOST_TRACED", 2)
    out = grep("--why", "-t", "x", stdin=b"a\nb\nc\nd\ne\n").out
    assert out.startswith("2 lines fail at") and out.endswith("3 lines fail too, after the limit of 2 traces\n")


def test_explain_shows_only_the_nearest_of_many_rules():
    arguments = "-e", EVENTS, "--explain", "--test", "d four by x at noon"
    out = command(*arguments).out
    assert re.findall(r"(?m)^(?:rule \w|test .*)", out) == ["rule d", "test of rule d  no match, but nearest"]
    assert "--rule NAME shows any one" in out
    assert re.findall(r"(?m)^test .*", command(*arguments, "--rule", "b").out) == ["test of rule b  no match"]
    tests = json.loads(command(*arguments, "--json").out)["tests"]
    assert [(test["rule"], test["nearest"]) for test in tests] == [(name, name == "d") for name in "abcdef"]


def test_a_dictionary_can_be_traced(tmp_path):
    (tmp_path / "places.txt").write_text("Oslo\n")
    (tmp_path / "places.beryl").write_text('ES {FROM ~"places.txt";} : * ;;')
    assert "matches at 3–7" in command(str(tmp_path / "places.beryl"), "--explain", "--test", "in Oslo").out
