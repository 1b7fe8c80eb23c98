"""An open document, what the compiler makes of it, and its places as the protocol counts them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types as lsp

from beryl_runtime.text.reading import with_line_feeds
from beryl_transpile.check.context import Context
from beryl_transpile.check.files import Buffer
from beryl_transpile.check.program import checked
from beryl_transpile.diagnostics import CompileError, Source, Span
from beryl_transpile.pipeline import Analysed, analyse_checked

LINE_END = re.compile(r"\r\n|\r|\n")
_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Columns:
    """Columns are code units of the `encoding` that client and server agreed on."""

    encoding: str = "utf-16"

    def units(self, text: str) -> int:
        codec, size = _UNITS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // size

    def offset(self, text: str, position: lsp.Position) -> int:
        """A place beyond its line is that line's end. Only LF, CRLF and CR end a line, unlike in `str.splitlines`."""
        start, end = 0, len(text)
        for line, line_end in enumerate(LINE_END.finditer(text)):
            if line == position.line:
                end = line_end.start()
                break
            start = line_end.end()
        else:
            if position.line > len(LINE_END.findall(text)):
                return end
        units = 0
        while start < end and units < position.character:
            start, units = start + 1, units + self.units(text[start])
        return start

    def position(self, source: Source, offset: int) -> lsp.Position:
        line = Span(source, offset, offset).line - 1
        return lsp.Position(line, self.units(source.text[source.line_starts[line] : offset]))

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self.position(span.source, span.start), self.position(span.source, span.end))


class OpenFile(NamedTuple):
    identity: str
    uri: str
    text: str


@dataclass(frozen=True)
class Client:
    """What the editor says that it can show."""

    reads_markdown: bool = False
    nests_symbols: bool = False


class Refusal(NamedTuple):
    """The answer to a request that cannot be met. The editor shows the reason."""

    reason: str


@dataclass(frozen=True)
class Document:
    """`others` are the other open files, and `folders` the workspace. A new `revision` has the disk read again."""

    uri: str
    path: str | None
    text: str
    others: tuple[OpenFile, ...]
    revision: int
    columns: Columns
    client: Client = field(default_factory=Client)
    folders: tuple[str, ...] = ()


class Reading:
    """What is known of a document. Each part is worked out when it is first wanted."""

    def __init__(self, document: Document) -> None:
        self.document = document
        unsaved = {other.identity: with_line_feeds(other.text) for other in document.others}
        path = Path(document.path) if document.path else None
        self.source = Buffer(with_line_feeds(document.text), path, unsaved=unsaved)

    def offset(self, position: lsp.Position) -> int:
        return self.document.columns.offset(self.source.text, position)

    @cached_property
    def context(self) -> Context:
        """The names and the files, which are known in spite of errors."""
        return checked(self.source)

    @cached_property
    def analysed(self) -> Analysed | CompileError:
        try:
            return analyse_checked(self.source, self.context.program, self.context.report.diagnostics)
        except CompileError as error:
            return error


reading = lru_cache(maxsize=2)(Reading)
