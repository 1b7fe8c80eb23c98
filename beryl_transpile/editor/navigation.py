"""What stands under the cursor: how it runs, and where it is defined."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from lsprotocol import types as lsp

from beryl_transpile.check.definitions import is_standard, library_file
from beryl_transpile.check.files import identity
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.editor.documents import Document, reading
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review.explanation import Section, sections_for
from beryl_transpile.review.outline import OutlineNode
from beryl_transpile.review.wording import shortened

Found = TypeVar("Found")

_LONGEST_REGEX = 2_000
_sections = lru_cache(maxsize=8)(sections_for)


def definition(document: Document, position: lsp.Position) -> lsp.Location | None:
    known = reading(document)
    context = known.context
    files = {named: Span(Source("", path), 0, 0) for named, path in context.files.named.items() if os.path.isfile(path)}
    targets = {**files, **context.definitions.uses, **context.rule_uses}
    found = innermost(targets.items(), known.source, known.offset(position))
    return location(found[1], document) if found else None


def location(span: Span, document: Document) -> lsp.Location:
    uri = document.uri
    if span.source is not reading(document).source and span.source.path:
        path = Path(os.path.abspath(library_file() if is_standard(span) else span.source.path))
        # An editor knows an open file only by its own spelling of the URI.
        opened = {other.identity: other.uri for other in document.others}
        opened |= {identity(Path(document.path)): uri} if document.path else {}
        uri = opened.get(identity(path), path.as_uri())
    return lsp.Location(uri, document.columns.range(span))


def hover(document: Document, position: lsp.Position) -> lsp.Hover | None:
    known = reading(document)
    if not isinstance(known.analysed, Analysed):
        return None
    offset = known.offset(position)
    rule = innermost(((each.span, each.name) for each in known.analysed.program.rules), known.source, offset)
    found = innermost(_explained(_sections(known.analysed, rule[1] if rule else None)), known.source, offset)
    if found is None:
        return None
    span, subject = found
    kind = lsp.MarkupKind.Markdown if document.client.reads_markdown else lsp.MarkupKind.PlainText
    paragraphs = (_markdown(*each) if document.client.reads_markdown else each[0] for each in _paragraphs(subject))
    return lsp.Hover(lsp.MarkupContent(kind, "\n\n".join(paragraphs)), document.columns.range(span))


def _explained(sections: list[Section]) -> Iterator[tuple[Span, Section | OutlineNode]]:
    for section in sections:
        parts = section.root.walk() if section.root else ()
        yield from ((part.span, part) for part in parts if part.instruction)
        if section.kind != "program":
            yield section.span, section


def innermost(placed: Iterable[tuple[Span, Found]], source: Source, offset: int) -> tuple[Span, Found] | None:
    """A cursor just after something is on it, unless something else starts there."""
    around = [(span, what) for span, what in placed if span.source is source and span.start <= offset <= span.end]
    return min(around, key=lambda pair: (pair[0].end == offset, pair[0].end - pair[0].start), default=None)


def _paragraphs(subject: Section | OutlineNode) -> Iterator[tuple[str, str]]:
    """Each with its language: "beryl", "regex", plain "text", or "" for our own words."""
    yield subject.title if isinstance(subject, Section) else subject.label, "beryl"
    regex, reason = subject.regex, subject.reason
    if isinstance(subject, Section):
        regex = (subject.root and subject.root.regex) or regex
        runs_as = subject.runs_as
    else:
        runs_as = ", ".join(subject.combinators)
    if regex:
        yield shortened(regex, _LONGEST_REGEX), "regex"
    if reason:
        yield f"Not a regex: {reason}", "text"
    if runs_as:
        yield f"Runs as {runs_as}.", ""


def _markdown(text: str, language: str) -> str:
    if language in ("text", ""):
        return re.sub(r"[\\`*_<\[&]", r"\\\g<0>", text) if language else text
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"
