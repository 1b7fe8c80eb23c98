import csv
import io

import pytest

from support.grepping import DIVIDING, ERROR, RULES, USER, Terminal, grep, save

RED = "\x1b[01;31m{}\x1b[m".format


@pytest.fixture(autouse=True)
def logs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("a.log", "error user=ann error\nfine\nuser=bob user=cy\nan error")
    save("b.log", "fine\n")


@pytest.mark.parametrize(
    ("arguments", "code", "out"),
    [
        ("a.log", 0, "error user=ann error\nan error\n"),
        ("b.log", 1, ""),
        ("a.log -n b.log", 0, "a.log:1:error user=ann error\na.log:4:an error\n"),
        ("-vn a.log", 0, "2:fine\n3:user=bob user=cy\n"),
        ("-on a.log", 0, "1:error\n1:error\n4:error\n"),
        ("-c a.log b.log", 0, "a.log:2\nb.log:0\n"),
        ("-ch a.log b.log", 0, "2\n0\n"),
        ("-cvH b.log", 0, "b.log:1\n"),
        ("-co a.log", 0, "2\n"),
        ("-l a.log b.log", 0, "a.log\n"),
        ("-lv a.log b.log", 0, "a.log\nb.log\n"),
        ("-L a.log b.log", 0, "b.log\n"),
        ("-q a.log missing", 0, ""),
        ("-q b.log", 1, ""),
        ("-m1 a.log a.log", 0, "a.log:error user=ann error\n" * 2),
        ("-c -m1 a.log", 0, "1\n"),
        ("-m0 a.log", 1, ""),
        ("", 0, "piped error\n"),
        ("-c - b.log", 0, "(standard input):1\nb.log:0\n"),
        ("-c --color -- a.log", 0, "2\n"),
        ("-c --color a.log", 0, "2\n"),
    ],
)
@pytest.mark.parametrize("program", [ERROR, "1 : EQ {IGNORE CASE;} : ERROR ;;"])
def test_greps_habits(program, arguments, code, out):
    assert grep("-e", program, *arguments.split(), stdin=b"piped error\n") == (code, out, "")


def test_the_program_comes_from_a_file_or_standard_input():
    assert grep("-c", save("p.beryl", ERROR.encode("utf-16")), "a.log") == (0, "2\n", "")
    assert grep("-c", "-", "a.log", stdin=ERROR.encode()) == (0, "2\n", "")
    assert grep("-c", "p.beryl", "--", save("-v", "error")) == (0, "1\n", "")


def test_colour(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    coloured = f"an {RED('error')}\n"
    assert grep("-e", ERROR, stdin=b"an error", out=Terminal()).out == coloured
    assert grep("-e", ERROR, "--color=never", stdin=b"an error", out=Terminal()).out == "an error\n"
    monkeypatch.setenv("NO_COLOR", "1")
    assert grep("-e", ERROR, stdin=b"an error", out=Terminal()).out == "an error\n"
    assert grep("-e", ERROR, "--color", "always", stdin=b"an error").out == coloured
    colon = "\x1b[36m:\x1b[m"
    expected = f"\x1b[35mb.log\x1b[m{colon}\x1b[32m1\x1b[m{colon}fine\n"
    assert grep("-e", ERROR, "--color=always", "-vnH", "b.log").out == expected


def test_json():
    first, second = grep("-e", USER, "--json", "a.log").records
    results, variables = {"1": "user=", "2": "ann"}, {"user": "ann"}
    assert first == {
        "status": True,
        "span": [6, 14],
        "results": results,
        "variables": variables,
        "file": "a.log",
        "line": 1,
    }
    assert second["line"] == 3
    assert [row["variables"]["user"] for row in grep("-e", USER, "--json", "-o", "a.log").records] == [
        "ann",
        "bob",
        "cy",
    ]


def test_csv_columns():
    assert grep("-e", USER, "--csv", "a.log").out == "file,line,user\na.log,1,ann\na.log,3,bob\n"
    assert grep("-e", ERROR, "--csv", "b.log") == (1, "file,line,text\n", "")
    program = "1 : EX : f %z @line ;; & 2 : EX : i %a : || #list := [1, 'é']; #yes := true; || ;;"
    assert (
        grep("-e", program, "--csv", "b.log").out == 'file,line,%line,z,a,list,yes\nb.log,1,0,f,i,"[1, ""é""]",true\n'
    )


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-1+1", "@SUM(A1)", "\t=1", " =1", '=a,"b"', "＝1", "-2+3", "--a"])
def test_no_cell_is_a_formula(text):
    ran = grep("-e", "1 : EV {LONGEST;} : * %all ;;", "--csv", save("=name", f"{text}\n-12.5\n"))
    assert list(csv.reader(io.StringIO(ran.out)))[1:] == [["'=name", "1", f"'{text}"], ["'=name", "2", "-12.5"]]


@pytest.mark.parametrize(
    ("arguments", "out"),
    [
        ("-n", "1:error <ann> error\n3:<bob> <cy>\n"),
        ("-on", "1:<ann>\n3:<bob>\n3:<cy>\n"),
        ("--passthru", "error <ann> error\nfine\n<bob> <cy>\nan error"),
        ("-m1 --color=always", f"error {RED('<ann>')} error\n"),
    ],
)
def test_replace(arguments, out):
    assert grep("-e", USER, "--replace", "<$user>", "a.log", *arguments.split()) == (0, out, "")


@pytest.mark.parametrize(
    ("arguments", "out"),
    [
        ("-n a.log", "2:fine\n3:user=bob user=cy\n"),
        ("-on a.log", "2:ne\nuser\n"),
        ("--color=always a.log", f"fi{RED('ne')}\n{RED('user')}=bob user=cy\n"),
        ("-c a.log b.log", "a.log:1\nb.log:0\n"),
        ("-v a.log b.log", "b.log\n"),
        ("--csv a.log", 'file,line,text\na.log,2,"ne\nuser"\n'),
        ("--replace=X a.log", "error user=ann error\nfiX=bob user=cy\nan error"),
        ("--replace=X --passthru -h b.log a.log", "fine\nerror user=ann error\nfiX=bob user=cy\nan error"),
    ],
)
def test_whole(arguments, out):
    assert grep("-e", r"1 : EX : ne\nuser ;;", "--whole", *arguments.split()) == (0, out, "")


@pytest.mark.parametrize(
    ("arguments", "out"),
    [
        ("--rules mixed", "word\n27\nboth\n"),
        ("--rules b.log empty", "b.log:word\n"),
        ("--rules -c mixed empty", "mixed:3\nempty:0\n"),
        ("--rules -l mixed empty", "mixed\n"),
        ("--rules --json mixed", '{"rules": ["word", 27, "both"], "file": "mixed"}\n'),
        ("--rules --csv b.log", "file,rule\nb.log,word\n"),
        ("-n mixed", "1:ab\n3:12\n"),
        ("-vn mixed", "2: \n"),
        ("--csv mixed", "file,line,rule\nmixed,1,word\nmixed,3,27\n"),
        ("--whole mixed empty", "mixed\n"),
        ("--tokens -n mixed", "1:word\tab\n3:27\t12\n"),
        ("--tokens -c mixed", "2\n"),
        ("--tokens --json b.log", '{"rule": "word", "text": "fine", "span": [0, 4], "file": "b.log", "line": 1}\n'),
        ("--tokens --csv b.log", "file,line,rule,text\nb.log,1,word,fine\n"),
    ],
)
def test_rules_and_tokens(arguments, out):
    save("mixed", "ab\r\n \r\n12\r\n")
    save("empty", "")
    assert grep("-e", RULES, *arguments.split()) == (0, out, "")


def test_tokens_before_an_error_are_printed():
    code, out, err = grep("-e", RULES, "--tokens", save("c", "ab\n1?"), "b.log")
    assert (code, out) == (2, "c:word\tab\nc:27\t1\nb.log:word\tfine\n")
    assert err.startswith("beryl-grep: c: no rule matches at line 2, column 2")


def test_an_error_on_one_line_and_script_output():
    code, out, err = grep("-e", DIVIDING, save("n.log", "n=2\nn=0\nn=3 n=1\n"))
    assert (code, out) == (2, "n=2\nn=3 n=1\n")
    assert [line[:20] for line in err.splitlines()] == ["3", "beryl-grep: n.log:2:", "2"]
    assert grep("-e", DIVIDING, "-o", stdin=b"n=3 n=1") == (0, "n=3\nn=1\n", "2\n6\n")
    assert "not shown" in grep("-e", f"RULE r {{ {DIVIDING} }}", "b.log").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give a program"),
        (["-"], "standard input cannot be both"),
        (["missing.beryl"], "missing.beryl: No such file"),
        (["-e", "1 : EZ : a ;;"], "E104"),
        (["-e", ERROR, "-e", ERROR], "-e can be given once"),
        (["-e", ERROR, "--json", "--csv"], "--json cannot be combined with --csv"),
        (["-e", ERROR, "-ov"], "-o cannot be combined with -v"),
        (["-e", ERROR, "--replace=", "-c"], "--replace cannot be combined with -c"),
        (["-e", ERROR, "--whole", "-m0"], "--whole cannot be combined with -m"),
        (["-e", ERROR, "--cluster", ""], "needs the scheduler's address"),
        (["-e", ERROR, "--passthru"], "needs --replace"),
        (["-e", ERROR, "--jobs", "0"], "from 1 up"),
        (["-e", ERROR, "--encoding", "nonesuch"], "unknown encoding"),
        (["-e", ERROR, "--replace", "$nothing"], "never sets"),
        (["-e", ERROR, "--rules"], "no RULE"),
        (["-e", f"DEFINE d {{ {ERROR} }}"], "no instruction"),
        (["-e", f"HIDDEN RULE a {{ {ERROR} }} RULE b = NOT a;", "-o"], "-o needs a RULE with a body"),
        (["-e", ERROR, "--raw"], "--raw needs --csv"),
        (["-e", ERROR, "--json", "-C0"], "--json cannot be combined with -C"),
        (["-e", ERROR, "--entry-start", "missing.beryl"], "missing.beryl: No such file"),
        (["-e", ERROR, "--entry-start", "1 : EZ : a ;;"], "--entry-start:1:5: error E104"),
    ],
)
def test_refusals(arguments, message):
    code, out, err = grep(*arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_help_and_version():
    assert "examples:" in grep("--help").out
    code, out, _ = grep("--version")
    assert (code, out[:11]) == (0, "beryl-grep ")


def test_progress_is_for_terminals_and_is_erased(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("beryl_transpile.grep.output.progress.DELAY_SECONDS", 0)
    code, out, err = grep("-c", "-e", ERROR, "a.log", err=Terminal())
    assert (code, out) == (0, "2\n")
    assert err.endswith("a.log\r\x1b[K")
    assert grep("-c", "-e", ERROR, "a.log").err == ""
