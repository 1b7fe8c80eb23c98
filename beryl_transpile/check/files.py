"""Reads the files that a program names: table files, dictionaries and included programs.

Whatever is read through `Files` is stored with a linked module or a pickle, which never goes back to the disk.
"""

from __future__ import annotations

import os
import stat
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from beryl_runtime.text.reading import EncodingError, read_text
from beryl_transpile.check import values
from beryl_transpile.check.advice.habits import line_like_a_phrase
from beryl_transpile.check.word_files import BadDictionary, packed_dictionary
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.limits import MAX_DICTIONARY_BYTES, MAX_SOURCE_CHARACTERS
from beryl_transpile.syntax.patterns import words_of
from beryl_transpile.syntax.report import Report, quote
from beryl_transpile.syntax.tree import Text

_MOST_BYTES_IN_A_CHARACTER = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Buffer(Source):
    """A program in an editor. `unsaved` has the text of the other open files, by `identity`."""

    unsaved: Mapping[str, str]


@dataclass(frozen=True, eq=False, kw_only=True)
class StoredSource(Source):
    """A program out of a linked module or a pickle. It has the `texts` and `dictionaries` of its first `Files`."""

    files: Mapping[str, str]
    dictionaries: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class NamedFile(Source):
    named_at: Span
    key: str


def _key(text: Text) -> str:
    """The path from the main file's folder, as written. It is the same on every machine."""
    naming = text.span.source
    folder = PurePosixPath(naming.key if isinstance(naming, NamedFile) else "").parent
    return str(folder / values.verbatim(text).replace("\\", "/"))


def _path_named(text: Text) -> Path:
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
    """`texts` has what was read, by each file's path from the `main` file's folder, but for the `dictionaries`."""

    def __init__(self, report: Report, encoding: str | None, main: Source) -> None:
        self._report, self._encoding = report, encoding
        self._unsaved = main.unsaved if isinstance(main, Buffer) else {}
        self._stored = main.files if isinstance(main, StoredSource) else None
        self.named: dict[Span, Path] = {}
        self.texts: dict[str, str] = {}
        self.dictionaries: dict[str, str] = dict(main.dictionaries) if isinstance(main, StoredSource) else {}
        self._tables: dict[str, tuple[str, ...]] = {}

    def path(self, named: Text) -> Path:
        return self.named.setdefault(named.span, _path_named(named))

    def exists(self, named: Text) -> bool:
        return os.path.isfile(_path_named(named)) if self._stored is None else _key(named) in self._stored

    def identity(self, named: Text) -> str:
        """Of a file to include. A second path to one is never read, and so is stored as an empty file."""
        self.texts.setdefault(_key(named), "")
        return identity(self.path(named)) if self._stored is None else f"stored {_key(named)}"

    def read(self, named: Text) -> Source | None:
        """The file's text, or `None` after an error."""
        if (text := self._text(named)) is None:
            return None
        self.texts[key := _key(named)] = text
        return NamedFile(text, self.path(named), named_at=named.span, key=key)

    def dictionary(self, named: Text) -> tuple[str, str] | None:
        """Its key and its rows, or `None` after an error."""

        def placed(line: int, cause: str) -> str:
            return f"{quote(path.name)}{f', line {line}' * bool(line)}: {cause}"

        def warn(line: int, cause: str, help: str) -> None:
            self._report.add("W241", named.span, placed(line, cause), help)

        path = self.path(named)
        if (key := _key(named)) not in self.dictionaries and (
            text := self._text(named, is_dictionary=True)
        ) is not None:
            try:
                self.dictionaries[key] = packed_dictionary(text, path.suffix, warn)
            except BadDictionary as error:
                self._report.add("E240", named.span, placed(error.line, error.cause), error.help)
        return (key, self.dictionaries[key]) if key in self.dictionaries else None

    def _text(self, named: Text, *, is_dictionary: bool = False) -> str | None:
        path = self.path(named)
        if self._stored is not None:
            if (stored := self._stored.get(_key(named))) is None:
                self._refuse(named, "it is not stored with the program", "transpile the program from its own file")
            return stored
        if self._unsaved and (typed := self._unsaved.get(identity(path))) is not None:
            return typed.removeprefix("\ufeff")
        help = f"a path is relative to the file that names it; this one is {path}"
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                reason = "it is not a regular file"
            elif is_dictionary:
                if status.st_size <= MAX_DICTIONARY_BYTES:
                    return read_text(path, self._encoding)
                reason, help = (
                    f"it is larger than the limit of {MAX_DICTIONARY_BYTES >> 20} MB",
                    "split it into several",
                )
            elif (
                status.st_size > MAX_SOURCE_CHARACTERS * _MOST_BYTES_IN_A_CHARACTER
                or len(text := read_text(path, self._encoding)) > MAX_SOURCE_CHARACTERS
            ):
                reason = f"it is longer than the limit of {MAX_SOURCE_CHARACTERS:,} characters"
            else:
                return text
        except EncodingError as error:
            reason, help = str(error), "save it as UTF-8, or name its encoding with --encoding"
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or str(error)
        self._refuse(named, reason, help)
        return None

    def _refuse(self, named: Text, reason: str, help: str) -> None:
        self._report.add("E209", named.span, f"cannot read {quote(values.verbatim(named))}: {reason}", help)

    def table(self, named: Text) -> tuple[str, ...]:
        """A table file's symbols, each once. It is empty only after an error."""
        self.path(named)
        if (key := _key(named)) not in self._tables and (source := self.read(named)):
            words = words_of(Span(source, 0, len(source.text)))
            self._tables[key] = tuple(dict.fromkeys(values.decoded(Text(word), self._report) for word in words))
            if phrase := line_like_a_phrase(source):
                message = f"{quote(phrase.text)}, on line {phrase.line} of the table file, is read as separate symbols"
                help = "for an entry on each line, write `ES {FROM path;} : *`; for a space in a symbol, `\\ `"
                self._report.add("W242", named.span, message, help)
            if not words:
                self._report.add(
                    "E210", named.span, "the table file is empty", "list symbols, with white space between"
                )
        return self._tables.get(key, ())
