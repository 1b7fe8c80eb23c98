"""The outline, references and renaming."""

from pathlib import Path

import pytest
from lsp_client import CURSOR, corners
from pygls.exceptions import JsonRpcException
from pygls.uris import to_fs_path

PROGRAM = """DEFINE id { EX : x %inner ;; }
RULE id { ET : ~"😀""{a:id} {b:int}" ;; }
HIDDEN RULE both = id AND NOT id;
TEST id ~"id" FAILS;
EM : id %whole ;; & EX : id ;;  // id
"""


def edited(text, edits):
    lines = [line.encode("utf-16-le") for line in text.replace(CURSOR, "").split("\n")]
    for edit in sorted(edits, key=lambda edit: corners(edit.range), reverse=True):
        line, start, _, end = corners(edit.range)
        lines[line] = lines[line][: 2 * start] + edit.new_text.encode("utf-16-le") + lines[line][2 * end :]
    return "\n".join(line.decode("utf-16-le") for line in lines)


@pytest.mark.parametrize("ending", ["", "& EX {", "RULE"])
def test_the_outline(editor, ending):
    symbols = editor.outline(PROGRAM + ending)
    assert [(it.name, it.detail, it.range.start.line, [each.name for each in it.children]) for it in symbols] == [
        ("id", "DEFINE", 0, ["inner"]),
        ("id", "RULE", 1, ["a", "b"]),
        ("both", "HIDDEN RULE", 2, []),
        ("main program", None, 4, ["whole"]),
    ]
    assert corners(symbols[2].selection_range) == (2, 12, 2, 16)


def test_references_tell_a_rule_from_a_definition(editor):
    def places(old, new, **options):
        return [corners(it.range)[:2] for it in editor.references(PROGRAM.replace(old, new), **options)]

    assert places("DEFINE id", "DEFINE i‸d") == places("EM : id", "EM : ‸id") == [(0, 7), (1, 24), (4, 5)]
    assert places("NOT id", "NOT id‸", declaration=False) == [(2, 19), (2, 30), (3, 5)]
    assert places("EX : id", "EX : i‸d") == []


def test_renaming_changes_only_what_names_it(editor):
    (edits,) = editor.rename(PROGRAM.replace("{a:id}", "{a:i‸d}"), "code").changes.values()
    wanted = PROGRAM.replace("DEFINE id", "DEFINE code").replace("a:id", "a:code").replace("EM : id", "EM : code")
    assert edited(PROGRAM, edits) == wanted


def test_renaming_reaches_every_program_that_includes_it(editor):
    texts = {
        "lib/tags.beryl": "\ufeffDEFINE tag { EX : t ;; } DEFINE two { EM {REPEAT 2;} : tag ;; }",
        "deep/closed.beryl": 'INCLUDE ~"../lib/tags.beryl";\nET : {t:tag} ;;',
        "unrelated.beryl": "DEFINE tag { EX : u ;; } EM : tag ;;",
        "unsaved.beryl": 'INCLUDE ~"lib/tags.beryl"; EM : two ;;',
    }
    for name, text in texts.items():
        (editor.folder / name).parent.mkdir(exist_ok=True)
        (editor.folder / name).write_text(text, "utf-8")
    texts["unsaved.beryl"] += "\n& EM : tag ;;"
    texts["user.beryl"] = 'INCLUDE ~"lib/tags.beryl"; EM : t‸ag ;;'
    for name in ("unsaved.beryl", "lib/tags.beryl"):
        editor.open(texts[name], name)
    changes = editor.rename(texts["user.beryl"], "label", "user.beryl").changes
    by_name = {Path(to_fs_path(uri)).relative_to(editor.folder).as_posix(): edits for uri, edits in changes.items()}
    assert {name: edited(texts[name], edits) for name, edits in by_name.items()} == {
        name: text.replace(CURSOR, "").replace("tag", "label").replace("labels", "tags")
        for name, text in texts.items()
        if name != "unrelated.beryl"
    }


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("DEFINE ‸a { EX : x ;; } DEFINE b { EX : y ;; }", "b", "already means"),
        ('DEFINE ‸a { EX : x ;; } ET : ~"{p:a} {q:ipv4}" ;;', "ipv4", "already means"),
        ("DEFINE ‸a { EX : x ;; } ET : {p:a} ;;", "int", "already means"),
        ('DEFINE a { EX : x ;; } RULE ‸b { EX : y ;; } TEST a ~"x" MATCHES;', "a", "already means"),
        ("DEFINE ‸a { EX : x ;; }", "two words", "is no name"),
        ("DEFINE ‸a { EX : x ;; } EM { : a ;;", "b", "syntax error"),
        ("ET : {p:‸ipv4} ;;", "address", "standard library"),
        ("EX : ‸a ;;", "b", "only a definition or a rule"),
    ],
)
def test_a_renaming_that_could_change_the_meaning_is_refused(editor, text, name, reason):
    with pytest.raises(JsonRpcException, match=reason):
        editor.rename(text, name)
