"""Dictionary files as people save them."""

import pytest

import beryl_transpile as beryl
from support.checking import diagnose

SOURCE = "ES {{FROM {}; WORDS;}} : * $entry ;;"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        'name,2nd id\nBonn,"a, b"\nKöln,7',
        "name;2nd id\r\n\r\nBonn;a, b\r\n;\r\nKöln;7\r\n",
        ";name;;2nd id\n;Bonn;;a, b\n;Köln;;7\n",
        "name, first\t2nd id\nBonn\ta, b\nKöln\t7\n",
        "sep=;\nname, first;2nd id\rBonn;a, b\rKöln;7\r",
        '\n "name" , "2nd id" ,,\n "Bonn" , "a, b"\xa0,,\nKöln\xa0, 7 \n',
    ],
)
def test_every_spelling_of_a_table_reads_alike(text, encoding, tmp_path):
    (tmp_path / "t.CSV").write_bytes(text.encode(encoding))
    matcher = beryl.compile(SOURCE.format("t.CSV"), path=tmp_path / "main.beryl")
    found = [each.variables for each in matcher.finditer("name Bonn Köln")]
    assert found == [{"entry": "Bonn", "_2nd_id": "a, b"}, {"entry": "Köln", "_2nd_id": "7"}]


def test_a_single_column_may_hold_commas(tmp_path):
    (tmp_path / "t.csv").write_text("name\nBonn\nWashington, DC\nRome\n")
    assert beryl.compile(SOURCE.format("t.csv"), path=tmp_path / "x").findall("Washington, DC") == ["Washington, DC"]


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("Places\n\nname,id\nBonn,1\n", "E240", "line 1: the header names 1 column, but the rows have more"),
        ("Places;;\nname;id;x\nBonn;1;2\n", "E240", "line 1: the header names 1 column"),
        ('name,id\n"a\nb",1\nRome\n', "E240", "line 4: this row has 1 cell, and the header on line 1 has 2"),
        ("name,id\nBonn,1\nRome,2,3\n", "E240", "line 3: this row has 3 cells"),
        ("name,a b,a-b\nBonn,1,2\n", "E240", "line 1: two columns are named `a_b`"),
        (",name\n0,Bonn\n", "E240", "line 1: column 1 has no name"),
        ('name,id\n"Bonn,1\nRome,2\n', "E240", "line 2: a quote is not closed"),
        ('name,id\n"Big" Apple,1\n', "E240", "line 2: text follows a closing quote"),
        ("name,id\n", "E240", "it has no entries"),
        ("name,id\n,1\n", "E240", "its first column, which holds the entries, is empty"),
        ("", "E240", "it has no entries"),
        ("name\na\nb\nc\nd\n", "E240", "more than the limit of 3 entries"),
        ("name\n" + "a" * 200, "E209", "larger than the limit"),
        ("name,entry\nBonn,1\n", "E241", "`$entry` has the name of a column"),
        ("name,id\na b,1\na  b,2\na b,3\n", "W241", "line 3: `a b` is already on line 2 (and 1 more like it)"),
        ("name,id\nBonn,1\n,2\n", "W241", "line 3: this row has no entry"),
    ],
)  # fmt: skip
def test_a_slip_is_named_with_its_line(text, code, message, tmp_path, monkeypatch):
    monkeypatch.setattr("beryl_transpile.check.word_files.MAX_ENTRIES", 3)
    monkeypatch.setattr("beryl_transpile.check.files.MAX_DICTIONARY_BYTES", 100)
    (tmp_path / "t.csv").write_text(text)
    (found,) = diagnose(SOURCE.format("t.csv"), tmp_path / "main.beryl")
    assert (found.code, "`t.csv`" in found.message) == (code, True)
    assert message in found.message


@pytest.mark.parametrize(
    ("text", "is_warned"),
    [
        ("New York\nLos Angeles\n", True),
        ("milk\nice cream\ntea\n", True),
        ("H He\nLi Be B\n", False),
        ("cat dog\nfish bird\n", False),
        ("New\\ York\nBonn\n", False),
        ("Mon Tue Wed\n", False),
    ],
)
def test_a_table_file_of_phrases_points_to_from(text, is_warned, tmp_path):
    (tmp_path / "t.txt").write_text(text)
    codes = [found.code for found in diagnose("EC {IMPLEMENT t.txt;} : !u ;;", tmp_path / "main.beryl")]
    assert codes == ["W242"] * is_warned
