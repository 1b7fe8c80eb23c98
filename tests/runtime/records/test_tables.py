"""`table` and `batches`."""

import bz2
import gzip
import io
import lzma
import pickle
import sys
from datetime import datetime, timezone

import pyarrow as pa
import pytest

import beryl_transpile as beryl

REQUEST = beryl.template("{path} {status:int} {took:float}")
LOG = "/é 200 1.5\nrestarted\n/b 503 2\n"
ROWS = [{"path": "/é", "status": 200, "took": 1.5}, {"path": "/b", "status": 503, "took": 2.0}]
NULLS = dict.fromkeys(ROWS[0])


def types_of(table):
    return {field.name: str(field.type) for field in table.schema}


@pytest.fixture(params=[1, 1 << 20], ids=["small blocks", "one block"])
def blocks(request, monkeypatch):
    monkeypatch.setattr("beryl_runtime.records.sources.BLOCK_SIZE", request.param)


def test_each_back_end_gives_typed_columns(build):
    matcher = build('ET : ~"{path} {status:int} {took:float}" ;;')
    table = matcher.table(LOG.splitlines())
    assert (table.to_pylist(), types_of(table)) == (ROWS, {"path": "string", "status": "int64", "took": "double"})
    assert matcher.batches(LOG.splitlines()).read_all() == table
    assert matcher.table([]).schema == matcher.batches(["no"]).schema == table.schema


@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize(
    "data",
    [
        LOG.encode(),
        LOG.rstrip().replace("\n", "\r\n").encode("utf-8-sig"),
        LOG.replace("\n", "\r").encode("utf-16"),
        gzip.compress(LOG[:5].encode()) + gzip.compress(LOG[5:].encode()),
        bz2.compress(LOG.encode()),
        lzma.compress(LOG.encode()),
    ],
    ids=range(6),
)
def test_a_file_however_it_is_saved(data, tmp_path):
    (path := tmp_path / "log").write_bytes(data)
    for source in (path, str(path), io.BytesIO(data)):
        missed = []
        assert REQUEST.table(source, on_miss=missed.append, keep_misses=True).to_pylist() == [ROWS[0], NULLS, ROWS[1]]
        assert missed == ["restarted"]


def test_other_encodings():
    assert REQUEST.table(io.BytesIO(LOG.encode("cp1252")), encoding="cp1252").to_pylist() == ROWS
    with pytest.warns(UnicodeWarning, match="with encoding="):
        assert REQUEST.table(io.BytesIO(LOG.encode("cp1252")))["path"].to_pylist() == ["/\ufffd", "/b"]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (gzip.compress(b"a", mtime=0)[:-3], "cut short"),
        (bz2.compress(b"a") + b"BZh9 damage", "damaged"),
        (b"PK\3\4", "zip"),
    ],
)
def test_an_archive_that_cannot_be_read_whole_is_an_error(data, said, tmp_path):
    (path := tmp_path / "old.log").write_bytes(data)
    with pytest.raises(OSError, match=rf"{said}.*old\.log"):
        REQUEST.table(path)


@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize(
    "column",
    [
        list,
        lambda lines: (line or float("nan") for line in lines),
        pa.array,
        lambda lines: pa.chunked_array([lines[:1], lines[1:]], pa.large_string()),
        lambda lines: pa.array(lines).dictionary_encode(),
        lambda lines: pytest.importorskip("polars").Series(lines),
        lambda lines: pytest.importorskip("pandas").Series(lines, index=[7, 5, 3, 1]),
    ],
)
def test_a_column_keeps_its_rows(column):
    table = REQUEST.table(column([*LOG.splitlines(True), None]), keep_misses=True)
    assert table.to_pylist() == [ROWS[0], NULLS, ROWS[1], NULLS]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (b"/a 1 1", "not bytes"),
        (["a", b"b"], "line 2 must be a str"),
        (pa.array([1]), "not of int64"),
        (pa.table({"a": ["b"]}), "not a whole table"),
    ],
)
def test_a_wrong_source(source, said):
    with pytest.raises(TypeError, match=said):
        REQUEST.table(source)


@pytest.mark.usefixtures("blocks")
def test_entries():
    for source in (io.StringIO(LOG), io.BytesIO(LOG.encode())):
        table = beryl.template("{status:int} {more:rest}").table(source, entry_start="/")
        assert table["more"].to_pylist() == ["1.5\nrestarted", "2"]


def test_rules_share_their_columns():
    matcher = beryl.template({"a": "a{x:int},{y:int},{rule}", "b": "b{x:float},{y}"})
    table = matcher.table(["a1,2,z", "b1.5,w"])
    assert table.to_pydict() == {"rule": ["a", "b"], "x": [1.0, 1.5], "y": ["2", "w"], "%rule": ["z", None]}
    assert types_of(matcher.rules["a"].table([])) == {"x": "int64", "y": "int64", "rule": "string"}
    assert beryl.template(["a", "b"]).table(["b"]).to_pydict() == {"rule": [2]}
    assert beryl.template("a").table(["a", "b", "a"]).num_rows == 2


@pytest.mark.usefixtures("blocks")
def test_what_a_script_sets_has_the_type_of_its_values():
    script = "#odd = #n % 2 == 1; #half = #odd ? #n / 2 : #n div 2; #pair = [#n, 'é']; if #n > 2 { #late = #n }"
    matcher, lines = beryl.compile(f"ET : {{n:int}} : || {script} ||;;"), ["2", "3"]
    assert matcher.table(lines).to_pydict() == {
        "n": [2, 3], "odd": [False, True], "half": [1.0, 1.5], "pair": ['[2, "é"]', '[3, "é"]'], "late": [None, 3],
    }  # fmt: skip
    assert matcher.batches(lines).read_all() == matcher.table(lines)


def test_a_stream_cannot_change_its_types(monkeypatch):
    monkeypatch.setattr("beryl_runtime.records.sources.BLOCK_SIZE", 1)
    reader = beryl.compile("ET : {n:int} : || #m = #n > 1 ? 0.5 : 1 ||;;").batches(["1", "x", "2"])
    assert reader.read_next_batch().to_pydict() == {"n": [1], "m": [1]}
    with pytest.raises(beryl.MatchError, match="line 3 of the input: the field m is of type float"):
        reader.read_next_batch()


@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize(
    ("line", "said"),
    [(f"/ {2**63} 1", "status has an integer beyond 64 bits"), ("\ud800 1 1", "path has half a surrogate pair")],
)
def test_a_value_that_arrow_cannot_hold_is_named(line, said):
    with pytest.raises(beryl.MatchError, match=f"line 3 of the input: the field {said}"):
        REQUEST.table([f"/ {-(2**63)} 1", "no", line])


def test_a_value_that_cannot_be_read_is_a_miss():
    assert REQUEST.table(["/a 1 1e999", "/b 503 2"]).to_pylist() == ROWS[1:]


def test_batches_read_no_further_than_they_must(monkeypatch):
    monkeypatch.setattr("beryl_runtime.records.sources.BLOCK_SIZE", 20)
    lines = iter(["/b 503 2.0"] * 10)
    assert REQUEST.batches(lines).read_next_batch().num_rows == 2
    assert len(list(lines)) == 8


def test_a_pickled_matcher_keeps_its_kinds():
    assert pickle.loads(pickle.dumps(REQUEST.table))([]).schema == REQUEST.table([]).schema


def test_without_pyarrow(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match=r"beryl-transpile\[arrow\]"):
        REQUEST.table([])


def test_times_lists_and_structures(build):
    matcher = build('ET : ~"{at:datetime|-} {day:%b %d} {ids:int,...} {body:json} {attrs:logfmt}" ;;')
    lines = ['- Feb 29 1 [ 1.0 ] a="b c" d', "2031-03-09T04:05:06.5+01:00 Mar 1 2,3 {} ", "- Feb 30 1 [] a"]
    table = matcher.table(lines, now=datetime(2031, 1, 1))
    assert types_of(table) == {
        "at": "timestamp[us, tz=UTC]", "day": "timestamp[us]", "ids": "list<item: int64>", "body": "string",
        "attrs": "map<string, string>",
    }  # fmt: skip
    assert table.to_pydict() == {
        "at": [None, datetime(2031, 3, 9, 3, 5, 6, 500_000, timezone.utc)],
        "day": [datetime(2028, 2, 29), datetime(2030, 3, 1)],
        "ids": [[1], [2, 3]],
        "body": ["[ 1.0 ]", "{}"],
        "attrs": [[("a", "b c"), ("d", "true")], []],
    }


@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize("kind", ["datetime", "datetime,..."])
@pytest.mark.parametrize(("first", "second", "said"), [("Z", "", "without"), ("", "Z", "with")])
def test_times_with_and_without_a_zone_do_not_mix(kind, first, second, said):
    matcher, lines = beryl.template(f"={{at:{kind}|-}}"), ["=-", "=2031-03-09T04:05:06" + first]
    assert matcher.batches(lines).read_all() == matcher.table(lines)
    assert ("UTC" in types_of(matcher.table(lines))["at"]) == bool(first)
    with pytest.raises(beryl.MatchError, match=f"line 3 of the input: the field at has a time {said} a zone"):
        matcher.table([*lines, "=2031-03-09T04:05:06" + second])
