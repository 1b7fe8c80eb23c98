"""A program's records as Arrow batches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import chain, islice
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.records.columns import BatchMaker, ColumnBlock
from beryl_runtime.records.sources import SubjectBlock
from beryl_runtime.records.subjects import OnMiss, heading_of, record_or_none


class Tabulator:
    def __init__(self, program: Any, on_miss: OnMiss, keep_misses: bool, options: Mapping[str, Any]) -> None:
        self.program, self.on_miss, self.keep_misses, self.options = program, on_miss, keep_misses, options
        self.kinds: dict[str, str] = program._catalog().column_kinds(program.rule)
        self.rule_kind = kind_of_rules(program.catalog) if program.chooses_a_rule else None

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
        read = self._row if self.rule_kind or "json" in self.kinds.values() else self._plain_row
        nulls = [None] * (len(self.kinds) + bool(self.rule_kind))
        rows, numbers = [], []
        for number, subject in zip(block.numbers, block.listed(), strict=True):
            try:
                row = None if subject is None else record_or_none(read, subject)
            except MatchError as error:
                error.message += f" (at line {number} of the input)"
                raise
            if row is None and subject is not None and self.on_miss is not None:
                self.on_miss(subject)
            if row is not None or self.keep_misses:
                rows.append(nulls if row is None else row)
                numbers.append(number)
        columns = list(zip(*rows, strict=True)) or [()] * len(nulls)
        return ColumnBlock(columns, len(rows), partial(_place_in_input, numbers))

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


def _place_in_input(numbers: Any, row: int) -> str:
    return f"line {numbers[row]} of the input"
