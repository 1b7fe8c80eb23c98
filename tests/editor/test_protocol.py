"""What the protocol asks of a server, whatever the language."""

import json
import re
import subprocess
import sys

from lsp_client import LAUNCH, Editor
from lsprotocol import types as lsp


def test_requests_out_of_turn_get_errors():
    hover = {"textDocument": {"uri": "file:///a.beryl"}, "position": {"line": 0, "character": 0}}
    item = {"uri": "file:///a.beryl", "languageId": "beryl", "version": 1, "text": "EX : a ;;"}
    start = {"method": "initialize", "params": {"capabilities": {}}}
    messages = [
        {"id": 1, "method": "textDocument/hover", "params": hover},
        {"method": "textDocument/didOpen", "params": {"textDocument": item}},
        {"id": 2, "method": "shutdown"},
        {"id": 3, **start},
        {"id": 4, **start},
        {"id": 5, "method": "shutdown"},
        {"id": 6, "method": "textDocument/hover", "params": hover},
        {"method": "exit"},
    ]
    bodies = (json.dumps({"jsonrpc": "2.0", **message}) for message in messages)
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    ran = subprocess.run([sys.executable, "-c", LAUNCH], input=sent, capture_output=True, timeout=60)
    answers = map(json.loads, re.split(rb"Content-Length.*\r\n.*\r\n\r\n", ran.stdout)[1:])
    codes = {answer["id"]: answer.get("error", {}).get("code") for answer in answers}
    assert codes == {1: -32002, 2: -32002, 3: None, 4: -32600, 5: None, 6: -32600}
    assert (ran.returncode, ran.stderr) == (0, b"")


def test_a_plain_client_gets_no_markdown_no_tree_and_no_watcher(tmp_path):
    editor = Editor(tmp_path, plain=True)
    shown = editor.hover("EX : a‸_b ;;").contents
    assert (shown.kind, "```" in shown.value, "\na_b" in shown.value) == (lsp.MarkupKind.PlainText, False, True)
    symbols = editor.outline("RULE r { EX : a %x ;; }")
    assert [(each.name, each.container_name) for each in symbols] == [("r", None), ("x", "r")]
    assert editor.watchers == {}
    editor.stop()


def test_a_uri_may_name_localhost(editor):
    def on_localhost(name):
        return (editor.folder / name).as_uri().replace("file://", "file://localhost")

    (editor.folder / "near.beryl").write_text("DEFINE near { EX {OFSET 1;} : a ;; }")
    included = editor.open("DEFINE near { EX {OFSET 1;} : a ;; }", uri=on_localhost("near.beryl"))
    uri = editor.open('INCLUDE ~"near.beryl"; EM : near ;;', uri=on_localhost("local.beryl"))
    assert editor.diagnostics(uri, "E201")[0].related_information[0].location.uri == included


def test_named_files_are_watched_and_read_again(editor, tmp_path):
    inside, outside = editor.folder / "letters[1].tab", tmp_path / "far.beryl"
    inside.write_text("a b")
    text = f'INCLUDE ~"{outside}"; EC {{IMPLEMENT ~"{inside.name}";}} : !u ;; TEST ~"c" MATCHES;'
    uri = editor.open(text)
    editor.diagnostics(uri, "E209")

    def change(path, content, *codes):
        path.write_text(content)
        events = [lsp.FileEvent(path.as_uri(), lsp.FileChangeType.Changed)]
        editor.notify("workspace_did_change_watched_files", lsp.DidChangeWatchedFilesParams(events))
        editor.diagnostics(uri, *codes)

    change(outside, "DEFINE d { EX : a ;; }", "E601")
    change(inside, "c")
    change(inside, "d", "E601")
    (watchers,) = editor.watchers.values()
    patterns = [watcher["globPattern"] for watcher in watchers]
    for wanted in (
        "**/*.beryl",
        "**/*.csv",
        "**/letters[[]1].tab",
        {"baseUri": tmp_path.as_uri(), "pattern": "far.beryl"},
    ):
        assert wanted in patterns
