"""Places in source text, and the one way every problem with a program is reported."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Literal

_SHOWN_COLUMNS = 120


@dataclass(frozen=True, eq=False)
class Source:
    """A program's text. Its lines end in LF alone: whoever reads it converts CRLF and CR."""

    text: str
    path: Path | None = None

    @property
    def name(self) -> str:
        return "<program>" if self.path is None else str(self.path)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def line_text(self, line: int) -> str:
        start = self.line_starts[line - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


@dataclass(frozen=True)
class Span:
    """The characters `[start, end)` of a source. Lines and columns count from 1."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.line_starts[self.line - 1] + 1

    def __repr__(self) -> str:
        return f"Span({self.start}, {self.end})"


@dataclass(frozen=True)
class Diagnostic:
    """One problem. Codes are stable: `E…` for errors, `W…` for warnings."""

    code: str
    message: str
    span: Span
    help: str

    @property
    def severity(self) -> Literal["error", "warning"]:
        return "warning" if self.code.startswith("W") else "error"

    @property
    def file(self) -> str:
        return self.span.source.name

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def to_dict(self) -> dict[str, str | int]:
        fields = ("file", "line", "column", "code", "severity", "message", "help")
        return {name: getattr(self, name) for name in fields}

    def __str__(self) -> str:
        line = self.span.source.line_text(self.line)
        at = self.column - 1
        first = max(0, at - _SHOWN_COLUMNS // 2) if len(line) > _SHOWN_COLUMNS else 0
        shown = printable(line[first : first + _SHOWN_COLUMNS].replace("\t", " "))
        at -= first
        carets = "^" * max(1, columns(shown[at : at + self.span.end - self.span.start]))
        margin = " " * len(str(self.line))
        return (
            f"{printable(self.file)}:{self.line}:{self.column}: "
            f"{self.severity} {self.code}: {printable(self.message)}\n"
            f" {self.line} | {shown}\n"
            f" {margin} | {' ' * columns(shown[:at])}{carets}\n"
            f" {margin} = help: {printable(self.help)}"
        )


class CompileError(Exception):
    """The program has errors; `diagnostics` holds them in source order."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = in_source_order(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class CompileWarning(UserWarning):
    """The category under which the library reports a program's warnings."""


def in_source_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(dict.fromkeys(diagnostics), key=lambda found: (found.file, found.span.start))


def did_you_mean(word: str, known: Iterable[str]) -> str | None:
    """Help that names the known word closest to a misspelt one, whatever its case."""
    by_upper_case = {name.upper(): name for name in known}
    close = get_close_matches(word.upper(), by_upper_case, n=1)
    return f"did you mean `{by_upper_case[close[0]]}`?" if close else None


def printable(text: str) -> str:
    """The text with each control character replaced, so that it cannot steer a terminal."""
    return "".join(char if char.isprintable() or unicodedata.category(char) == "Zs" else "\ufffd" for char in text)


def columns(text: str) -> int:
    return sum(0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF") for char in text)
