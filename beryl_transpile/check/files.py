"""Reads the files that a program names: table files and included programs."""

from __future__ import annotations

import os
import stat
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from beryl_runtime.text.reading import EncodingError, read_text
from beryl_transpile.check import values
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.limits import MAX_SOURCE_CHARACTERS
from beryl_transpile.syntax.patterns import words_of
from beryl_transpile.syntax.report import Report, quote
from beryl_transpile.syntax.tree import Text

_MOST_BYTES_IN_A_CHARACTER = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Buffer(Source):
    """A program in an editor. `unsaved` has the text of the other open files, by `identity`."""

    unsaved: Mapping[str, str]


@dataclass(frozen=True, eq=False, kw_only=True)
class NamedFile(Source):
    named_at: Span


def path_named(text: Text) -> Path:
    """A path is relative to the file that names it."""
    naming = text.span.source.path
    return (naming.parent if naming else Path()) / values.verbatim(text)


def identity(path: Path) -> str:
    """Equal for two paths to one file."""
    try:
        return os.path.realpath(path)
    except ValueError:
        return str(path)


class Files:
    def __init__(self, report: Report, encoding: str | None, unsaved: Mapping[str, str]) -> None:
        self._report, self._encoding, self._unsaved = report, encoding, unsaved
        self.named: dict[Span, Path] = {}
        self._tables: dict[Path, tuple[str, ...]] = {}

    def path(self, named: Text) -> Path:
        return self.named.setdefault(named.span, path_named(named))

    def read(self, named: Text) -> Source | None:
        """The file's text, or `None` after an error."""
        path = self.path(named)
        if self._unsaved and (typed := self._unsaved.get(identity(path))) is not None:
            return NamedFile(typed.removeprefix("\ufeff"), path, named_at=named.span)
        help = f"a path is relative to the file that names it; this one is {path}"
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                reason = "it is not a regular file"
            elif (
                status.st_size > MAX_SOURCE_CHARACTERS * _MOST_BYTES_IN_A_CHARACTER
                or len(text := read_text(path, self._encoding)) > MAX_SOURCE_CHARACTERS
            ):
                reason = f"it is longer than the limit of {MAX_SOURCE_CHARACTERS:,} characters"
            else:
                return NamedFile(text, path, named_at=named.span)
        except EncodingError as error:
            reason, help = str(error), "save it as UTF-8, or name its encoding with --encoding"
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or str(error)
        self._report.add("E209", named.span, f"cannot read {quote(values.verbatim(named))}: {reason}", help)
        return None

    def table(self, named: Text) -> tuple[str, ...]:
        """A table file's symbols, each once. It is empty only after an error."""
        path = self.path(named)
        if path not in self._tables and (source := self.read(named)):
            words = words_of(Span(source, 0, len(source.text)))
            self._tables[path] = tuple(dict.fromkeys(values.decoded(Text(word), self._report) for word in words))
            if not words:
                self._report.add(
                    "E210", named.span, "the table file is empty", "list symbols, with white space between"
                )
        return self._tables.get(path, ())
