"""The `beryl-transpile` command, in this process wherever a real one is not the point."""

import io
import json
import os
import runpy
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import beryl_transpile as beryl
from beryl_runtime import loading
from beryl_transpile.cli import console, transpile
from support.reviewing import ASCII_LOCALE, command

PROGRAM = "1 : EX : café %word ;;\n"
BROKEN = "1 : EX {OFSET 1;} : a ;;"
WARNED = '1 : EX : "a" ;;'
FUZZY = "1 : EX : id ;;\n& 2 : EQ {FUZZY 1;} : warning ;;"
LAUNCH = [sys.executable, "-c", "import sys, beryl_transpile.cli.transpile as t; sys.exit(t.main())"]

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.beryl").write_text(PROGRAM, "utf-8")


def test_a_file_standard_input_and_an_argument_give_the_librarys_module(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(PROGRAM.encode("utf-16"))))
    assert command("-") == command("-e", PROGRAM) == (0, beryl.transpile(PROGRAM), "")
    assert command("p.beryl") == (0, beryl.transpile(PROGRAM, path="p.beryl"), "")


@pytest.mark.parametrize("view", [["--pcre"], ["--regex", "js"], ["--check"], ["--explain", "--test", '-"7"']])
def test_a_template_is_its_program_in_every_view(view):
    _, out, err = command("-e", 'ET : ~"-""{n:int}""" ;;', *view)
    expected = (0, out.replace("<program>", "<template>"), err)
    assert command("-t", '-"{n:int}"', *view) == command('--template=-"{n:int}"', *view) == expected


def test_a_template_as_a_module_and_a_page():
    assert command("-t", "port {port:int}", "-o", "m.py") == (0, "", "")
    assert runpy.run_path("m.py")["match"]("on port 22")["port"] == 22
    assert command("-t", "port {port:int}", "--check", "-o", "m.py") == (0, "", "")
    assert command("-t", "port {port:int}", "--html", "page.html") == (0, "", "")
    assert "port" in Path("page.html").read_text("utf-8")


def test_an_error_points_into_the_template():
    status, _, err = command("-t", "port {port:itn}")
    assert (status, err.partition(" ")[0]) == (1, "<template>:1:12:")


def test_backend_and_link():
    expected = beryl.transpile(PROGRAM, path="p.beryl", backend="combinators", link=True)
    assert command("p.beryl", "--backend", "combinators", "--link").out == expected


def test_the_native_back_end_without_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "hyperscan", None)
    status, _, err = command("p.beryl", "--backend", "native", "-o", "m.py")
    assert status == 0 and "beryl-transpile[fast]" in err and err.endswith("pip install hyperscan\n")
    assert runpy.run_path("m.py")["match"]("un café")["word"] == "café"


def test_output_is_utf8_with_line_feeds_and_leaves_no_draft():
    assert command("p.beryl", "-o", "m.py") == (0, "", "")
    assert Path("m.py").read_bytes() == beryl.transpile(PROGRAM, path="p.beryl").encode()
    assert sorted(os.listdir()) == ["m.py", "p.beryl"]


@pytest.mark.parametrize("view", [[], ["--pcre"], ["--explain", "--json"]])
def test_an_error_in_the_program_leaves_the_old_file(view):
    Path("m.py").write_text("old")
    status, out, err = command("-e", BROKEN, "-o", "m.py", *view)
    assert (status, Path("m.py").read_text()) == (1, "old")
    assert "E201" in (out if "--json" in view else err)


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    Path("m.py").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert command("p.beryl", "-o", "m.py") == (2, "", "beryl-transpile: m.py: No space left on device\n")
    assert (Path("m.py").read_text(), sorted(os.listdir())) == ("old", ["m.py", "p.beryl"])


@posix_only
def test_output_follows_a_link_and_keeps_the_mode():
    Path("real.py").write_text("old")
    os.chmod("real.py", 0o750)
    os.symlink("real.py", "m.py")
    assert command("p.beryl", "-o", "m.py").status == 0
    assert Path("m.py").is_symlink()
    assert stat.S_IMODE(os.stat("real.py").st_mode) == 0o750
    assert "def match" in Path("real.py").read_text("utf-8")


@posix_only
def test_output_to_a_device_or_a_pipe():
    assert command("p.beryl", "--pcre", "-o", "/dev/stdout") == command("p.beryl", "--pcre")
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        assert command("-e", "1 : EX : a ;;", "--pcre", "-o", "pipe").status == 0
        assert reader.read() == b"a\n"
    assert Path("pipe").is_fifo()


@pytest.mark.parametrize("option", ["-o", "--html"])
def test_the_program_is_never_overwritten(option):
    status, _, err = command("p.beryl", option, "./p.beryl")
    assert (status, Path("p.beryl").read_text("utf-8")) == (2, PROGRAM)
    assert "the program itself" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name a program"),
        (["p.beryl", "-e", PROGRAM], "not both"),
        (["p.beryl", "-t", "{a}"], "a FILE or -t, not both"),
        (["--from", "pcre", "-t", "{a}"], "not a template"),
        (["p.beryl", "--pcre", "--explain"], "not allowed with"),
        (["p.beryl", "--test", "x"], "--test goes with"),
        (["p.beryl", "--layout"], "--layout goes with"),
        (["p.beryl", "--regex", "js", "--layout"], "no (?x) layout"),
        (["p.beryl", "--json"], "--json goes with"),
        (["p.beryl", "--regex", "perl"], "invalid choice"),
        (["p.beryl", "-o", ""], "is empty"),
        (["missing.beryl"], "missing.beryl: No such file"),
        (["."], "beryl-transpile: .: "),
        (["p.beryl", "-o", "no/folder.py"], "no/folder.py: No such file"),
        (["p.beryl", "-o", "."], "beryl-transpile: .: "),
        (["p.beryl", "--encoding", "klingon"], "unknown encoding"),
    ],
)
def test_usage_and_file_trouble_exit_2(arguments, message):
    status, out, err = command(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_help_and_version():
    engine = "compiled core" if loading.compiled_core() else "pure Python"
    assert command("--version") == (0, f"beryl-transpile {console.version()} ({engine})\n", "")
    assert "beryl-transpile rules.beryl -o matcher.py" in command("--help").out


def test_warnings_go_to_standard_error_and_do_not_fail():
    status, out, err = command("-e", WARNED, "--check")
    assert (status, out) == (0, "")
    assert "warning W207" in err
    assert command("-e", WARNED, "--pcre") == (0, '"a"\n', err)


@pytest.mark.parametrize(
    ("source", "status", "codes"), [(PROGRAM, 0, []), (WARNED, 0, ["W207"]), (BROKEN, 1, ["E201"])]
)
def test_check_as_json(source, status, codes):
    result = command("-e", source, "--check", "--json")
    report = json.loads(result.out)
    assert (result.status, result.err, report["ok"]) == (status, "", status == 0)
    assert [found["code"] for found in report["diagnostics"]] == codes


def test_check_finds_a_missing_or_stale_module_and_writes_nothing():
    def state(*more):
        result = command("p.beryl", "--check", "--json", "-o", "m.py", *more)
        return result.status, json.loads(result.out)["output"]["state"]

    assert state() == (1, "missing")
    assert not Path("m.py").exists()
    command("p.beryl", "-o", "m.py")
    Path("m.py").write_bytes(written := Path("m.py").read_bytes().replace(b"\n", b"\r\n"))
    assert state() == (0, "up to date")
    assert state("--link") == (1, "out of date")
    Path("p.beryl").write_text("1 : EX : tea ;;")
    assert "m.py is out of date" in command("p.beryl", "--check", "-o", "m.py").err
    assert Path("m.py").read_bytes() == written


@pytest.mark.parametrize("style", ["line-length = 60", "line-length = 200", "format.quote-style = 'single'"])
def test_check_sees_through_a_formatter_but_not_through_an_edit(style):
    Path("p.beryl").write_text('ET : ~"{client:ipv4} said ""{text}"" {size:int}" ;;')
    command("p.beryl", "-o", "m.py")
    written = Path("m.py").read_text("utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", "--isolated", "--config", style, "m.py"], check=True)
    formatted = Path("m.py").read_text("utf-8")
    assert formatted != written
    assert command("p.beryl", "--check", "-o", "m.py").status == 0
    for old, new in [("<client>", "<server>"), ("# Source:", "# From:"), ("def program(", "def program((")]:
        Path("m.py").write_text(formatted.replace(old, new), "utf-8")
        assert command("p.beryl", "--check", "-o", "m.py").status == 1


def test_patterns():
    source = "1 : ER {CONTIGUOUS;} : {{ REPEAT 1 3; }} {{ 1 : EC : !d ;; }} ;;"
    assert command("-e", source, "--pcre") == command("-e", source, "--regex", "RE2") == (0, "[0-9]{1,3}\n", "")
    assert "(?x)" in command("-e", source, "--pcre", "--layout").out
    assert json.loads(command("-e", source, "--regex", "js", "--json").out)["pattern"] == "[0-9]{1,3}"


def test_without_an_exact_pattern_the_obstacle_and_the_fragments_are_shown():
    status, out, err = command("-e", FUZZY, "--pcre")
    assert (status, out) == (3, "")
    assert "FUZZY" in err and "line 2" in err and "line 1 [1]: id" in err
    status, out, err = command("-e", FUZZY, "--pcre", "--json")
    report = json.loads(out)
    assert (status, err, report["pattern"], report["obstacle"]["line"]) == (3, "", None, 2)
    assert report["fragments"][0]["pattern"] == "id"


@pytest.mark.parametrize("kind", ["ipv4", "url"])
def test_a_refusal_cites_the_field_and_no_line_of_the_library(kind):
    template = f"a\nfrom {{x:{kind}}}"
    report = json.loads(command("-t", template, "--regex", "rust", "--json").out)
    assert [report["obstacle"][key] for key in ("file", "line", "column")] == ["<template>", 2, 6]
    assert {fragment["file"] for fragment in report["fragments"]} == {"<template>"}
    assert f"`{{x:{kind}}}`" in command("-t", template, "--regex", "rust").err


def test_a_superset_lists_what_it_relaxed():
    status, out, err = command("-e", FUZZY, "--regex", "re2", "--superset")
    assert (status, out.startswith("(?s)id"), err.startswith("<program>:2:"), "FUZZY\n" in err) == (0, True, True, True)
    (relaxed,) = json.loads(command("-e", FUZZY, "--regex", "re2", "--superset", "--json").out)["relaxed"]
    assert (relaxed["reason"], relaxed["line"]) == ("FUZZY", 2)
    assert command("-e", "EX : a ;;", "--pcre", "--superset") == (0, "a\n", "")
    assert "matches every text" in command("-e", "EX : #word ;;", "--regex", "re2", "--superset").err


def test_the_pattern_of_one_rule():
    source = "RULE one { EX : a ;; } RULE two { EX : b ;; }"
    assert command("-e", source, "--pcre", "--rule", "two") == (0, "b\n", "")
    assert "--rule NAME" in command("-e", source, "--pcre").err
    status, out, err = command("-e", source, "--pcre", "--rule", "twoo")
    assert (status, out, "did you mean `two`?" in err) == (2, "", True)


def test_from_a_regex_that_looks_like_an_option():
    expected = beryl.from_regex(r"-?\d+", dialect="pcre")
    Path("number.txt").write_text("-?\\d+\n")
    assert command("--from", "pcre", "-e", r"-?\d+") == command("--from", "PCRE", "number.txt") == (0, expected, "")
    assert json.loads(command("--from", "pcre", "number.txt", "--json").out)["program"] == expected
    status, out, err = command("--from", "pcre", "-e", "(a")
    assert (status, out, "E401" in err) == (1, "", True)


def test_test_texts_may_look_like_options():
    report = json.loads(command("p.beryl", "--explain", "--json", "--test", "-café", "--test=--", "--test", "").out)
    assert [(each["text"], each["status"]) for each in report["tests"]] == [("-café", True), ("--", False), ("", False)]


def test_colour_is_for_a_terminal_only(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert "\x1b[" not in command("p.beryl", "--explain").out
    assert "\x1b[" in command("p.beryl", "--explain", terminal=True).out
    command("p.beryl", "--explain", "-o", "explained.txt", terminal=True)
    assert "\x1b[" not in Path("explained.txt").read_text("utf-8")
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b[" not in command("p.beryl", "--explain", terminal=True).out


def test_control_c(monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(transpile, "analyse", interrupted)
    assert command("p.beryl") == (130, "", "")


def test_closed_streams(monkeypatch):
    for name in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    assert [transpile.main(["-e", WARNED, "--pcre"]), transpile.main(["-"])] == [0, 2]


@posix_only
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as closed:
        finished = subprocess.run([*LAUNCH, "p.beryl", "--pcre"], stdout=closed, stderr=subprocess.PIPE)
    assert (finished.returncode, finished.stderr) == (0, b"")


@posix_only
def test_arguments_and_output_survive_an_ascii_locale():
    arguments = [b"-e", PROGRAM.encode(), b"--explain", b"--test", "日 café".encode()]
    finished = subprocess.run([*LAUNCH, *arguments], env=os.environ | ASCII_LOCALE, capture_output=True, check=True)
    assert '2–6  "café"' in finished.stdout.decode()
