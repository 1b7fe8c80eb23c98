"""Results with a column for each field: CSV, TSV, JSON Lines, and the counts of their rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from json.encoder import encode_basestring_ascii
from operator import itemgetter
from typing import Any

from beryl_runtime.match import Match, RuleName
from beryl_runtime.rules.tokens import Token
from beryl_transpile.grep.output.fields import Field
from beryl_transpile.grep.output.formats import Format, Row, shown_name
from beryl_transpile.grep.output.records import cell_text, json_text

_SIGN = "[-=+@－＝＋＠]"
# A spreadsheet takes the quotes off a cell of TSV too.
_FORMULA, _QUOTED_FORMULA = re.compile(rf"[\s\0\ufeff]*{_SIGN}"), re.compile(rf'["\s\0\ufeff]*{_SIGN}')
# Nothing to work out: a number, or signs alone.
_INERT = re.compile(rf"\s*[-+](?:[0-9]+(?:[.,][0-9]+)*\.?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?\s*|(?:\s|{_SIGN})*")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
# An ASCII text with none of these needs no quotes, escapes or apostrophe.
_UNUSUAL, _UNUSUAL_OPENINGS = '",;\t\r\\', frozenset(["", *"-=+@", *map(chr, range(33))])
_OPENING, _HAS_UNUSUAL = itemgetter(slice(1)), re.compile(rf"[{re.escape(_UNUSUAL)}\n]").search
_TSV_ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})


class Tabular(Format):
    """A body has the cells that are not the file or the line: a text for each run of them."""

    separator, opening, closing = ",", "", ""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields, self.found_fields = fields, [field for field in fields if not field.is_place]
        self.runs = [list(run) for is_place, run in groupby(fields, lambda field: field.is_place) if not is_place]

    def label(self, heading: str) -> str:
        """What stands before a value in its cell."""
        return ""

    def cell(self, heading: str, value: Any) -> str:
        raise NotImplementedError

    def match(self, found: Match) -> tuple[str, ...]:
        cell, join = self.cell, self.separator.join
        return tuple([join([cell(field.heading, field.value_in(found)) for field in run]) for run in self.runs])

    def cells(self, heading: str, values: Sequence[Any]) -> Sequence[str]:
        if (types := set(map(type, values))) <= {str, type(None)}:
            return list(map({value: self.cell(heading, value) for value in set(values)}.__getitem__, values))
        if types == {int} and max(max(values), -min(values)).bit_length() <= 64:
            return list(map(self.label(heading).__add__, map(str, values)))
        return [self.cell(heading, value) for value in values]

    def bodies(self, columns: Sequence[Sequence[Any]]) -> Iterable[tuple[str, ...]]:
        remaining = iter(columns)
        runs = [[self.cells(field.heading, next(remaining)) for field in run] for run in self.runs]
        return zip(*(map(self.separator.join, zip(*run, strict=True)) for run in runs), strict=True)

    def rules(self, names: Sequence[RuleName]) -> list[tuple[str]]:
        return [(self.cell("rule", name),) for name in names]

    def token(self, token: Token) -> tuple[str]:
        return (self.cell("rule", token.rule) + self.separator + self.cell("text", token.text),)

    def joined_cells(self, name: str, lines_before: int, rows: Iterable[Row]) -> list[str]:
        if not (rows := list(rows)):
            return []
        lines, bodies = zip(*rows, strict=True)
        places: dict[str, Iterable[str]] = {
            "file": [self.cell("file", self.file_name(name))] * len(lines),
            "line": map(self.label("line").__add__, map(str, map(lines_before.__add__, lines))),
        }
        runs = zip(*bodies, strict=True)
        columns: list[Iterable[str]] = []
        for is_place, run in groupby(self.fields, lambda field: field.is_place):
            columns += [places[field.source] for field in run] if is_place else [next(runs)]
        return list(map(self.separator.join, zip(*columns, strict=True)))

    def file_name(self, name: str) -> str:
        return shown_name(name)

    def text_of(self, rows: Sequence[str]) -> str:
        return self.opening + f"{self.closing}\n{self.opening}".join(rows) + f"{self.closing}\n" if rows else ""

    def framed(self, name: str, lines_before: int, rows: Iterable[Row]) -> str:
        return self.text_of(self.joined_cells(name, lines_before, rows))


class PickedRecords(Tabular):
    separator, opening, closing = ", ", "{", "}"

    def label(self, heading: str) -> str:
        return f"{json_text(heading)}: "

    def cell(self, heading: str, value: Any) -> str:
        return self.label(heading) + json_text(value)

    def cells(self, heading: str, values: Sequence[Any]) -> Sequence[str]:
        if set(map(type, values)) == {str}:
            return list(map(self.label(heading).__add__, map(encode_basestring_ascii, values)))
        return super().cells(heading, values)

    def file_name(self, name: str) -> str:
        return name


class Csv(Tabular):
    """With `guarded`, an apostrophe makes a spreadsheet take as text what it would run."""

    formula = _FORMULA

    def __init__(self, fields: Sequence[Field], *, guarded: bool, with_header: bool) -> None:
        super().__init__(fields)
        self.guarded = guarded
        self.header = self.text_of([self.separator.join(self.cell("", it.heading) for it in fields)] * with_header)

    def cell(self, heading: str, value: Any) -> str:
        if type(value) is int and value.bit_length() <= 64:
            return str(value)
        text = "" if value is None or callable(value) else cell_text(value)
        if self.guarded and self.formula.match(text) and not _INERT.fullmatch(text):
            text = f"'{text}"
        text = self.escaped(text)
        # Half a surrogate pair, or a byte of a file's name that is not UTF-8.
        return text if text.isascii() else text.encode(errors="backslashreplace").decode()

    def cells(self, heading: str, values: Sequence[Any]) -> Sequence[str]:
        """Most texts stay as they are, and in most columns all do, which a few passes over the whole column show."""
        if set(map(type, values)) != {str}:
            return super().cells(heading, values)
        text = "\n".join(values)
        is_plain = text.isascii() and text.count("\n") < len(values) and not any(map(text.__contains__, _UNUSUAL))
        if is_plain and _UNUSUAL_OPENINGS.isdisjoint(map(_OPENING, values)):
            return values
        return [
            self.cell(heading, it) if it[:1] in _UNUSUAL_OPENINGS or not it.isascii() or _HAS_UNUSUAL(it) else it
            for it in values
        ]

    def escaped(self, text: str) -> str:
        """Readers skip a row that is an empty line."""
        needs_quotes = _NEEDS_QUOTES.search(text) if text else len(self.fields) == 1
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text


class Tsv(Csv):
    """A row is one line, so that `cut` and `sort` can take it."""

    separator, formula = "\t", _QUOTED_FORMULA

    def escaped(self, text: str) -> str:
        return text if text.isprintable() and "\\" not in text else text.translate(_TSV_ESCAPES)


class Tally(Format):
    """Each different row of the `table` once, after its count. Rows that are as frequent stand as they first came."""

    def __init__(self, table: Tabular) -> None:
        self.table, self.found_fields, self.counts = table, table.found_fields, Counter[str]()
        self.header = table.header and f"count{table.separator}{table.header}"

    def match(self, found: Match) -> tuple[str, ...]:
        return self.table.match(found)

    def bodies(self, columns: Sequence[Sequence[Any]]) -> Iterable[tuple[str, ...]]:
        return self.table.bodies(columns)

    def framed(self, name: str, lines_before: int, rows: Iterable[Row]) -> str:
        self.counts.update(self.table.joined_cells(name, lines_before, rows))
        return ""

    def ending(self) -> str:
        table, counted = self.table, self.counts.most_common()
        return table.text_of([table.cell("count", times) + table.separator + row for row, times in counted])
