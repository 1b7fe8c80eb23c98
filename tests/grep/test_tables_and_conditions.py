"""`--where`, `--fields`, `--count-by`, `--tsv`, `--parquet`, and several templates."""

import csv
import io
import os
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from datetime import datetime

import pyarrow.parquet as pq
import pytest

import beryl_transpile as beryl
from support.grepping import COMMAND, cut_small, grep, save

REQUEST = ["-t", "{path} {status:int}"]
LOG = "/a 200\nrestarted\n/b 503 /c 200\n/a 500\n/b 200\n/b 500\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("log", LOG)


@pytest.mark.parametrize(
    ("flags", "out"),
    [
        ("--where status>=500 -n", "3:/b 503 /c 200\n4:/a 500\n6:/b 500\n"),
        ("--where status>=500 --where path=='/b' -c", "2\n"),
        ("--where status>=500 -v", "/a 200\nrestarted\n/b 200\n"),
        ("--where status>=500 -m1 --records", '{"path": "/b", "status": 503}\n'),
        ("--fields status,line,path,file -m2", "status,line,path,file\n200,1,/a,log\n503,3,/b,log\n"),
        ("--fields text,line --records -m1", '{"text": "/a 200", "line": 1}\n'),
        ("--fields file --no-header -m1", "log\n"),
        ("--tsv -m1", "file\tline\tpath\tstatus\nlog\t1\t/a\t200\n"),
        ("--count-by status", "count,status\n2,200\n2,500\n1,503\n"),
        ("--count-by file,path --tsv --no-header --where status>200", "2\tlog\t/b\n1\tlog\t/a\n"),
        ("--count-by path --records", '{"count": 3, "path": "/b"}\n{"count": 2, "path": "/a"}\n'),
    ],
)
def test_what_is_printed(flags, out):
    assert grep(*REQUEST, *flags.split(), "log") == (0, out, "")


@pytest.mark.parametrize(
    ("flags", "out"),
    [("-o", "7\n8\n"), ("--replace=x", "1 x x\n"), ("--whole", "1 7 8\n"), ("--replace=x --passthru", "1 x x\n2\n")],
)
def test_where_each_match_is_shown_each_is_tested(flags, out):
    assert grep("-t", "{n:int}", "--where", "n > 5", *flags.split(), stdin=b"1 7 8\n2\n") == (0, out, "")


def test_several_templates_are_tried_in_turn():
    both = ["-t", "/b {status:int}", "-t", "/{name:word} ", "log"]
    assert grep(*both, "--csv", "-m2").out == "file,line,rule,status,name\nlog,1,2,,a\nlog,3,1,503,\n"
    assert grep(*both, "--count-by", "rule").out == "count,rule\n3,1\n2,2\n"
    assert grep(*both, "--where", "rule == 2", "--replace", "$rule:").out == "2:200\n/b 503 2:200\n2:500\n"
    assert grep(*both, "--where", "rule == 2", "-c").out == "2\n"
    assert "<template 2>:1:4" in grep("-t", "a", "-t", "{n:itn}").err


def test_where_tests_each_rule_that_a_line_meets():
    rules = "RULE a { ET : a{n:int} ;; } RULE b { ET : b{n:int} ;; }"
    assert grep("-e", rules, "--where", "n > 1", "--fields", "rule,n", stdin=b"a1 b2\na1\n").out == "rule,n\nb,2\n"


def test_items_of_a_field():
    program = "ET : {all} : || #v = json_parse(#all) ||;;"
    ran = grep("-e", program, "--fields", "v.a.b,v.c.1,v.d.e,v.c", stdin=b'{"a.b": 1, "c": [2, 3], "d": 4}\n')
    assert ran == (0, 'v.a.b,v.c.1,v.d.e,v.c\n1,3,,"[2, 3]"\n', "")


def test_a_variable_gives_way_and_the_user_is_told():
    code, out, err = grep("-t", "{line:int} {count}", "--count-by", "line,%line,count", stdin=b"7 x\n")
    assert (code, out, "own line is %line" in err) == (0, "count,line,%line,%count\n1,1,7,x\n", True)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--where", "statsu > 1"], "--where:1:1: error E316: nothing sets the variable `statsu`"),
        (["--where", "path == GET"], "text goes in quotes"),
        (["--where", "status > "], "--where:1:9: error E301"),
        (["--where", "true) then reject; if (true"], "expected an operator"),
        (["--where", ""], "E301"),
        (["--where", "len(path) > 1"], "write `length(…)`\n"),
        (["--where", "status"], "log:1: --where: expected true or false"),
        (["--fields", "paht"], "--fields: there is no field 'paht'; did you mean `path`?"),
        (["--fields", "rule"], "there is no field 'rule'"),
        (["--count-by", "path.x"], "path.x names no item"),
        (["--fields", "path,path"], "has path twice"),
        (["--fields", "path", "--json"], "cannot be combined"),
        (["--no-header"], "--no-header needs --csv or --tsv"),
        (["-e", "EX : a ;;"], "-e cannot be combined with -t"),
        (["--parquet", "log"], "would overwrite this input"),
        (["--parquet", "nowhere/x"], "nowhere/x: No such file"),
    ],
)
def test_mistakes(flags, said):
    code, out, err = grep(*REQUEST, *flags, "log")
    assert (code, out) == (2, "")
    assert said in err


def test_a_field_that_is_not_set_is_null():
    either = ["-t", "a{n:int}", "-t", "b"]
    assert grep(*either, "--where", "n != null and n > 1", stdin=b"b\na2\n") == (0, "a2\n", "")
    assert "start with `n != null and`" in grep(*either, "--where", "n > 1", stdin=b"b\n").err


def test_text_stays_text():
    data = b'\n"=1"\na\tb\\\n{0}\n'
    assert grep("-t", "{v:rest}", "--fields", "v", stdin=data).out == 'v\n""\n"""=1"""\n"a\tb\\"\n{0}\n'
    assert grep("-t", "{v:rest}", "--fields", "v", "--tsv", stdin=data).out == 'v\n\n\'"=1"\na\\tb\\\\\n{0}\n'


def test_parquet_has_the_columns_of_a_table():
    assert grep(*REQUEST, "--parquet", "out", "log") == (0, "", "")
    table = pq.read_table("out")
    assert table.select(["file", "line"]).to_pydict() == {"file": ["log"] * 5, "line": [1, 3, 4, 5, 6]}
    assert table.drop_columns(["file", "line"]) == beryl.template(REQUEST[1]).table("log")
    assert grep(*REQUEST, "--parquet", "out", "--fields", "status", "--where", "false", "-r").code == 1
    assert (pq.read_table("out").to_pydict(), sorted(os.listdir())) == ({"status": []}, ["log", "out"])


@pytest.mark.parametrize(
    ("second", "said"), [("missing", "out: not written"), ("large", "large:2: the field status has an integer beyond")]
)
def test_parquet_is_written_whole_or_not_at_all(second, said, monkeypatch):
    monkeypatch.setattr("beryl_transpile.grep.output.parquet.ROW_GROUP_BYTES", 1)
    save("large", f"\n/a {2**64}\n")
    code, _, err = grep(*REQUEST, "--parquet", save("out", "old"), "log", second)
    assert (code, said in err, sorted(os.listdir()), os.path.getsize("out")) == (2, True, ["large", "log", "out"], 3)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_a_signal_leaves_no_parquet():
    with subprocess.Popen([*COMMAND, *REQUEST, "--parquet", "out"], stdin=subprocess.PIPE) as process:
        while len(os.listdir()) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.terminate()
        assert (process.wait(), os.listdir()) == (-signal.SIGTERM, ["log"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_it_never_matters_who_searches(jobs, monkeypatch):
    cut_small(monkeypatch, 200)
    monkeypatch.setattr("beryl_transpile.grep.output.parquet.ROW_GROUP_BYTES", 2_000)
    rng = random.Random(jobs)
    rows = [(n, f"/{rng.choice('abc,é')}", rng.randrange(-50, 900)) for n in range(1, 400)]
    save("log", "".join(f"{path} {status if status > 0 else '?'}\n" for _, path, status in rows))
    wanted = [row for row in rows if row[2] > 300]
    arguments = [*REQUEST, "log", "--where", "status > 300", f"--jobs={jobs}"]
    _, *counted = csv.reader(io.StringIO(grep(*arguments, "--count-by", "path").out))
    assert [(path, int(count)) for count, path in counted] == Counter(row[1] for row in wanted).most_common()
    grep(*arguments, "--parquet", "out", "--fields", "line,path,status")
    assert [tuple(row.values()) for row in pq.read_table("out").to_pylist()] == wanted
    assert pq.ParquetFile("out").num_row_groups > 1


@pytest.mark.parametrize("more", [[], ["--jobs=2"], ["--backend=combinators"], ["--entry-template={:word}"]])
def test_a_year_comes_from_the_file_or_from_now(more):
    files = save("old", "Dec 31 x\nJan 2 x\n"), save("new", "Dec 31 x\n")
    for file, year in zip(files, (2019, 2025), strict=True):
        os.utime(file, (0, datetime(year, 1, 5).timestamp()))
    arguments = ["-t", "{at:%b %d} x", "--fields=at", "--no-header", *more, *files]
    assert grep(*arguments).out.split() == ["2018-12-31T00:00:00", "2019-01-02T00:00:00", "2024-12-31T00:00:00"]
    assert grep(*arguments, "--now=2001-07-01", "--where", "at >= '2001'").out == "2001-01-02T00:00:00\n"


def test_structured_fields():
    line = b'2031-03-09T04:05:06+01:00 - 1,2 {"a": {"b":7}} level=warn dry\n'
    arguments = ["-t", "{at:datetime} {size:int|-} {ids:int,...} {body:json} {attrs:logfmt}"]
    where = "attrs.level == 'warn' and body.a.b > ids[1] and size == null"
    ran = grep(*arguments, "--where", where, "--fields=at,size,ids.0,body.a,attrs.dry", "--tsv", stdin=line)
    assert ran.out.splitlines()[1:] == ['2031-03-09T04:05:06+01:00\t\t1\t{"b": 7}\ttrue']
    grep(*arguments, "--parquet=out", "--fields=at,size,ids,body,attrs,body.a.b", stdin=line)
    assert pq.read_table("out").to_pylist() == [
        beryl.template(arguments[1]).table([line.decode()]).to_pylist()[0] | {"body.a.b": 7}
    ]
