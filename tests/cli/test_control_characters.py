"""Nothing in a file's name, an argument or a script's text steers the terminal through standard error."""

import gzip
import subprocess
import sys

import pytest

import beryl_transpile as beryl
from support.grepping import Terminal, grep, save
from support.reviewing import command

RAW, SPELT = "a\x1b]0;t\x07\x9b\r\n\x7fé", r"a\x1b]0;t\x07\x9b\x0d\x0a\x7fé"
THROWING = '1 : EV {UNTIL ~";";} : * %text : || throw #text; || ;;'
WRITING = THROWING.replace("throw #text", "writeln(#text)")
LINE = "a\x1b[8m\x07\t\x9b;\n"
FILES = {"missing": None, "bad bytes": b"\xff\n", "zip": b"PK\x03\x04", "cut": gzip.compress(b"x")[:12], "throw": b"x;"}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def from_grep(*arguments):
    return grep("-e", THROWING, *arguments).err


def from_module(*arguments):
    script = save("matcher.py", beryl.transpile(THROWING))
    return subprocess.run([sys.executable, "-Xutf8", script, *arguments], capture_output=True).stderr.decode()


each_command = pytest.mark.parametrize("said", [from_grep, from_module])


@each_command
@pytest.mark.parametrize("kind", FILES)
def test_the_name_of_a_subject(said, kind):
    if FILES[kind]:
        save(RAW, FILES[kind])
    message = said(RAW)
    assert SPELT in message
    assert all(SPELT in line and line.isprintable() for line in message.split("\n")[:-1])


@each_command
def test_what_a_script_throws(said):
    assert r"a\x1b[8m\x07\x09\x9b" in said(save("log", LINE))


@pytest.mark.parametrize("said", [from_grep, from_module, lambda option: command("p.beryl", option).err])
@pytest.mark.parametrize("start", ["--z", "--="])
def test_a_name_that_is_taken_for_an_option(said, start):
    message = said(start + RAW)
    assert SPELT in message
    assert message.replace("\n", "").isprintable()


def test_the_name_of_a_program():
    assert grep(RAW).err == f"beryl-grep: {SPELT}: No such file or directory\n"
    save(RAW, "1 : nonsense")
    for message in (grep(RAW).err, command(RAW).err):
        assert message.startswith("a\ufffd]0;t" + "\ufffd" * 5 + "é:1:")


@pytest.mark.parametrize("flags", [[], ["-a"], ["-j2"]])
def test_what_a_script_writes_is_raw_only_off_a_terminal(flags, monkeypatch):
    monkeypatch.setenv("TERM", "dumb")  # no line of progress
    arguments = ["-e", WRITING, save("log", LINE), *flags]
    assert grep(*arguments, err=Terminal()).err == "a\\x1b[8m\\x07\t\\x9b\n"
    assert grep(*arguments).err == LINE.replace(";", "")
