"""Every place that names a definition or a rule, in all the programs that see it; and renaming it."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import regex
from lsprotocol import types as lsp

from beryl_runtime.text.reading import EncodingError, read_text
from beryl_transpile.check import values
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.check.files import NamedFile, identity
from beryl_transpile.cli.folders import programs_in
from beryl_transpile.diagnostics import Diagnostic, Source, Span
from beryl_transpile.editor.documents import Document, OpenFile, Reading, Refusal, reading
from beryl_transpile.editor.navigation import innermost, location
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.report import Report


class _Symbol(NamedTuple):
    """`file` is the one that declares it."""

    file: str
    is_rule: bool
    name: str


@dataclass(frozen=True)
class _Mention:
    symbol: _Symbol
    span: Span
    declares: bool


def references(document: Document, position: lsp.Position, with_declaration: bool) -> list[lsp.Location]:
    if (chosen := _at(document, position)) is None:
        return []
    mentions = [each for program in _programs(document, chosen.symbol) for each in _of(chosen.symbol, program)]
    return [location(each.span, document) for each in _distinct(mentions) if with_declaration or not each.declares]


def prepare_rename(document: Document, position: lsp.Position) -> lsp.Range | Refusal:
    chosen = _renamable(document, position)
    return chosen if isinstance(chosen, Refusal) else document.columns.range(chosen.span)


def rename(document: Document, position: lsp.Position, name: str) -> lsp.WorkspaceEdit | Refusal:
    """It is tried out first: each program must resolve its names as before."""
    if isinstance(chosen := _renamable(document, position), Refusal):
        return chosen
    if not regex.fullmatch(lexical.NAME, name):
        return Refusal(f"`{name}` is no name: use letters, digits and _, or a number")
    users = {program: found for program in _programs(document, chosen.symbol) if (found := _of(chosen.symbol, program))}
    mentions = _distinct([each for found in users.values() for each in found])
    texts, renamed = _renamed(mentions, name), chosen.symbol._replace(name=_spelling(Span(Source(name), 0, len(name))))
    for program, found in users.items():
        errors = _errors(program)
        # A syntax error may have hidden a use.
        if broken := next((each for each in errors if each.code.startswith("E1")), None):
            return Refusal(f"{broken.file}:{broken.line} has a syntax error; mend that first")
        changed = Reading(_with_texts(program.document, texts))
        if len(_errors(changed)) > len(errors) or len(_of(renamed, changed)) != len(found):
            return Refusal(f"`{name}` already means something in {program.source.name}")
    changes: dict[str, list[lsp.TextEdit]] = defaultdict(list)
    for place in (location(each.span, document) for each in mentions):
        changes[place.uri].append(lsp.TextEdit(place.range, name))
    return lsp.WorkspaceEdit(dict(changes))


def _renamable(document: Document, position: lsp.Position) -> _Mention | Refusal:
    if (chosen := _at(document, position)) is None:
        return Refusal("only a definition or a rule can be renamed")
    return Refusal(f"`{chosen.symbol.name}` is in the standard library") if not chosen.symbol.file else chosen


def _at(document: Document, position: lsp.Position) -> _Mention | None:
    known = reading(document)
    found = innermost(((each.span, each) for each in _mentions(known)), known.source, known.offset(position))
    return found[1] if found else None


def _mentions(program: Reading) -> Iterator[_Mention]:
    context = program.context
    own = [span for span in context.definitions.visible(with_library=False).values() if not is_standard(span)]
    for is_rule, declared, uses in (
        (False, own, context.definitions.uses),
        (True, context.rule_names.values(), context.rule_uses),
    ):
        for span, target in {**{each: each for each in (*declared, *uses.values())}, **uses}.items():
            if span == target or not is_standard(span):
                yield _Mention(_Symbol(_file_of(target), is_rule, _spelling(target)), span, span == target)


def _of(symbol: _Symbol, program: Reading) -> list[_Mention]:
    return [each for each in _mentions(program) if each.symbol == symbol]


def _spelling(span: Span) -> str:
    """`07` and `7` are one name."""
    return str(values.name(span, Report()))


def _file_of(span: Span) -> str:
    """Empty for the standard library."""
    return "" if is_standard(span) else identity(span.source.path) if span.source.path else span.source.name


def _errors(program: Reading) -> list[Diagnostic]:
    return [found for found in program.context.report.diagnostics if found.severity == "error"]


def _distinct(mentions: list[_Mention]) -> list[_Mention]:
    """A file may be read as a program and as an include. Only the first way keeps a byte-order mark."""
    found: dict[tuple[str, int], _Mention] = {}
    for each in sorted(mentions, key=lambda each: isinstance(each.span.source, NamedFile)):
        found.setdefault((_file_of(each.span), each.span.start - each.span.source.text.startswith("\ufeff")), each)
    return [found[place] for place in sorted(found)]


def _programs(document: Document, symbol: _Symbol) -> Iterator[Reading]:
    """This one and, since any of them may include a definition, the open ones and those of the workspace."""
    yield reading(document)
    if symbol.is_rule or document.path is None:
        return
    own = OpenFile(identity(Path(document.path)), document.uri, document.text)
    opened = {each.identity: each for each in (*document.others, own)}
    on_disk = [
        *programs_in(document.folders, lambda error: None),
        *map(str, Path(document.path).parent.glob("*.beryl")),
    ]
    # An include is relative to the path by which its file is opened, so that path is kept.
    paths = {identity(Path(path)): path for path in [*(it for it in opened if it.endswith(".beryl")), *on_disk]}
    for real, path in paths.items():
        with suppress(OSError, EncodingError):
            text = opened[real].text if real in opened else read_text(path) if os.path.isfile(path) else ""
            if real != own.identity and (symbol.name in text or re.search("(?i)include", text)):
                others = tuple(each for each in opened.values() if each.identity != real)
                yield Reading(replace(document, uri=Path(path).as_uri(), path=path, text=text, others=others))


def _renamed(mentions: list[_Mention], name: str) -> dict[str, str]:
    """The new text of each file. The mentions are in order."""
    texts: dict[str, str] = {}
    for span in (each.span for each in reversed(mentions)):
        shift = span.source.text.startswith("\ufeff")
        text = texts.get(file := _file_of(span), span.source.text[shift:])
        texts[file] = text[: span.start - shift] + name + text[span.end - shift :]
    return texts


def _with_texts(document: Document, texts: Mapping[str, str]) -> Document:
    own = _file_of(Span(Source("", Path(document.path) if document.path else None), 0, 0))
    others = (*document.others, *(OpenFile(file, "", text) for file, text in texts.items()))
    return replace(document, text=texts.get(own, document.text), others=others)
