"""A program's records as Arrow batches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import chain, islice
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.records.columns import BatchMaker, ColumnBlock, array_of
from beryl_runtime.records.listing import LineListing
from beryl_runtime.records.sources import SubjectBlock
from beryl_runtime.records.subjects import OnMiss, core_record_search, heading_of, record_or_none


class Tabulator:
    def __init__(self, program: Any, on_miss: OnMiss, keep_misses: bool, options: Mapping[str, Any]) -> None:
        self.program, self.on_miss, self.keep_misses, self.options = program, on_miss, keep_misses, options
        self.kinds: dict[str, str] = program._catalog().column_kinds(program.rule)
        self.rule_kind = kind_of_rules(program.catalog) if program.chooses_a_rule else None
        self.search = core_record_search(program, {**options, "now": options.get("now") or datetime.now()})

    def reader(self, blocks: Iterator[SubjectBlock]) -> Any:
        """What it takes to know the schema is read at once."""
        maker = self._maker(waits=False)
        batches = self._batches(maker, blocks)
        first = list(islice(batches, 1))
        return maker.arrow.RecordBatchReader.from_batches(maker.schema, chain(first, batches))

    def whole_table(self, blocks: Iterator[SubjectBlock]) -> Any:
        maker = self._maker(waits=True)
        batches = list(self._batches(maker, blocks))
        return maker.arrow.Table.from_batches(batches, maker.schema)

    def _maker(self, *, waits: bool) -> BatchMaker:
        first = {"rule": self.rule_kind} if self.rule_kind else {}
        return BatchMaker(first | {heading_of(name, first): kind for name, kind in self.kinds.items()}, waits=waits)

    def _batches(self, maker: BatchMaker, blocks: Iterator[SubjectBlock]) -> Iterator[Any]:
        for block in blocks:
            yield from maker.add(self._columns(block))
        yield from maker.finish()

    def _columns(self, block: SubjectBlock) -> ColumnBlock:
        found, columns = (self.search and self._by_the_core(block)) or self._in_python(block)
        places = None
        if len(found) < (count := len(block.numbers)) and (self.on_miss or self.keep_misses):
            rows = {number: row for row, number in enumerate(found)}
            places = [rows.get(number) for number in range(1, count + 1)]
            for subject, row in zip(block.listed(), places, strict=True) if self.on_miss else ():
                if row is None and subject is not None and self.on_miss:
                    self.on_miss(subject)

        def place(row: int) -> str:
            return f"line {block.numbers[found[row] - 1]} of the input"

        return ColumnBlock(columns, len(found), place, places if self.keep_misses else None)

    def _by_the_core(self, block: SubjectBlock) -> tuple[Sequence[int], list[Any]] | None:
        """As `_in_python`, which gets the whole block if the core gives up on a line or a value cannot be read."""
        if (joined := block.joined()) is None:
            return None
        listing = LineListing(self.search, *joined, with_fields=True)
        if not listing.is_settled or (isinstance(block.subjects, list) and _takes_a_null(listing, block.subjects)):
            return None
        columns: list[Any] = [listing.rules()] if self.rule_kind else []
        try:
            for name, kind in self.kinds.items():
                buffers = listing.field_buffers(name)
                fits = buffers and (buffers[0] == kind or (kind == "time" and buffers[0] in ("naive", "zoned")))
                columns.append(array_of(len(listing.numbers), *buffers) if fits else listing.field_values(name))
        except MatchError:
            return None
        return listing.numbers, columns

    def _in_python(self, block: SubjectBlock) -> tuple[Sequence[int], list[Any]]:
        """Which of the block's subjects match, counted from 1, and the columns of those."""
        read = self._row if self.rule_kind or "json" in self.kinds.values() else self._plain_row
        rows = {}
        for number, subject in enumerate(block.listed(), 1):
            try:
                if subject is not None and (row := record_or_none(read, subject)) is not None:
                    rows[number] = row
            except MatchError as error:
                error.message += f" (at line {block.numbers[number - 1]} of the input)"
                raise
        return list(rows), list(zip(*rows.values(), strict=True)) or [()] * (len(self.kinds) + bool(self.rule_kind))

    def _plain_row(self, subject: str) -> Any:
        record = self.program.parse(subject, **self.options)
        return None if record is None else record.values()

    def _row(self, subject: str) -> Any:
        if not (found := self.program.match(subject, **self.options)):
            return None
        return [found.rule] * bool(self.rule_kind) + [column_value(found, *each) for each in self.kinds.items()]


def kind_of_rules(names: Iterable[object]) -> str:
    return "int" if all(isinstance(name, int) for name in names) else "str"


def column_value(found: Any, name: str, kind: str) -> Any:
    """JSON is kept as the text that it was."""
    value = found.variables.get(name)
    return found.raw(name) if kind == "json" and value is not None else value


def _takes_a_null(listing: LineListing, subjects: list[Any]) -> bool:
    """The core sees a missing value as an empty line."""
    return None in subjects and any(subjects[number - 1] is None for number in listing.numbers)
