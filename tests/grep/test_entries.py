import random
import re
import select
import subprocess
import sys

import pytest

from support.grepping import COMMAND, ERROR, Trickle, cut_small, grep, save

OPENING = ["--entry-start", "EC {ANCHOR 0;} : !d ;;"]
LOG = "before\n1 fine\n2 error\n  at f\n  at g\n3 fine\n  error\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("flags", "out"),
    [
        ("-n", "3:2 error\n4:  at f\n5:  at g\n6:3 fine\n7:  error\n"),
        ("-c", "2\n"),
        ("-v", "before\n1 fine\n"),
        ("-on", "3:error\n7:error\n"),
        ("-om1 -A0", "error\n"),
        ("-m1 -nC1", "2-1 fine\n3:2 error\n4:  at f\n5:  at g\n6-3 fine\n7-  error\n"),
        ("--csv", "file,line,text\nlog,3,error\nlog,6,error\n"),
        ("--replace=X -m1", "2 X\n  at f\n  at g\n"),
    ],
)
def test_an_entry_is_one_subject(flags, out):
    assert grep("-e", ERROR, *OPENING, *flags.split(), save("log", LOG)) == (0, out, "")


def test_a_stack_trace_is_one_record():
    save("opening.beryl", OPENING[1])
    ran = grep(
        "-e", "EX : 2 ;; & EV {LONGEST;} : * %rest ;;", "--entry-start=opening.beryl", "--records", save("log", LOG)
    )
    assert ran.records == [{"rest": " error\n  at f\n  at g"}]


def test_an_error_in_the_opening_program_names_its_line():
    opening = "EC : !d %n : || x := 1 div number(#n) ||;;"
    code, out, err = grep("-e", ERROR, "--entry-start", opening, stdin=b"1\n0 error\n")
    assert (code, out, ":2: --entry-start: " in err) == (2, "1\n0 error\n", True)


@pytest.mark.parametrize("seed", range(40))
def test_it_never_matters_where_a_file_is_cut(seed, monkeypatch):
    rng = random.Random(seed)
    cut_small(monkeypatch, rng.choice([1, 25, 10_000]))
    lines = rng.choices(["1 é", "2 error", " error", " at f", ""], [2, 1, 1, 5, 1], k=60)
    text, longest = "\n".join(lines), rng.choice([12, 30, 999])
    entries = re.split(r"\n(?=\d)", text)
    numbers = [1 + sum(entry.count("\n") + 1 for entry in entries[:index]) for index in range(len(entries))]
    data = f"{text}\n".replace("\n", rng.choice(["\n", "\r\n", "\r"])).encode(rng.choice(["utf-8-sig", "utf-16"]))
    arguments = ["-e", ERROR, *OPENING, f"--max-entry-size={longest}", f"--jobs={1 + (seed % 8 == 0)}"]
    for ran in (grep(*arguments, save("log", data)), grep(*arguments, stdin=Trickle(data, rng.choice([5, 60])))):
        assert ran.out == "".join(f"{entry}\n" for entry in entries if "error" in entry and len(entry) <= longest)
        too_long = [str(number) for number, entry in zip(numbers, entries, strict=True) if len(entry) > longest]
        assert re.findall(r":(\d+): this entry is longer than the limit", ran.err) == too_long
        assert (ran.code == 2) == bool(too_long)


def test_a_template_opens_an_entry_only_at_the_start_of_a_line():
    ran = grep("-t", "error", "--entry-template", "{:int} ", stdin=b"1 fine\n2 error\n  at 3 f\n4 fine\n")
    assert ran == (0, "2 error\n  at 3 f\n", "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs `select` on a pipe")
def test_a_silent_pipe_gives_up_its_last_entry():
    command = [*COMMAND, "-n", "-t", "error", "--entry-template", "{:int} ", "--entry-timeout", "0.1"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(b"1 error\n  at f\n")
        assert select.select([process.stdout], [], [], 60)[0]
        assert process.stdout.read(100) == b"1:1 error\n2:  at f\n"
        assert process.communicate(b"  late error\n2 fine\n")[0] == b"3:  late error\n"


def test_a_last_bare_field_draws_a_warning():
    def warned(*program):
        return grep(*program, "--entry-template={:int}", stdin=b"1 a\n").err

    assert "<template 2>:1:9: warning W510" in warned("-t", "{a} {b:rest}", "-t", "{n:int} {text}", "-x")
    assert "write `{text:rest}`" in warned("-e", 'RULE a { ET : ~"{n:int}{? {text}?}" ;; }')
    assert warned("-t", "{a}.") == warned("-t", "a {}") == warned("-e", r"ET : {a} ;; & EX : \n ;;") == ""
