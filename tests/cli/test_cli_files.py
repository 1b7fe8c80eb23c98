"""Programs, table files and subjects as people save them, through `beryl-transpile` and `python matcher.py`."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import beryl_transpile as beryl
from beryl_runtime.cli.command import run_command
from support.reviewing import ASCII_LOCALE, captured, command

PROGRAM = '// Größe\n1 : EC {IMPLEMENT ~"words.txt";} : !u %word ;;\n& 2 : EX : é ;;\n& 3 : EC : !END ;;\n'
TABLE = "caf\nprivé\nrésum\n"
SUBJECT = "un café\nrien\nle résumé\n"
FOUND = [(1, "caf"), (3, "résum")]

FORMS = {
    "UTF-8": lambda text: text.encode(),
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "no final line end": lambda text: text.rstrip("\n").encode(),
}


def save(form):
    for name, text in {"p.beryl": PROGRAM, "words.txt": TABLE, "in.txt": SUBJECT}.items():
        Path(name).write_bytes(form(text))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(FORMS["UTF-8"])


@pytest.fixture
def matcher(monkeypatch):
    """`python matcher.py`, in this process."""
    compiled = beryl.load("p.beryl")

    def run(*arguments, match=compiled.match):
        monkeypatch.setattr(sys, "argv", ["matcher.py", *arguments])
        return captured(lambda: run_command(match))

    return run


def found_in(output):
    return [(row["line"], row["variables"]["word"]) for row in map(json.loads, output.splitlines())]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_module_and_matches(form, matcher):
    expected = command("p.beryl", "--link")
    save(FORMS[form])
    assert command("p.beryl", "--link") == expected == (0, expected.out, "")
    assert matcher("in.txt") == (0, "un café\nle résumé\n", "")
    assert found_in(matcher("--json", "in.txt").out) == FOUND


def test_a_code_page_needs_the_encoding_option(matcher):
    expected = command("p.beryl", "--link")
    save(lambda text: text.encode("cp1252"))
    status, _, err = command("p.beryl")
    assert (status, "p.beryl:1:6" in err, "--encoding" in err) == (2, True, True)
    assert command("p.beryl", "--link", "--encoding", "cp1252") == expected
    assert "--encoding" in matcher("in.txt").err
    assert matcher("in.txt", "--encoding", "cp1252") == (0, "un café\nle résumé\n", "")


def test_a_table_file_in_a_code_page_is_an_error_that_names_the_option():
    Path("words.txt").write_bytes(TABLE.encode("cp1252"))
    status, _, err = command("p.beryl")
    assert (status, "E209" in err, "--encoding" in err) == (1, True, True)


def test_a_stray_byte_does_not_stop_the_scan(matcher):
    Path("in.txt").write_bytes(SUBJECT.encode().replace(b"rien", b"ri\xffen"))
    status, out, err = matcher("--json", "in.txt")
    assert (status, found_in(out), err.count("warning")) == (0, FOUND, 1)


def test_the_matcher_exits_as_grep_does(matcher):
    Path("none.txt").write_text("nothing\n")
    assert matcher("none.txt") == (1, "", "")
    status, out, err = matcher("missing.txt", "in.txt")
    assert (status, out) == (2, "in.txt:un café\nin.txt:le résumé\n")
    assert err.startswith("missing.txt: No such file")


def test_the_matcher_reports_a_run_time_error_and_goes_on(matcher):
    status, out, err = matcher("in.txt", match=beryl.compile("( 1 : EX : é ;; 2 : EX : #unset ;; )").match)
    assert (status, out) == (2, "un café\nle résumé\n")
    assert err.startswith("in.txt:2: line 1: ")


def test_a_real_module_reads_standard_input_in_an_ascii_locale():
    assert command("p.beryl", "-o", "matcher.py").status == 0
    environment = os.environ | ASCII_LOCALE
    finished = subprocess.run(
        [sys.executable, "matcher.py"], input=SUBJECT.encode("utf-16"), env=environment, capture_output=True
    )
    assert (finished.returncode, finished.stdout.decode(), finished.stderr) == (0, "un café\nle résumé\n", b"")


def test_the_matcher_refuses_an_archive(matcher):
    Path("in.gz").write_bytes(gzip.compress(SUBJECT.encode()))
    assert matcher("in.gz") == (2, "", "in.gz: this is gzip data; unpack it first\n")


def test_the_matcher_names_what_json_cannot_hold(matcher):
    program = "( EX : é ;; EX : rien : || #m := [1: 'a']; #m['1'] := 'b' ||;; )"
    status, out, err = matcher("--json", "in.txt", match=beryl.compile(program).match)
    assert (status, len(out.splitlines())) == (2, 2)
    assert err == 'in.txt:2: two keys of a map would both be "1" in JSON\n'
