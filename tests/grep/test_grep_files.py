import gzip
import io
import json
import lzma
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import beryl_transpile as beryl
from beryl_runtime.text.reading import read_lines
from support import programs
from support.grepping import COMMAND, ERROR, USER, cut_small, grep, save

TEXT = "error é\n\nfine \x0b\u2028 error\nlast error"
FOUND = "1:error é\n3:fine \x0b\u2028 error\n4:last error\n"
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
def test_every_form_gives_the_same(pack, encoding, line_end):
    for final in ("", "\n"):
        data = pack((TEXT + final).replace("\n", line_end).encode(encoding))
        assert grep("-ne", ERROR, save("log", data)) == grep("-ne", ERROR, stdin=data) == (0, FOUND, "")
    assert grep("-ce", ERROR, "log").out == "3\n"
    assert grep("--whole", "-oe", r"1 : EX : é\n\nf ;;", "log").out == "é\n\nf\n"


def test_a_legacy_code_page_is_read_with_one_warning(monkeypatch):
    cut_small(monkeypatch, 4)
    save("log", "error é\n".encode("cp1252") * 3)
    code, out, err = grep("-e", ERROR, "log")
    assert (code, out, err.count("--encoding")) == (0, "error \ufffd\n" * 3, 1)
    assert grep("-e", ERROR, "log", "--encoding", "cp1252") == (0, "error é\n" * 3, "")


def test_unreadable_operands_are_reported_and_passed_over():
    save("logs/a", "error")
    code, out, err = grep("-ce", ERROR, "missing", "logs", "logs/a")
    assert (code, out) == (2, "logs/a:1\n")
    assert [line.split(": ")[1] for line in err.splitlines()] == ["missing", "logs"]
    assert grep("-qe", ERROR, "missing", "logs/a").code == 0


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ("-r", "logs/.c.log logs/a/z.log logs/a.log logs/b[1].txt"),
        ("-r logs/a", "logs/a/z.log"),
        ("-r logs/a/loop/a", "logs/a/loop/a/z.log"),
        ("logs/*.log", "logs/a.log"),
        ("**/*.log", "logs/a/z.log logs/a.log"),
        ("logs/**", "logs/a/z.log logs/a.log logs/b[1].txt"),
        ("logs/b[1].txt", "logs/b[1].txt"),
    ],
)
def test_directories_and_globs(arguments, names):
    for name in ("b[1].txt", "a.log", "a/z.log", ".c.log"):
        save(f"logs/{name}", "error")
    os.symlink("..", "logs/a/loop")
    os.mkfifo("logs/fifo.log")
    assert grep("-le", ERROR, *arguments.split()) == (0, names.replace(" ", "\n") + "\n", "")


def test_names_are_shown_for_a_directory_but_not_for_one_file():
    save("logs/a", "error")
    assert grep("-re", ERROR, "logs").out == "logs/a:error\n"
    assert grep("-re", ERROR, "logs/a").out == "error\n"
    assert "*.gz: No such file" in grep("-e", ERROR, "*.gz").err


def test_the_wrong_end_of_a_pipe_is_an_error():
    out, into = os.pipe()
    with open(out, "rb"), open(into, "wb") as writer:
        ran = subprocess.run([*COMMAND, "-e", ERROR], stdin=writer, capture_output=True, text=True, timeout=60)
    assert (ran.returncode, ran.stderr) == (2, "beryl-grep: (standard input): Bad file descriptor\n")


def test_its_own_output_is_not_read():
    save("a", "error\n")
    with open("z", "w") as output:
        ran = subprocess.run([*COMMAND, "-re", ERROR], stdout=output, stderr=subprocess.PIPE, text=True)
    assert (ran.returncode, ran.stderr) == (2, "beryl-grep: z: input file is also the output\n")
    assert Path("z").read_text() == "a:error\n"


def test_an_ascii_locale_gives_what_the_generated_module_gives():
    program = "1 : EX : é %letter ;;"
    save("matcher.py", beryl.transpile(program))
    operands = ["--json", save("naïve", b"\xff \xc3\xa9\r\nb\r\xc3\xa9")]
    options = {
        "capture_output": True,
        "env": os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    }
    expected = subprocess.run([sys.executable, "matcher.py", *operands], **options).stdout
    assert subprocess.run([*COMMAND, "-e", program, *operands], **options).stdout == expected != b""
    assert subprocess.run([*COMMAND, "-Hoe", program, "naïve"], **options).stdout == "naïve:é\n".encode() * 2


@pytest.mark.parametrize("jobs", ["-j1", "-j2"])
def test_a_closed_pipe_ends_it_quietly(jobs):
    with subprocess.Popen([*COMMAND, jobs, "-e", USER, save("log", "user=a\n" * 100_000)], **PIPES) as process:
        assert process.stdout.readline() == b"user=a\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("jobs", ["-j1", "-j2"])
def test_a_line_is_answered_at_once_and_ctrl_c_is_quiet(jobs):
    with subprocess.Popen([*COMMAND, jobs, "-e", ERROR], start_new_session=True, **PIPES) as process:
        process.stdin.write(b"an error\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"an error\n"
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


LITERALS = ["a", "ab", "aa", "é", "a.b", r"a\nb", r"b\r", r"\x{FFFD}", r"\x{FEFF}a"]
SHAPES = [
    "1 : EX : {} ;;",
    "1 : EX : {} %found ;;",
    "1 : EX {{OFFSET 1;}} : {} ;;",
    "1 : EX {{ANCHOR 0;}} : {} ;;",
    "1 : EX : {} @at : || if #at = 1 then reject; || ;;",
    "1 : EX : {} ;; & 2 : EC : !END ;;",
    "1 : EQ {{IGNORE CASE;}} : {} ;;",
    "1 : ER : {{{{ REPEAT 0; }}}} {{{{ 1 : EX : {} ;; }}}} ;;",
]
BITS = [b"a", b"a", b"b", b"ab", b"A", b"1", b" ", b".", b"xyz", "é".encode(), "\ufeff".encode(), b"\xc3", b"\xa9"]


@pytest.mark.parametrize("seed", range(90))
def test_no_shortcut_changes_a_result(seed, monkeypatch):
    rng = random.Random(seed)
    program = rng.choice(SHAPES).format(rng.choice(LITERALS)) if seed % 3 else programs.program(rng)
    line_ends = rng.choice([[b"\n"], [b"\r\n"], [b"\r"], [b"\n", b"\r\n", b"\r"]])
    lines = (b"".join(rng.choices(BITS, k=rng.choice([0, 0, 1, 3, 8]))) + rng.choice(line_ends) for _ in range(60))
    data = b"".join(lines) + rng.choice([b"", b"ab"])
    cut_small(monkeypatch, rng.choice([1, 7, 50, 10_000]))
    oracle = beryl.compile(program, backend="combinators")
    numbered = list(enumerate(read_lines(io.BytesIO(data), "log", warn=str), 1))
    hits = [(number, line) for number, line in numbered if oracle.match(line)]

    def output(*options):
        return grep("-e", program, save("log", data), *options).out

    assert output("-c") == f"{len(hits)}\n"
    assert output("-cv") == f"{len(numbered) - len(hits)}\n"
    assert output("-cm5") == f"{min(5, len(hits))}\n"
    assert output("-n") == "".join(f"{number}:{line}\n" for number, line in hits)
    expected = [oracle.match(line).to_dict() | {"file": "log", "line": number} for number, line in hits[:3]]
    assert list(map(json.loads, output("--json", "-m3").splitlines())) == expected
