"""`--check` with its tests, and `--format`, on files and folders."""

import codecs
import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import beryl_transpile as beryl
from beryl_transpile.check.program import check_program
from beryl_transpile.check.tests import lines_without_tests
from beryl_transpile.cli.output import rewrite
from beryl_transpile.diagnostics import Source
from beryl_transpile.optimise.backends import BACKENDS
from support.reviewing import command

ROOT = Path(__file__).parents[2]
PROGRAM = """\
DEFINE pair { EX : a ;; & EX : b ;; }
RULE has_x { EX : x %x ;; }
HIDDEN RULE 7 { EX : y ;; & EX : #unset ;; }
HIDDEN RULE no_x = NOT has_x;
ET : ~"{user} from {ip:ipv4} port {port:int}" : || #ok := true; #one := 1; #half := 0.5; ||;;
"""
LOGIN = '~"ann from 192.0.2.7 port 22"'
FAILING = 'EX : a ;;\nTEST ~"b" MATCHES;\n'
UNTIDY, TIDY = "// é\nEX:a;;", "// é\nEX : a ;;\n"

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")


def report_of(*arguments):
    status, out, _ = command(*arguments, "--json")
    report = json.loads(out)
    assert report["ok"] == (status == 0)
    return report


@pytest.mark.parametrize("backend", BACKENDS)
def test_tests_that_pass(backend):
    tests = f"""
        TEST {LOGIN} GIVES {{ user = ~"ann"; port = +22; ok = TRUE; one = 1.0; half = 0.5; x = NULL; }}
        TEST ~"ann from" \\n ~"192.0.2.7 port 22" FAILS;
        TEST has_x ~"box" GIVES {{ x = ~"x"; }}
        TEST 7 ~"z" FAILS; TEST no_x ~"z" MATCHES;
        TEST pair ~"cab" MATCHES; TEST pair ~"a b" FAILS; TEST uuid ~"1" FAILS;"""
    assert report_of("-e", PROGRAM + tests, "--check", "--backend", backend)["tests"] == {"passed": 8, "failed": 0}


@pytest.mark.parametrize(
    ("test", "message", "help"),
    [
        (f'{LOGIN} GIVES {{ port = ~"22"; }}', 'wanted port = ~"22", found 22', "at 0–26"),
        (f"{LOGIN} GIVES {{ ok = 1; one = TRUE; }}", "wanted ok = 1, found TRUE; wanted one = TRUE, found 1", ""),
        (f"{LOGIN} GIVES {{ user = NULL; }}", 'wanted user = NULL, found ~"ann"', ""),
        (f"{LOGIN} GIVES {{ prot = 22; }}", "wanted prot = 22, found NULL", "did you mean `port`?"),
        (f"{LOGIN} FAILS;", "wanted no match, found a match", '"ann from 192.0.2.7 port 22"'),
        ('~"ann from 192.0.2.7 port x" MATCHES;', "found no match", 'position 24, before "x"; `{port:int}` (line 5)'),
        ('pair ~"cac" MATCHES;', "test of pair failed", "`EX : b` (line 1) does not match at position 2"),
        ('ipv4 ~"1.2.3" MATCHES;', "found no match", "in standard.beryl, "),
        ('no_x ~"x" MATCHES;', "found no match", "has_x holds"),
        ('7 ~"y" FAILS;', "found an error: line 3", ""),
    ],
)
def test_a_failure_says_what_was_wanted_and_found_and_how_far_it_got(test, message, help):
    report = report_of("-e", f"{PROGRAM}TEST {test}", "--check")
    failure = report["diagnostics"][-1]
    assert (report["ok"], failure["code"], failure["line"]) == (False, "E601", 6)
    assert message in failure["message"] and help in failure["help"]


def test_a_number_against_captured_text():
    (failure,) = report_of("-e", 'EC : !d %n ;; TEST ~"7" GIVES { n = 7; m = NULL; }', "--check")["diagnostics"]
    assert failure["help"] == 'the match is "7", at 0–1; `n` holds text, so write ~"7"'


def test_tests_between_the_links_of_the_main_chain():
    program = 'EX : a ;; TEST ~"secret ab" FAILS; & EX : b ;; & TEST ~"secret abc" MATCHES; EX : c ;;'
    assert report_of("-e", program, "--check")["tests"] == {"passed": 2, "failed": 0}
    assert command("-e", program, "--pcre").out == "abc\n"
    assert ["secret" in beryl.transpile(program, backend=backend) for backend in BACKENDS] == [False] * len(BACKENDS)


def test_a_test_does_not_end_as_an_instruction_does():
    (error,) = report_of("-e", 'EX : a ;; TEST ~"a" MATCHES;; & EX : b ;;', "--check")["diagnostics"]
    assert error["message"] == "a test ends in one `;`"


def test_without_a_main_program():
    assert command("-e", 'RULE a { EX : a ;; } TEST ~"a" MATCHES; TEST ~"b" FAILS;', "--check") == (0, "", "")
    assert "no main program" in command("-e", 'DEFINE a { EX : a ;; } TEST ~"b" FAILS;', "--check").err


def test_a_variable_listed_twice_is_an_error():
    assert "E204" in command("-e", 'EX : a %x ;; TEST ~"a" GIVES { x = 1; x = ~"a"; }', "--check").err


def test_an_included_files_tests_are_not_run():
    save(
        {"d.beryl": 'DEFINE d { EX : a ;; } TEST d ~"a" FAILS;', "t.beryl": 'INCLUDE ~"d.beryl"; TEST d ~"a" MATCHES;'}
    )
    assert (command("t.beryl", "--check").status, command("d.beryl", "--check").status) == (0, 1)


def test_a_file_that_only_gathers_definitions():
    save({"d.beryl": "DEFINE d { EX : a ;; }", "all.beryl": 'INCLUDE ~"d.beryl";', "r.beryl": "RULE r { EX : a ;; }"})
    assert command("--check", "--strict", ".") == (0, "", "")
    for nothing in ('INCLUDE ~"r.beryl";', "INCLUDE STANDARD;"):
        assert "E200" in command("-e", nothing, "--check").err


def test_tests_never_reach_the_module():
    tests = '\n// secret\nTEST uuid ~"secret" MATCHES;  // secret\nTEST ~"secret" GIVES { secret = 1; }\n'
    assert beryl.transpile(PROGRAM + tests) == beryl.transpile(PROGRAM)
    assert "secret" not in beryl.transpile(f"EX : a ;; {tests} EQ {{FUZZY 1;}} : word ;;")
    assert "secret" not in command("-e", f"EX : a ;; {tests} EX : b ;;", "--pcre", "--layout").out


def test_the_lines_without_tests():
    source = Source('// head\nTEST ~"a" FAILS;\nEX : a ;;TEST ~"\n" FAILS;EX : b ;; // b\n\n// c\nTEST ~"" FAILS;\n')
    assert lines_without_tests(source, check_program(source)[0].tests) == {
        1: "// head",
        3: "EX : a ;;",
        4: "EX : b ;; // b",
    }


def test_the_page_shows_the_tests():
    assert command("-e", FAILING + 'TEST ~"<a>" MATCHES;', "--html", "page.html").status == 0
    section = Path("page.html").read_text("utf-8").partition('<section id="tests">')[2].partition("</section>")[0]
    assert "wanted a match, found no match" in section
    assert ">passed<" in section and '&lt;<mark class="good">a</mark>&gt;' in section


def test_a_fresh_module_does_not_excuse_a_failed_test():
    assert command("-e", FAILING, "-o", "m.py") == (0, "", "")
    report = report_of("-e", FAILING, "--check", "-o", "m.py")
    assert (report["ok"], report["output"]["state"]) == (False, "up to date")


def test_what_we_ship_passes_its_tests():
    folders = [str(ROOT / "examples"), str(ROOT / "beryl_transpile")]
    report = report_of("--check", "--strict", *folders)
    assert report["diagnostics"] == []
    assert [file["file"] for file in report["files"] if not file.get("tests")] == []


def test_strict_fails_on_a_warning():
    assert [command("-e", 'EX : "a" ;;', "--check", *more).status for more in ([], ["--strict"])] == [0, 1]
    assert command("-e", "EX : a ;;", "--check", "--strict") == (0, "", "")


def test_a_folder_stands_for_the_programs_under_it():
    skipped = ["r/.git/a.beryl", "r/.#a.beryl", "r/env/a.beryl", "r/env/pyvenv.cfg", "r/notes.txt"]
    save({"r/b.beryl": FAILING, "r/deep/A.BERYL": TIDY, "-c.txt": TIDY, **dict.fromkeys(skipped, "?")})
    report = report_of("r", "--check", "./r/b.beryl", "./-c.txt")
    assert [(Path(file["file"]).name, file["ok"]) for file in report["files"]] == [
        ("b.beryl", False),
        ("A.BERYL", True),
        ("-c.txt", True),
    ]
    assert command("--check", "r", "--", "-c.txt").err.endswith("1 of 3 files failed; 0 tests passed, 1 failed\n")


def test_trouble_with_one_file_does_not_stop_the_others():
    save({"b.beryl": FAILING, "empty/notes.txt": ""})
    Path("latin.beryl").write_bytes(TIDY.encode("cp1252"))
    status, out, err = command("--check", "missing.beryl", "empty", "latin.beryl", "b.beryl")
    assert (status, out) == (2, "")
    for message in ("missing.beryl: No such file", "empty: no .beryl file", "latin.beryl:1:4", "b.beryl:2:1"):
        assert message in err


def test_a_problem_in_a_shared_file_is_shown_once():
    user = 'INCLUDE ~"../c.beryl"; EM : d ;;'
    save({"x/a.beryl": user, "x/b.beryl": user, "c.beryl": "DEFINE d { EX {OFSET 1;} : a ;; }"})
    report = report_of("--check", ".")
    assert (len(report["diagnostics"]), [file["ok"] for file in report["files"]]) == (1, [False] * 3)


@pytest.mark.parametrize(
    ("mark", "encoding", "line_end"),
    [
        (b"", "utf-8", "\r\n"),
        (b"", "utf-8", "\r"),
        (codecs.BOM_UTF8, "utf-8", "\n"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\n"),
        (b"", "utf-16-be", "\n"),
        (b"", "cp1252", "\r\n"),
    ],
)
def test_a_file_keeps_its_encoding_and_line_ends(mark, encoding, line_end):
    before, after = (mark + text.replace("\n", line_end).encode(encoding) for text in (UNTIDY, TIDY))
    (file := Path("p.beryl")).write_bytes(before)
    arguments = ["--format", "p.beryl", "--encoding", "cp1252"]
    assert (command(*arguments, "--check").status, file.read_bytes()) == (1, before)
    assert (command(*arguments), file.read_bytes()) == ((0, "", "formatted p.beryl\n"), after)
    inode = file.stat().st_ino
    assert command(*arguments, "--check") == command(*arguments) == (0, "", "")
    assert (file.stat().st_ino, os.listdir()) == (inode, ["p.beryl"])


def test_a_file_with_an_error_is_left_alone():
    files = {
        "a.beryl": "EX:a;",
        "b.beryl": "EM:unknown;;",
        "c.beryl": "EX:a:||if||;;",
        "d.beryl": 'EX:a;;TEST~""MATCHES;',
    }
    save(files)
    assert command("--format", ".").status == 1
    assert [name for name, text in files.items() if Path(name).read_text() != text] == ["d.beryl"]


@posix_only
def test_links_modes_and_read_only_files():
    save({"real.txt": UNTIDY, "locked.beryl": UNTIDY})
    os.chmod("real.txt", 0o640)
    os.chmod("locked.beryl", 0o444)
    os.symlink("real.txt", "p.beryl")
    status, _, err = command("--format", ".")
    assert (status, "locked.beryl: it is read-only" in err, Path("locked.beryl").read_text("utf-8")) == (
        2,
        True,
        UNTIDY,
    )
    assert (Path("p.beryl").is_symlink(), Path("real.txt").read_text("utf-8")) == (True, TIDY)
    assert stat.S_IMODE(os.stat("real.txt").st_mode) == 0o640


def test_a_failed_rewrite_loses_nothing(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    save({"p.beryl": UNTIDY})
    with pytest.raises(OSError, match="changed meanwhile"):
        rewrite("p.beryl", "EX:older;;", TIDY, None)
    monkeypatch.setattr(os, "fsync", full)
    assert command("--format", "p.beryl") == (2, "", "beryl-transpile: p.beryl: No space left on device\n")
    assert (Path("p.beryl").read_text("utf-8"), os.listdir()) == (UNTIDY, ["p.beryl"])


def test_formatting_without_rewriting():
    save({"p.beryl": UNTIDY})
    assert command("--format", "-e", UNTIDY) == command("--format", "p.beryl", "-o", "-") == (0, TIDY, "")
    assert Path("p.beryl").read_text("utf-8") == UNTIDY


def test_the_hooks_run_as_pre_commit_runs_them():
    save({"a.beryl": UNTIDY, "b.beryl": FAILING})
    lines = (ROOT / ".pre-commit-hooks.yaml").read_text().splitlines()
    entries = [line.split()[1:] for line in lines if line.startswith("  entry:")]
    programs = Path(sys.executable).parent
    statuses = [subprocess.run([programs / name, *rest, "a.beryl", "b.beryl"]).returncode for name, *rest in entries]
    assert (statuses, Path("a.beryl").read_text("utf-8")) == ([1, 0], TIDY)


def test_a_table_is_written_and_checked_as_a_module_is():
    rules = 'RULE word { EC {REPEAT 1+;} : !c ;; } TEST word ~"a" MATCHES;'
    assert command("-e", rules, "--dfa", "--check", "-o", "table.py").status == 1
    assert command("-e", rules, "--dfa", "-o", "table.py") == (0, "", "")
    assert "import regex" not in Path("table.py").read_text("utf-8")
    assert report_of("-e", rules, "--dfa", "--check", "-o", "table.py")["output"]["state"] == "up to date"
    assert "E510" in command("-e", "EX : a ;;", "--dfa").err
    assert "W503" in command("-e", "RULE a { EX : < ;; & EV {SHORTEST;} : * ;; & EX : > ;; }", "--dfa").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a", "b"], "only --check and --format take several"),
        (["a", "b", "--check", "-o", "m.py"], "and then no -o"),
        (["a", "--strict"], "--strict goes with --check"),
        (["a", "--check", "--pcre"], "not allowed with"),
        (["a", "--format", "--check", "-o", "b"], "writes nothing"),
        (["a", "--dfa", "--link"], "--dfa writes a table"),
    ],
)
def test_wrong_usage(arguments, message):
    status, _, err = command(*arguments)
    assert (status, message in err) == (2, True)
