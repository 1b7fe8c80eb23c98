"""The commands with streams that are full or closed, names that are not text, and signals."""

import os
import signal
import subprocess
import sys

import pytest

import beryl_transpile as beryl
from support.grepping import COMMAND, ERROR, Terminal, grep, save

TRANSPILE = "import sys; from beryl_transpile.cli.transpile import main; sys.exit(main())"
SEARCHES = {"grep": [*COMMAND, "-he", ERROR], "module": [sys.executable, "matcher.py"]}
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    save("matcher.py", beryl.transpile(ERROR))
    save("log", "error\n")


def redirected(command, redirection):
    done = subprocess.run(["sh", "-c", f'"$@" {redirection}', "sh", *command], capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


@needs_full_device
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
@pytest.mark.parametrize("search", SEARCHES)
def test_lost_messages_change_nothing_else(search, redirection):
    save("stray", b"\xff\nerror\n")
    for arguments in (["missing", "log"], ["stray"], ["--nonsense"]):
        command = [*SEARCHES[search], *arguments]
        assert redirected(command, redirection) == redirected(command, "2>/dev/null")


@needs_full_device
def test_a_lost_warning_keeps_the_pattern():
    command = [sys.executable, "-c", TRANSPILE, "--pcre", "-e", "EX {IGNORE CASE;} : a ;;"]
    assert redirected(command, "2>/dev/full")[:2] == (0, redirected(command, "")[1])


@needs_full_device
@pytest.mark.parametrize("arguments", [["log", "log"], ["--help"]])
@pytest.mark.parametrize("search", SEARCHES)
def test_a_full_output_is_named_once(search, arguments):
    code, _, err = redirected([*SEARCHES[search], *arguments], ">/dev/full")
    assert (code, err.removeprefix("beryl-grep: ")) == (2, "standard output: No space left on device\n")


@pytest.mark.parametrize("search", SEARCHES)
def test_a_closed_output_keeps_the_status(search):
    assert redirected([*SEARCHES[search], "log"], ">&-") == (0, "", "")


@pytest.mark.skipif(sys.platform != "linux", reason="needs file names of any bytes")
def test_a_name_that_is_not_text():
    name = save(os.fsdecode(b"caf\xe9\x9b"), "error\n")
    assert grep("--csv", "-e", ERROR, name).out == "file,line,text\ncaf\\udce9\\udc9b,1,error\n"
    assert grep("--color=never", "-le", ERROR, name, out=Terminal()).data == b"caf\xe9\\x9b\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_temporary_file(name):
    save("programs/a.beryl", "EX:a;;")
    signalled = f"import os, signal; os.fsync = lambda file: os.kill(os.getpid(), signal.{name}); {TRANSPILE}"
    assert subprocess.run([sys.executable, "-c", signalled, "--format", "programs"]).returncode == -getattr(
        signal, name
    )
    assert os.listdir("programs") == ["a.beryl"]
    with open("programs/a.beryl") as file:
        assert file.read() == "EX : a ;;\n"


@pytest.mark.skipif(not hasattr(sys, "set_int_max_str_digits"), reason="needs a limit on digits")
@pytest.mark.parametrize(
    "program",
    [
        "ET : {n:int} ;;",
        *(f"ET : {{n:word}} : || x = {value} ||;;" for value in ("number(#n)", "string(10 ^ length(#n))")),
        f"ET : {{n:word}} : || x = {'7' * 700} ||;;",
    ],
    ids=["field", "number", "string", "literal"],
)
def test_a_lowered_limit_on_digits_is_an_error(program):
    usual = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        code, out, err = grep("--replace=$n", "-e", program, stdin=b"7" * 641 + b"\n1\n")
    finally:
        sys.set_int_max_str_digits(usual)
    assert (code, out, "digits" in err) == (2, "" if "777" in program else "1\n", True)
