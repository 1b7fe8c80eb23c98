"""Results as a Parquet file, with the column types of `table`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO, Any

from beryl_runtime.match import Match
from beryl_runtime.records.columns import BatchMaker, ColumnBlock
from beryl_runtime.records.tables import column_value
from beryl_transpile.grep.output.fields import Field
from beryl_transpile.grep.output.formats import Format, Row, shown_name

# A row group is held in memory until it is written.
ROW_GROUP_BYTES = 8 << 20
_MOST_BATCHES_IN_A_GROUP = 2_000


class Parquet(Format):
    """A body is the values that are not the file or the line."""

    found_fields: Sequence[Field]

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields, self.found_fields = fields, [field for field in fields if not field.is_place]
        self._write: Any = None

    def match(self, found: Match) -> list[Any]:
        return [
            column_value(found, field.name, field.kind) if field.kind == "json" else field.value_in(found)
            for field in self.found_fields
        ]

    def bodies(self, columns: Sequence[Sequence[Any]]) -> Iterable[Any]:
        return zip(*columns, strict=True)

    def framed(self, name: str, lines_before: int, rows: Iterable[Row]) -> str:
        """Raises `MatchError` for a value that its column cannot hold."""
        lines, bodies = zip(*rows, strict=True)
        file, found = shown_name(name).encode(errors="backslashreplace").decode(), zip(*bodies, strict=True)
        places = {"file": [file] * len(lines), "line": [lines_before + line for line in lines]}
        columns = [places[field.source] if field.is_place else next(found) for field in self.fields]
        self._write(ColumnBlock(columns, len(lines), lambda row: f"{file}:{lines_before + lines[row]}"))
        return ""

    @contextmanager
    def writing_to(self, file: IO[bytes]) -> Iterator[None]:
        groups = _RowGroups(file, BatchMaker({field.heading: field.kind for field in self.fields}))
        self._write = groups.add
        try:
            yield
            groups.finish()
        except BaseException:
            groups.abandon()
            raise


class _RowGroups:
    def __init__(self, file: IO[bytes], maker: BatchMaker) -> None:
        self.file, self.maker, self.size = file, maker, 0
        self.batches: list[Any] = []
        self.writer: Any = None

    def add(self, block: ColumnBlock) -> None:
        for batch in self.maker.add(block):
            self.batches.append(batch)
            self.size += batch.nbytes
        if self.size >= ROW_GROUP_BYTES or len(self.batches) >= _MOST_BATCHES_IN_A_GROUP:
            self._write_group()

    def finish(self) -> None:
        self.batches += self.maker.finish()
        self._write_group()
        self.writer.close()

    def abandon(self) -> None:
        """Or the writer would write its footer when it is collected, to a file that is closed."""
        if self.writer:
            with suppress(OSError):
                self.writer.close()

    def _write_group(self) -> None:
        self.writer = self.writer or import_module("pyarrow.parquet").ParquetWriter(self.file, self.maker.schema)
        if self.batches:
            self.writer.write_table(self.maker.arrow.Table.from_batches(self.batches))
        self.batches, self.size = [], 0
