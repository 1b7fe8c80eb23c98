"""A document's definitions, rules and main program, each with the variables that it captures."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from lsprotocol import types as lsp

from beryl_transpile.check import model
from beryl_transpile.check.widths import children
from beryl_transpile.diagnostics import Span
from beryl_transpile.editor.documents import Document, reading
from beryl_transpile.limits import deep_recursion
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.program import parse
from beryl_transpile.syntax.report import GaveUp, Report


@deep_recursion()
def outline(document: Document) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    """As a tree, or as a list for a client that takes no other. Errors cost only the parts that they are in."""
    symbols: list[lsp.DocumentSymbol] = []
    with suppress(GaveUp):
        symbols += _symbols(parse(reading(document).source, Report()), document)
    if document.client.nests_symbols:
        return symbols
    flat = (pair for outer in symbols for pair in [(outer, None), *((it, outer.name) for it in outer.children or ())])
    return [
        lsp.SymbolInformation(lsp.Location(document.uri, each.range), each.name, each.kind, container_name=container)
        for each, container in flat
    ]


def _symbols(written: tree.Program, document: Document) -> Iterator[lsp.DocumentSymbol]:
    program, place = reading(document).context.program, document.columns.range
    bodies = [*program.definitions.values(), *(rule.body for rule in program.rules), program.main]
    items = [body for body in bodies if isinstance(body, model.Item)]

    def symbol(name: str, kind: lsp.SymbolKind, detail: str | None, whole: Span, chosen: Span) -> lsp.DocumentSymbol:
        inside = (
            item for item in items if item.span.source is whole.source and whole.start <= item.span.start < whole.end
        )
        variables = [
            lsp.DocumentSymbol(capture, lsp.SymbolKind.Variable, place(span), place(span))
            for item in inside
            for capture, span in _captures(item)
        ]
        return lsp.DocumentSymbol(name, kind, place(whole), place(chosen), detail, children=variables)

    for each in written.declarations:
        if isinstance(each, tree.Definition):
            yield symbol(each.name.text, lsp.SymbolKind.Function, "DEFINE", each.span, each.name)
        elif isinstance(each, tree.Rule):
            yield symbol(each.name.text, lsp.SymbolKind.Class, "HIDDEN " * each.hidden + "RULE", each.span, each.name)
    if isinstance(main := written.main, tree.Group):
        sound = [member.span for member in main.members if not isinstance(member, tree.Broken)]
        if sound:
            yield symbol("main program", lsp.SymbolKind.Module, None, main.span, sound[0])


def _captures(item: model.Item) -> Iterator[tuple[str, Span]]:
    if isinstance(item, model.Instruction):
        yield from ((capture.name, item.span) for capture in item.captures)
    for member in children(item):
        yield from _captures(member)
