"""`beryl-lsp` on one document: diagnostics, hover, definitions, completion and layout."""

import asyncio
import sys
import time
from pathlib import Path

import pytest
from lsp_client import Editor, corners
from lsprotocol import types as lsp
from pygls.uris import to_fs_path

from beryl_transpile.editor import server
from beryl_transpile.editor.worker import Worker, WorkerError


def test_an_error_comes_and_goes_while_typing(editor):
    uri = editor.open("// \f\u2028\r\nEX : 😀 ;; & EX {OFSET 1;} : a ;;\r\n")
    (found,) = editor.diagnostics(uri, "E201")
    assert (corners(found.range), found.severity) == ((1, 17, 1, 22), lsp.DiagnosticSeverity.Error)
    assert "did you mean `OFFSET`?" in found.message
    editor.type(uri, "F", (1, 18), (1, 18))
    editor.type(uri, '"a"', (1, 30), (1, 31))
    assert editor.diagnostics(uri, "W207")[0].severity == lsp.DiagnosticSeverity.Warning
    editor.close(uri)
    editor.diagnostics(uri)


def test_columns_are_in_the_encoding_agreed_on(tmp_path):
    editor = Editor(tmp_path, ["utf-8"])
    uri = editor.open("EX : é😀 ;; & EX {OFSET 1;} : a ;;")
    assert corners(editor.diagnostics(uri, "E201")[0].range) == (0, 21, 0, 26)
    editor.stop()


def test_a_failed_test_in_a_buffer_without_a_file(editor):
    uri = editor.open('ET : {n:int} ;;\nTEST ~"7" GIVES { n = 8; }', uri="untitled:Untitled-1")
    (found,) = editor.diagnostics(uri, "E601")
    assert (found.range.start.line, "wanted n = 8, found 7" in found.message) == (1, True)
    editor.type(uri, "7", (1, 22), (1, 23))
    editor.diagnostics(uri)


def test_an_endless_test_holds_nothing_up(editor):
    endless = 'EX : "a" : || while true { x = 1 } ||;;\n'
    uri = editor.open(endless + 'TEST ~"""a""" MATCHES;\n' * 1_000)
    assert "found an error" in editor.diagnostics(uri, "W207", "E601", or_more=True)[1].message
    assert editor.hover("EX : a‸bc ;;")
    editor.type(uri, 'EX : b ;; TEST ~"a" MATCHES;')
    editor.diagnostics(uri, "E601")


def test_an_include_is_read_from_its_buffer_while_that_is_open(editor):
    (editor.folder / "shared.beryl").write_text("DEFINE old { EX : a ;; }")
    uri = editor.open('\nINCLUDE ~"shared.beryl";\nEM : new ;;')
    editor.diagnostics(uri, "E230")
    shared = editor.open("DEFINE new { EX : a ;; }", "shared.beryl")
    editor.diagnostics(uri)
    editor.type(shared, "\n\nDEFINE new { EX {OFSET 1;} : a ;; }")
    (found,) = editor.diagnostics(uri, "E201")
    assert corners(found.range) == (1, 8, 1, 23)
    place = found.related_information[0].location
    assert (place.uri, place.range.start.line) == (shared, 2)
    editor.close(shared)
    editor.diagnostics(uri, "E230")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("EX : 😀😀😀 ;; & EC {REPEAT 1 3;} : !d ;‸; & EX : z ;;", "```regex\n[0-9]{1,3}\n```"),
        ('ET : ~"a{x:(p‸ q)}" ;;', "[pq]"),
        ("RULE ‸r { EX : a.b ;; }", r"a\.b"),
        ("RULE r { EX : a ;; } RULE s { EX : ‸b+ ;; } EX : c ;;", r"b\+"),
        ("RULE r { EX : a ;; } RULE f = NOT ‸r;", "a formula"),
        ("RULE r { EX : a ;; } EX : ‸c+ ;;", r"c\+"),
        ("DEFINE d { ( EX : ‸a+ ;; EX : b ;; & EM : d ;; ) } RULE r { EM : d ;; }", r"a\+"),
        ("DEFINE d { EX : ‸``` ;; }", "````regex\n```\n````"),
        ("EQ {FUZZY 1;} : wo‸rd ;; & EV {BALANCED;} : * ;;", "FUZZY"),
    ],
)
def test_hover(editor, text, shown):
    assert shown in editor.hover(text).contents.value


@pytest.mark.parametrize("text", ["// no‸te\nEX : a ;;", "EX {OFSET} : ‸a ;;", "‸"])
def test_nothing_to_hover_over(editor, text):
    assert editor.hover(text) is None


@pytest.mark.parametrize(
    ("text", "file", "word"),
    [
        ('INCLUDE ~"outer.beryl"; EM : in‸ner ;; & EX {OFSET} : a ;;', "inner.beryl", "inner"),
        ('INCLUDE ~"outer.beryl"; ET : ~"""😀{a:inner‸}" ;;', "inner.beryl", "inner"),
        ('INCLUDE ~"out‸er.beryl"; EM : inner ;;', "outer.beryl", ""),
        ("ET : {a:‸ipv4} ;;", "standard.beryl", "ipv4"),
    ],
)
def test_definition_in_another_file(editor, text, file, word):
    (editor.folder / "deep").mkdir(exist_ok=True)
    (editor.folder / "outer.beryl").write_text('INCLUDE ~"deep/inner.beryl";')
    (editor.folder / "deep" / "inner.beryl").write_text("// a\nDEFINE inner { EX : a ;; }")
    found = editor.definition(text)
    path, (line, start, _, end) = Path(to_fs_path(found.uri)), corners(found.range)
    assert (path.name, path.read_text("utf-8").split("\n")[line][start:end]) == (file, word)


@pytest.mark.parametrize(
    ("use", "line"), [("RULE b = NOT ‸a;", 1), ('TEST ‸a ~"" FAILS;', 1), ("EM : ‸a ;;", 0), ("EX : ‸a ;;", None)]
)
def test_a_rule_and_a_definition_may_share_a_name(editor, use, line):
    found = editor.definition("DEFINE a { EX : x ;; }\nRULE a { EX : y ;; }\n" + use)
    assert (found and found.range.start.line) == line


@pytest.mark.parametrize(
    ("typed", "offered", "not_offered"),
    [
        ("EQ {‸", ["IGNORE CASE", "FUZZY", "OFFSET"], ["UNTIL", "EX"]),
        ("1 : EV {OFFSET 1;} { RANGE 2; UN‸} : * ;;", ["UNTIL"], ["FUZZY"]),
        ("EM : ‸", ["own"], ["ipv4", "rule"]),
        ("INCLUDE STANDARD; EM {OFFSET 1;} : ip‸ ;;", ["own", "ipv4"], ["int"]),
        ('ET : ~"a {b:‸', ["int", "ipv4", "own"], ["EX"]),
        ("RULE r = NOT ‸", ["rule", "ANYLINE"], ["own"]),
        ("TEST ‸", ["rule", "own", "ipv4"], []),
        ("EX : a ;; & ‸", ["EX", "ET"], ["own"]),
        ("name : ‸", ["EX"], ["own"]),
        ("EX : ‸", [], ["EX", "own"]),
        ("// EQ {‸", [], ["FUZZY", "EX"]),
        ("EX : a : || if x {‸ } ||;;", [], ["EX"]),
    ],
)
def test_completion(editor, typed, offered, not_offered):
    labels = {item.label for item in editor.completion("DEFINE own { EX : a ;; }\nRULE rule { EX : b ;; }\n" + typed)}
    assert (set(offered) - labels, set(not_offered) & labels) == (set(), set())


def test_a_command_of_two_words_replaces_both(editor):
    (item,) = (item for item in editor.completion("EQ {IGNORE C‸") if item.label == "IGNORE CASE")
    assert corners(item.text_edit.range) == (0, 4, 0, 12)


def test_semantic_tokens(editor):
    uri = editor.open('a : EX : ~"😀\r\nb" %x ;; // c')
    params = lsp.SemanticTokensParams(lsp.TextDocumentIdentifier(uri))
    data = editor.wait(editor.client.text_document_semantic_tokens_full_async(params)).data
    types = editor.capabilities.semantic_tokens_provider.legend.token_types
    assert [(*data[at : at + 3], types[data[at + 3]]) for at in range(0, len(data), 5)] == [
        (0, 0, 1, "property"),
        (0, 4, 2, "type"),
        (0, 5, 4, "string"),
        (1, 0, 2, "string"),
        (0, 3, 2, "variable"),
        (0, 6, 4, "comment"),
    ]


def test_formatting(editor):
    (edit,) = editor.formatting(editor.open("\ufeff// a\r\nEX:😀;;"))
    assert (corners(edit.range), edit.new_text) == ((0, 0, 2, 0), "\ufeff// a\r\nEX : 😀 ;;\r\n")
    assert not editor.formatting(editor.open(edit.new_text))
    assert not editor.formatting(editor.open("EM:unknown;;"))


def test_a_worker_that_is_stuck_is_replaced():
    async def calls(worker):
        with pytest.raises(WorkerError, match="more than 3 seconds"):
            await worker.call(time.sleep, 600)
        with pytest.raises(WorkerError, match="ValueError"):
            await worker.call(int, "x")
        return await worker.call(abs, -1)

    worker = Worker(3)
    assert asyncio.run(calls(worker)) == 1
    worker.close()


def test_without_the_extra(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pygls", None)
    assert server.main([]) == 2
    assert "beryl-transpile[editor]" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new"),
    [("EX : a", "EX : z"), ("EM : d", "EX : z"), ("EX : b", "EX : a"), ("result = true", "result = false")],
)
def test_a_test_that_passed_runs_again_when_anything_it_depends_on_changes(editor, old, new):
    text = """DEFINE d { EX : a ;; }
        RULE r { EM : d : || if not ok() then reject; || ;; }
        RULE s { EX : b : || fn ok() { result = true } || ;; }
        RULE f = NOT s;
        TEST r ~"a" MATCHES; TEST f ~"a" MATCHES;"""
    uri = editor.open(text)
    editor.diagnostics(uri)
    editor.type(uri, text.replace(old, new))
    assert len(editor.diagnostics(uri, "E601")) == 1


def test_the_warnings_that_compare_rules_follow(editor):
    uri = editor.open("RULE a { EX : x ;; }\nRULE b { ES : (x) ;; }")
    assert editor.diagnostics(uri, "W505")[0].range.start.line == 1
