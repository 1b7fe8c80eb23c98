"""`--diff` and `beryl.diff`."""

import json
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import beryl_transpile as beryl
from support.reviewing import command
from support.rule_writing import embedded, rules

ACCESS = '{client:ip} {user} [{time:clf_time}] ""{method} {path}"" {status:100..599} {size}'
SLOW = 'ET : ~"took {ms:int} ms" : || if #ms < 1000 then reject; ||;;'
NAME, KEYWORD = "RULE name { EC {REPEAT 1+;} : !c ;; }\n", "RULE keyword { ES : (if do) ;; }\n"


def template(text):
    return f'ET : ~"{text}" ;;'


@pytest.fixture
def diff(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(old, new, *options):
        Path("old.beryl").write_text(old)
        Path("new.beryl").write_text(new)
        return command("--diff", "old.beryl", "new.beryl", *options)

    return run


def test_a_narrowed_field_is_shown_with_where_the_text_now_fails(diff):
    status, out, _ = diff(template("port {port:int};"), template("port {port:1..65535};"))
    assert (status, out.splitlines()[:3]) == (
        1,
        [
            "program: matches fewer texts",
            '  only old  "port 0;"',
            '                  ^ the new one fails at {port:1..65535} after "port "',
        ],
    )


@pytest.mark.parametrize(
    ("was", "now"), [("100..599", "100..499"), ("{size}", "{size:int}"), ("{method}", "{method:(GET POST)}")]
)
def test_one_change_in_a_long_template_is_decided(was, now):
    found = beryl.diff(template(ACCESS), template(ACCESS.replace(was, now)))
    assert (found.decided, found.only_new) == (True, None) and found.only_old.isascii() and found.only_old.isprintable()


def test_programs_that_are_written_otherwise_but_do_the_same(diff):
    status, out, _ = diff("EC {REPEAT 2;} : !d %n ;;", embedded("(?<n>[0-9][0-9])"))
    assert status == 0 and out.startswith("program: matches the same texts\n  no span or field differs among ")


@pytest.mark.parametrize(
    ("old", "new", "text", "line"),
    [
        (embedded("a{1,40}"), embedded("a{1,41}"), "a" * 41, "at 0–40, and is"),
        (embedded("a|ab"), embedded("ab|a"), "ab", 'the match was "a" at 0–1, and is "ab" at 0–2'),
        (template("={n:int}"), template("={m:int}"), None, "and is not set"),
        (template("={n:int};"), template("={n:float};"), None, ".0"),
        (template("{at:%d/%m/%Y}"), template("{at:%m/%d/%Y}"), None, "at was"),
    ],
)
def test_a_span_or_a_field_that_differs(diff, old, new, text, line):
    changed = beryl.diff(old, new).changed
    was, now = beryl.compile(old).match(changed), beryl.compile(new).match(changed)
    assert was and now and text in (None, changed)
    status, out, _ = diff(old, new)
    assert status == 1 and line in out


def test_rules_are_compared_by_name(diff):
    old = rules({"kept": "EX : a ;;", "gone": "EX : b ;;", "grown": "EX : cd ;;", "shy": "EX : e ;;"})
    new = rules({"kept": "EX : a ;;", "grown": "ES : (cd x) ;;", "shy": "EX : e ;;", 7: "EX : f ;;"}, hidden=["shy"])
    found = beryl.diff(old, new)
    assert (found.added, found.removed, found.hidden, found.only_old) == ((7,), ("gone",), ("shy",), "b")
    assert (bool(found.rules["kept"]), found.rules["grown"].only_new) == (False, "x")
    status, out, _ = diff(old, new)
    assert status == 1 and "rule gone: removed\nrule 7: added\nrule shy: now HIDDEN\n2 rules unchanged\n" in out
    assert (diff(old, new, "--rule", "kept").status, beryl.diff(old, new, rule="grown").only_new) == (0, "x")
    assert diff(old, new, "--rule", "gone").err.startswith("beryl-transpile: new.beryl has no rule or definition")
    record = json.loads(diff(old, new, "--json").out)
    assert (record["added"], record["rules"][1]["only_new"], record["decided"]) == ([7], "x", True)


def test_the_order_of_rules_counts_only_where_they_overlap(diff):
    assert diff(NAME + KEYWORD, KEYWORD + NAME).out.startswith('rule keyword: now before rule name, and both match "')
    digit = "RULE digit { EC : !d ;; }\n"
    assert not beryl.diff(NAME + digit, digit + NAME)


def test_a_file_of_definitions_is_compared_by_those(diff):
    assert diff("DEFINE id { EX : a ;; }", "DEFINE id { ES : (a b) ;; }").out.startswith("definition id: matches more")


@pytest.mark.parametrize(
    ("new", "status"),
    [
        (f"// said otherwise\n\n  {SLOW}", 0),
        (SLOW.replace("1000", "1001"), 1),
        (SLOW.replace("#ms < 1000", "1000 > #ms"), 3),
        (SLOW.replace("then", "or #ms * 7 == 123456789123 * 7 + 7 then") + '\nTEST ~"took 123456789124 ms" FAILS;', 1),
    ],
)
def test_a_script_leaves_it_to_examples_and_tests(diff, new, status):
    finished = diff(SLOW, new)
    assert finished.status == status and ("because of a script" in finished.out) == bool(status)


def test_a_function_that_another_rule_declares_counts():
    old = "RULE a { EX : a : || fn keeps() = true ||;; } RULE b { EX : b : || if not keeps() { reject } ||;; }"
    assert beryl.diff(old, old.replace("true", "false")).rules["b"].only_old == "b"


def test_a_formula_over_scripts_is_decided_by_its_logic():
    bodies = f"RULE slow {{ {SLOW} }} RULE late {{ EX : late ;; }}"
    found = beryl.diff(bodies + "RULE f = NOT (slow OR late);", bodies + "RULE f = NOT slow AND NOT late;")
    assert found.decided and not found


def test_the_limit_of_states_is_named(diff, monkeypatch):
    monkeypatch.setattr("beryl_transpile.review.questions.differences.MAX_TABLE_STATES", 3)
    monkeypatch.setattr("beryl_transpile.optimise.table.inclusion._STATES_FOR_A_CHANGE", 3)
    status, out, _ = diff(embedded("x(?:ab)+y"), embedded("xa(?:ba)*by"))
    assert status == 3 and "undecided\n  because of the limit of 20,000 states" in out


def test_one_entry_of_a_large_fuzzy_dictionary(diff):
    rng = random.Random(0)
    entries = sorted({"".join(rng.choices("cdefghjklmopqstuvwxy", k=8)) for _ in range(3_000)})
    Path("old.txt").write_text("\n".join([*entries, "zanzibar"]))
    Path("new.txt").write_text("\n".join(entries))
    old, new = (f'ES {{FROM ~"{name}.txt"; WORDS; FUZZY 1;}} : * ;;' for name in ("old", "new"))
    status, out, _ = diff(old, new)
    assert status == 1 and len(set(out.splitlines()[1]) & set("zanzibar")) >= 5
    assert beryl.diff(Path("old.beryl"), Path("old.beryl")).decided


def test_trouble_is_never_taken_for_a_difference(diff):
    status, out, err = diff("EX : a ;;", "EX : a ;")
    assert (status, out) == (2, "") and "new.beryl:1:" in err
    assert command("--diff", "old.beryl").status == command("--diff", "old.beryl", "absent.beryl").status == 2
    assert (
        diff("EX : a ;;", "EX : b ;;", "-o", "new.beryl").status == 2 and Path("new.beryl").read_text() == "EX : b ;;"
    )


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_as_the_difftool_of_git(tmp_path):
    def git(*arguments):
        identity = "-c", "user.name=test", "-c", "user.email=test@example.org"
        return subprocess.run(["git", *identity, *arguments], cwd=tmp_path, capture_output=True, text=True, check=True)

    (folder := tmp_path / "rules").mkdir()
    (folder / "common.beryl").write_text("DEFINE id { EC : !d ;; }")
    (folder / "main.beryl").write_text('INCLUDE ~"common.beryl"; ET : ~"id={:id}" ;;')
    git("init"), git("add", "."), git("commit", "-m", "one")
    (folder / "main.beryl").write_text('INCLUDE ~"common.beryl"; ET : ~"id={:id};" ;;')
    (folder / "new.beryl").write_text("RULE fresh { EX : a ;; }")
    git("add", "."), git("commit", "-m", "two")
    tool = f"{Path(sys.executable).with_name('beryl-transpile')} --diff"
    out = git("difftool", "-y", "-x", tool, "HEAD~", "HEAD").stdout
    assert out.startswith('rules/main.beryl\nprogram: matches fewer texts\n  only old  "id=1"\n')
    assert out.endswith("rules/new.beryl\nrule fresh: added\n")
