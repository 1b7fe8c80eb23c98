"""The conversation with an editor. This process only keeps the texts; workers do all that can take time."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from beryl_transpile.check.files import identity
from beryl_transpile.editor import appearance, names, navigation
from beryl_transpile.editor.completion import completion
from beryl_transpile.editor.documents import Client, Columns, Document, OpenFile, Refusal
from beryl_transpile.editor.outline import outline
from beryl_transpile.editor.problems import failed_tests, problems, rule_problems, warm_up
from beryl_transpile.editor.protocol import OrderlyProtocol, RequestFailed, capability, is_worth_logging, path_of
from beryl_transpile.editor.watching import Watcher
from beryl_transpile.editor.worker import Worker, WorkerError

# In seconds.
_PAUSE_IN_TYPING = 0.15
_WAIT_FOR_TESTS = 0.7
_PAUSE_BEFORE_ADVICE = 1
_PATIENCE = 30

_REQUESTS: list[tuple[str, Callable[..., object], object]] = [
    (lsp.TEXT_DOCUMENT_HOVER, navigation.hover, None),
    (lsp.TEXT_DOCUMENT_DEFINITION, navigation.definition, None),
    (lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, outline, None),
    (lsp.TEXT_DOCUMENT_REFERENCES, names.references, None),
    (lsp.TEXT_DOCUMENT_PREPARE_RENAME, names.prepare_rename, None),
    (lsp.TEXT_DOCUMENT_RENAME, names.rename, None),
    (lsp.TEXT_DOCUMENT_COMPLETION, completion, lsp.CompletionOptions(trigger_characters=["{", ":"])),
    (lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, appearance.semantic_tokens, appearance.LEGEND),
    (lsp.TEXT_DOCUMENT_FORMATTING, appearance.formatting, None),
]


@dataclass
class _OpenFile:
    """`uses` are the files that it names, or `None` while that is not known; `watched` is the last that was known."""

    path: str | None
    text: str
    version: int
    is_program: bool
    uses: set[str] | None = None
    watched: set[str] = field(default_factory=set)
    checking: asyncio.Task[None] | None = None

    @property
    def identity(self) -> str | None:
        return self.path and identity(Path(self.path))


class Session:
    def __init__(self, version: str) -> None:
        # pygls takes a form feed or U+2028 for a line end, and would misplace an edit. So we ask for whole texts.
        server = LanguageServer("beryl-lsp", version, lsp.TextDocumentSyncKind.Full, protocol_cls=OrderlyProtocol)
        self._server, self._watcher = server, Watcher(server)
        self._files: dict[str, _OpenFile] = {}
        self._revision, self._status = 0, 1
        self._reader, self._tester, self._adviser = Worker(_PATIENCE), Worker(_PATIENCE), Worker(_PATIENCE)
        notifications: dict[str, Callable[[Any], None]] = {
            lsp.INITIALIZED: self._watch,
            lsp.TEXT_DOCUMENT_DID_OPEN: self._opened,
            lsp.TEXT_DOCUMENT_DID_CHANGE: self._changed,
            lsp.TEXT_DOCUMENT_DID_CLOSE: self._closed,
            lsp.TEXT_DOCUMENT_DID_SAVE: self._saved,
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
        logging.getLogger("pygls.protocol.json_rpc").addFilter(is_worth_logging)
        try:
            self._reader.prepare(warm_up, False)
            self._tester.prepare(warm_up, True)
            self._server.start_io()
        finally:
            for worker in (self._reader, self._tester, self._adviser):
                worker.close()
        return self._status

    def _shut_down(self, params: None) -> None:
        self._status = 0
        for uri in list(self._files):
            self._forget(uri)

    @property
    def _columns(self) -> Columns:
        agreed = self._server.workspace.position_encoding or "utf-16"
        return Columns(getattr(agreed, "value", agreed))

    @property
    def _client(self) -> Client:
        able = partial(capability, self._server)
        formats = able("text_document.hover.content_format") or ()
        nests = able("text_document.document_symbol.hierarchical_document_symbol_support")
        return Client(lsp.MarkupKind.Markdown in formats[:1], bool(nests))

    @property
    def _folders(self) -> tuple[str, ...]:
        workspace = self._server.workspace
        uris = [folder.uri for folder in workspace.folders.values()] or filter(None, [workspace.root_uri])
        return tuple(filter(None, map(path_of, uris)))

    def _document(self, uri: str) -> Document:
        file = self._files[uri]
        others = tuple(
            OpenFile(real, its_uri, other.text)
            for its_uri, other in self._files.items()
            if other is not file and (real := other.identity)
        )
        return Document(uri, file.path, file.text, others, self._revision, self._columns, self._client, self._folders)

    def _answering(self, function: Callable[..., object]) -> Callable[[Any], Any]:
        async def answer(params: Any) -> object:
            if (uri := params.text_document.uri) not in self._files:
                return None
            arguments = [getattr(params, name) for name in ("position", "new_name") if hasattr(params, name)]
            if isinstance(params, lsp.ReferenceParams):
                arguments.append(params.context.include_declaration)
            try:
                result = await self._reader.call(function, self._document(uri), *arguments)
            except WorkerError as error:
                self._server.window_log_message(lsp.LogMessageParams(lsp.MessageType.Error, f"{uri}: {error}"))
                return None
            if isinstance(result, Refusal):
                raise RequestFailed(result.reason)
            return result

        return answer

    # ---- Keeping the texts

    def _opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        path = path_of(item.uri)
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

    def _saved(self, params: object) -> None:
        """Not every editor watches files, so this has all that a program names read again."""
        self._check_where(lambda file: file.uses != set())

    def _disk_changed(self, params: lsp.DidChangeWatchedFilesParams) -> None:
        paths = {path for change in params.changes if (path := path_of(change.uri))}
        paths |= {identity(Path(path)) for path in paths}

        def is_affected(file: _OpenFile) -> bool:
            # A folder that is moved or deleted may be reported in place of its files.
            return file.uses is None or any(Path(used).is_relative_to(path) for used in file.uses for path in paths)

        self._check_where(is_affected)

    def _watch(self, params: object = None) -> None:
        self._watcher.watch((path for file in self._files.values() for path in file.watched), self._folders)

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
        document, loop = self._document(uri), asyncio.get_running_loop()
        due = loop.time() + _WAIT_FOR_TESTS
        found: list[lsp.Diagnostic] = []

        def publish() -> None:
            self._server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found, file.version))

        # Publishing once, with the tests, keeps a failure from blinking at each key. Slow tests are not waited for.
        early, batch = None, None
        try:
            if "test" in document.text.lower():
                batch = asyncio.ensure_future(self._tester.call(failed_tests, document, 0))
            found, file.uses = await self._reader.call(problems, document)
            file.watched = file.uses
            self._watch()
            early = loop.call_at(due, publish)
            while batch:
                failures, left = await batch
                found += failures
                batch = None if left is None else asyncio.ensure_future(self._tester.call(failed_tests, document, left))
                if failures and batch and due < loop.time():
                    publish()
        except WorkerError as error:
            start = lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0))
            message = f"checking this file was given up: {error}\nhelp: run `beryl-transpile --check` on it"
            found.append(lsp.Diagnostic(start, message, lsp.DiagnosticSeverity.Warning, source="beryl"))
        finally:
            if early:
                early.cancel()
            if batch:
                batch.cancel()
        publish()
        await asyncio.sleep(_PAUSE_BEFORE_ADVICE)
        with suppress(WorkerError):
            if advice := await self._adviser.call(rule_problems, document):
                found += advice
                publish()
