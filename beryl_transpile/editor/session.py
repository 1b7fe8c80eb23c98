"""The conversation with an editor. This process only keeps the texts; workers do all that can take time."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from beryl_transpile.check.files import identity
from beryl_transpile.editor import appearance, navigation
from beryl_transpile.editor.completion import completion
from beryl_transpile.editor.documents import Columns, Document
from beryl_transpile.editor.problems import failed_tests, problems
from beryl_transpile.editor.worker import Worker, WorkerError

# In seconds.
_PAUSE_IN_TYPING = 0.15
_WAIT_FOR_TESTS = 1.5
_PATIENCE = 30

_REQUESTS: list[tuple[str, Callable[..., object], object]] = [
    (lsp.TEXT_DOCUMENT_HOVER, navigation.hover, None),
    (lsp.TEXT_DOCUMENT_DEFINITION, navigation.definition, None),
    (lsp.TEXT_DOCUMENT_COMPLETION, completion, lsp.CompletionOptions(trigger_characters=["{", ":"])),
    (lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, appearance.semantic_tokens, appearance.LEGEND),
    (lsp.TEXT_DOCUMENT_FORMATTING, appearance.formatting, None),
]


@dataclass
class _OpenFile:
    """`uses` are the real paths of the files that it names, or `None` while that is not known."""

    path: str | None
    text: str
    version: int
    is_program: bool
    uses: set[str] | None = None
    checking: asyncio.Task[None] | None = None

    @property
    def identity(self) -> str | None:
        return self.path and identity(Path(self.path))


class Session:
    def __init__(self, version: str) -> None:
        # pygls takes a form feed or U+2028 for a line end, and would misplace an edit. So we ask for whole texts.
        self._server = server = LanguageServer("beryl-lsp", version, lsp.TextDocumentSyncKind.Full)
        self._files: dict[str, _OpenFile] = {}
        self._revision, self._status = 0, 1
        self._reader, self._tester = Worker(_PATIENCE), Worker(_PATIENCE)
        notifications: dict[str, Callable[[Any], None]] = {
            lsp.TEXT_DOCUMENT_DID_OPEN: self._opened,
            lsp.TEXT_DOCUMENT_DID_CHANGE: self._changed,
            lsp.TEXT_DOCUMENT_DID_CLOSE: self._closed,
            lsp.TEXT_DOCUMENT_DID_SAVE: self._disk_changed,
            lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._disk_changed,
            lsp.SHUTDOWN: self._shut_down,
        }
        for method, handler in notifications.items():
            # pygls sets attributes on a handler, which a bound method cannot have.
            server.feature(method)(partial(handler))
        for method, function, options in _REQUESTS:
            server.feature(method, options)(self._answering(function))

    def serve(self) -> int:
        """The exit status is 0 if the editor asked for a shutdown first."""
        try:
            self._reader.start()
            self._server.start_io()
        finally:
            self._reader.close()
            self._tester.close()
        return self._status

    def _shut_down(self, params: None) -> None:
        self._status = 0

    @property
    def _columns(self) -> Columns:
        agreed = self._server.workspace.position_encoding or "utf-16"
        return Columns(getattr(agreed, "value", agreed))

    def _document(self, uri: str) -> Document:
        file = self._files[uri]
        others = ((other.identity, other.text) for other in self._files.values() if other is not file)
        unsaved = tuple((path, text) for path, text in others if path)
        return Document(uri, file.path, file.text, unsaved, self._revision, self._columns)

    def _answering(self, function: Callable[..., object]) -> Callable[[Any], Any]:
        async def answer(params: Any) -> object:
            uri, position = params.text_document.uri, [params.position] if hasattr(params, "position") else []
            try:
                return await self._reader.call(function, self._document(uri), *position) if uri in self._files else None
            except WorkerError as error:
                self._server.window_log_message(lsp.LogMessageParams(lsp.MessageType.Error, f"{uri}: {error}"))
                return None

        return answer

    # ---- Keeping the texts

    def _opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        path = to_fs_path(item.uri) if item.uri.startswith("file:") else None
        is_program = item.language_id == "beryl" or path is None or path.lower().endswith(".beryl")
        self._forget(item.uri)
        self._files[item.uri] = file = _OpenFile(path, item.text, item.version, is_program)
        self._check_users_of(file)

    def _changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        """Some clients send ranges all the same."""
        file = self._files[params.text_document.uri]
        for change in params.content_changes:
            start, end = 0, len(file.text)
            if isinstance(change, lsp.TextDocumentContentChangePartial):
                start, end = (self._columns.offset(file.text, at) for at in (change.range.start, change.range.end))
            file.text = file.text[:start] + change.text + file.text[end:]
        file.version = params.text_document.version
        self._check_users_of(file)

    def _closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        if file := self._forget(uri := params.text_document.uri):
            self._server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))
            self._check_users_of(file)

    def _forget(self, uri: str) -> _OpenFile | None:
        file = self._files.pop(uri, None)
        if file and file.checking:
            file.checking.cancel()
        return file

    def _disk_changed(self, params: object) -> None:
        self._check_where(lambda file: file.uses != set())

    # ---- Checking them

    def _check_users_of(self, changed: _OpenFile) -> None:
        self._check_where(lambda file: file is changed or file.uses is None or changed.identity in file.uses)

    def _check_where(self, is_affected: Callable[[_OpenFile], bool]) -> None:
        self._revision += 1
        for uri, file in self._files.items():
            if file.is_program and is_affected(file):
                if file.checking:
                    file.checking.cancel()
                file.uses, file.checking = None, asyncio.ensure_future(self._check(uri, file))

    async def _check(self, uri: str, file: _OpenFile) -> None:
        await asyncio.sleep(_PAUSE_IN_TYPING)
        document = self._document(uri)
        found: list[lsp.Diagnostic] = []

        def publish() -> None:
            self._server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found, file.version))

        # Publishing once, with the tests, keeps a failure from blinking at each key. Slow tests are not waited for.
        early, done = None, 0
        try:
            found, file.uses, tests = await self._reader.call(problems, document)
            early = asyncio.get_running_loop().call_later(_WAIT_FOR_TESTS, publish)
            while done < tests:
                failures, done = await self._tester.call(failed_tests, document, done)
                found += failures
                if failures and done < tests and early.when() < asyncio.get_running_loop().time():
                    publish()
        except WorkerError as error:
            start = lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0))
            message = f"checking this file was given up: {error}\nhelp: run `beryl-transpile --check` on it"
            found.append(lsp.Diagnostic(start, message, lsp.DiagnosticSeverity.Warning, source="beryl"))
        finally:
            if early:
                early.cancel()
        publish()
