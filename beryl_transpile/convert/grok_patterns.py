"""Grok's pattern files, and one pattern as PCRE with its `%{…}` references set apart."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn

import regex

from beryl_runtime.text.reading import read_text
from beryl_transpile.check.model import Embedded
from beryl_transpile.diagnostics import CompileError, Diagnostic, Source, Span
from beryl_transpile.rx.parse.parser import read_embedded

# Logstash reads Ruby's regexes, in which `^` and `$` are a line's ends. Fields of one name are common in alternatives.
PREAMBLE = "(?Jm)"
_ENTRY = r"(?m)^[ \t]*+(?!#)(?P<name>\S++)[ \t]*+(?P<pattern>.*+)"
_FIELD = r"(?P<field>[^\s:{}<>()=!]++)(?::(?P<type>\w++))?"
_TOKEN = rf"""(?sx) %\{{ (?![0-9]++\}}) (?P<name>\w++) (?::{_FIELD})? \}} | (?P<broken> %\{{[^\W\d][^}}]*+\}}? )
    | \(\?P?< {_FIELD} > | \\k< (?P<recalled>[^>]++) > | \(\? (?P<flags>[imx]*+(?:-[imx]++)?) (?=[:)])
    | (?P<class> \[\^?\]? (?: \\. | \[:\^?\w++:\] | [^]] )*+ \] ) | \\u[0-9A-Fa-f]{{4}} | \\. | ."""
_TYPES = {"int": "int", "integer": "int", "long": "int", "float": "float", "double": "float", "string": None}


class GrokField(NamedTuple):
    """`variable` is Beryl's name for what is `written`, and `type` is "int" or "float"."""

    variable: str
    type: str | None
    written: Span


class Reference(NamedTuple):
    """`%{NAME}` or `%{NAME:field:type}`."""

    name: Span
    field: GrokField | None


class GrokPattern(NamedTuple):
    """`fields` are those of its references and of its named groups."""

    pieces: tuple[str | Reference, ...]
    fields: tuple[GrokField, ...]


def refuse(code: str, span: Span, message: str, help: str) -> NoReturn:
    raise CompileError([Diagnostic(code, message, span, help)])


def read_pattern_files(paths: Iterable[str | os.PathLike[str]], encoding: str | None) -> dict[str, Span]:
    """Each name's pattern. A later one replaces an earlier, and a folder stands for its files, in order of name."""
    patterns = {}
    for file in (file for path in paths for file in _files_at(Path(path))):
        source = Source(read_text(file, encoding), file)
        for found in regex.finditer(_ENTRY, source.text):
            patterns[found["name"]] = Span(source, *found.span("pattern"))
    return patterns


def _files_at(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))


def read_pattern(span: Span) -> GrokPattern:
    """Raises `CompileError`, pointing into the pattern."""
    tokens = list(regex.compile(_TOKEN).finditer(span.source.text, span.start, span.end))
    pieces, fields, plain, offsets = [], [], PREAMBLE, [span.start] * len(PREAMBLE)
    has_names = any(token["name"] or token["field"] for token in tokens)
    for token in tokens:
        place = Span(span.source, *token.span())
        if token["broken"]:
            refuse(
                "E407", place, "this reference is malformed", "write `%{NAME}`, `%{NAME:field}` or `%{NAME:field:int}`"
            )
        if has_names and regex.fullmatch(r"\\[1-9]", token[0]):
            refuse("E404", place, "beside names, a group has no number", r"name the group, and write `\k<name>`")
        fields += (own := list(_field(token, span.source)))
        text = f"(?<{own[0].variable}>" if own else _in_pcre(token)
        pieces.append(
            Reference(Span(span.source, *token.span("name")), next(iter(own), None)) if token["name"] else text
        )
        text = "(?:x)" if token["name"] else text
        plain, offsets = plain + text, offsets + [place.start] * len(text)
    # Read alone, its mistakes are shown where they stand. What a `\k` names may be in another pattern.
    if not any(token["recalled"] for token in tokens):
        read_embedded(Embedded("pcre", plain, False, span, (*offsets, span.end)))
    return GrokPattern(tuple(pieces), tuple(fields))


def _field(token: regex.Match[str], source: Source) -> Iterator[GrokField]:
    if token["type"] and token["type"] not in _TYPES:
        message = f"unknown type `{token['type']}`"
        refuse(
            "E407",
            Span(source, *token.span("type")),
            message,
            "a type is `int` or `float`; without one, a field is text",
        )
    if token["field"]:
        yield GrokField(variable_name(token["field"]), _TYPES.get(token["type"]), Span(source, *token.span("field")))


def variable_name(written: str) -> str:
    """`[a][b]`, `a.b` and `a-b` are `a_b`."""
    name = "_".join(regex.findall(r"(?a)\w+", written))
    return name if name[:1].isidentifier() else f"_{name}"


def _in_pcre(token: regex.Match[str]) -> str:
    if token["recalled"]:
        return f"\\k<{variable_name(token['recalled'])}>"
    if token["flags"]:
        return token[0].replace("m", "s")

    def escape(found: regex.Match[str]) -> str:
        if found[0] == r"\h":
            return "0-9A-Fa-f" if token["class"] else "[0-9A-Fa-f]"
        return rf"\x{{{found[1]}}}" if found[1] else {r"\H": "[^0-9A-Fa-f]", r"\v": r"\x0B"}.get(found[0], found[0])

    return regex.sub(r"(?s)\\u([0-9A-Fa-f]{4})|\\.", escape, token[0])
