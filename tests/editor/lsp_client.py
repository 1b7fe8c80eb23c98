"""`beryl-lsp` as an editor meets it: a process, and a real client on its standard input and output."""

import asyncio
import itertools
import sys

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

LAUNCH = "import sys; from beryl_transpile.editor.server import main; sys.exit(main(['--stdio']))"
CURSOR = "‸"


class Editor:
    def __init__(self, folder, encodings=None, plain=False):
        """A `plain` one claims no capability."""
        self.folder, self.loop, self.client = folder, asyncio.new_event_loop(), LanguageClient("test", "1")
        self.published, self.versions, self.names = [], itertools.count(1), itertools.count()
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self.published.append(params))
        self.watchers = {}
        self.client.feature(lsp.CLIENT_REGISTER_CAPABILITY)(
            lambda params: self.watchers.update({it.id: it.register_options["watchers"] for it in params.registrations})
        )
        self.client.feature(lsp.CLIENT_UNREGISTER_CAPABILITY)(
            lambda params: [self.watchers.pop(it.id) for it in params.unregisterations] and None
        )
        self.wait(self.client.start_io(sys.executable, "-c", LAUNCH))
        capabilities = lsp.ClientCapabilities(general=lsp.GeneralClientCapabilities(position_encodings=encodings))
        if not plain:
            capabilities.text_document = lsp.TextDocumentClientCapabilities(
                hover=lsp.HoverClientCapabilities(content_format=[lsp.MarkupKind.Markdown]),
                document_symbol=lsp.DocumentSymbolClientCapabilities(hierarchical_document_symbol_support=True),
            )
            watching = lsp.DidChangeWatchedFilesClientCapabilities(True, relative_pattern_support=True)
            capabilities.workspace = lsp.WorkspaceClientCapabilities(did_change_watched_files=watching)
        greeting = lsp.InitializeParams(capabilities, root_uri=folder.as_uri())
        self.capabilities = self.wait(self.client.initialize_async(greeting)).capabilities
        self.notify("initialized", lsp.InitializedParams())

    def wait(self, coroutine):
        return self.loop.run_until_complete(asyncio.wait_for(coroutine, 40))

    def notify(self, method, params):
        async def send():
            getattr(self.client, method)(params)

        self.wait(send())

    def stop(self):
        self.wait(self.client.shutdown_async(None))
        self.notify("exit", None)
        self.wait(self.client.stop())
        self.loop.close()
        assert self.client._server.returncode == 0

    def open(self, text, name=None, uri=None):
        uri = uri or (self.folder / (name or f"{next(self.names)}.beryl")).as_uri()
        item = lsp.TextDocumentItem(uri, "beryl", next(self.versions), text)
        self.notify("text_document_did_open", lsp.DidOpenTextDocumentParams(item))
        return uri

    def type(self, uri, text, start=None, end=None):
        change = lsp.TextDocumentContentChangeWholeDocument(text)
        if start:
            change = lsp.TextDocumentContentChangePartial(lsp.Range(lsp.Position(*start), lsp.Position(*end)), text)
        document = lsp.VersionedTextDocumentIdentifier(next(self.versions), uri)
        self.notify("text_document_did_change", lsp.DidChangeTextDocumentParams(document, [change]))

    def close(self, uri):
        self.notify("text_document_did_close", lsp.DidCloseTextDocumentParams(lsp.TextDocumentIdentifier(uri)))

    def diagnostics(self, uri, *codes, or_more=False):
        """Waits until they have these codes."""

        async def arrival():
            while True:
                while self.published:
                    params = self.published.pop(0)
                    shown = params.diagnostics[: len(codes) if or_more else None]
                    if params.uri == uri and tuple(found.code for found in shown) == codes:
                        return params.diagnostics
                await asyncio.sleep(0.01)

        return self.wait(arrival())

    def at_cursor(self, method, params, text, name=None, **more):
        lines = text.partition(CURSOR)[0].split("\n")
        position = lsp.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
        uri = self.open(text.replace(CURSOR, ""), name)
        asked = params(text_document=lsp.TextDocumentIdentifier(uri), position=position, **more)
        try:
            return self.wait(getattr(self.client, method)(asked))
        finally:
            self.close(uri)

    def hover(self, text):
        return self.at_cursor("text_document_hover_async", lsp.HoverParams, text)

    def definition(self, text):
        return self.at_cursor("text_document_definition_async", lsp.DefinitionParams, text)

    def completion(self, text):
        return self.at_cursor("text_document_completion_async", lsp.CompletionParams, text)

    def references(self, text, name=None, declaration=True):
        context = lsp.ReferenceContext(declaration)
        return self.at_cursor("text_document_references_async", lsp.ReferenceParams, text, name, context=context)

    def rename(self, text, new_name, name=None):
        return self.at_cursor("text_document_rename_async", lsp.RenameParams, text, name, new_name=new_name)

    def outline(self, text):
        params = lsp.DocumentSymbolParams(lsp.TextDocumentIdentifier(self.open(text)))
        return self.wait(self.client.text_document_document_symbol_async(params))

    def formatting(self, uri):
        params = lsp.DocumentFormattingParams(lsp.TextDocumentIdentifier(uri), lsp.FormattingOptions(4, True))
        return self.wait(self.client.text_document_formatting_async(params))


def corners(span):
    return span.start.line, span.start.character, span.end.line, span.end.character
