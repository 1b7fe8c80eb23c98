"""Values as Arrow columns.

A column's kind is `str`, `int`, `float`, `bool`, `json`, `logfmt`, `naive` or `zoned` for times, or `list[kind]`. Two
more are open until their values settle them: `time`, which may have a zone, and `any`, which a script sets.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from beryl_runtime.errors import MatchError
from beryl_runtime.match import json_data

# A stream must have its schema before its first batch, so it waits for a value in an open column only this long.
BLOCKS_TO_SETTLE = 16


def arrow_library() -> Any:
    try:
        return import_module("pyarrow")
    except ImportError:
        raise ImportError("tables need pyarrow, as in the extra beryl-transpile[arrow]: pip install pyarrow") from None


def arrow_type(kind: str) -> Any:
    arrow = arrow_library()
    if kind.startswith("list["):
        return arrow.list_(arrow_type(kind[5:-1]))
    if kind in ("naive", "zoned"):
        return arrow.timestamp("us", "UTC" if kind == "zoned" else None)
    if kind == "logfmt":
        return arrow.map_(arrow.string(), arrow.string())
    return {"int": arrow.int64(), "float": arrow.float64(), "bool": arrow.bool_()}.get(kind, arrow.string())


def array_of(rows: int, kind: str, buffers: Sequence[bytes]) -> Any:
    arrow = arrow_library()
    return arrow.Array.from_buffers(arrow_type(kind), rows, list(map(arrow.py_buffer, buffers)))


class ColumnBlock(NamedTuple):
    """Each column is a list or a tuple of values, or an Arrow array. `place` says where in the input a row is from.

    With `spread`, the batch has those rows, and one of nulls for each None.
    """

    columns: Sequence[Any]
    rows: int
    place: Callable[[int], str]
    spread: Sequence[int | None] | None = None


class BatchMaker:
    """Holds blocks back until every kind is settled. With `waits`, that is at the end, by all the values."""

    def __init__(self, kinds: Mapping[str, str], *, waits: bool = False) -> None:
        self.arrow, self.kinds, self.waits = arrow_library(), dict(kinds), waits
        self.schema: Any = None
        self.held: list[ColumnBlock] = []

    def add(self, block: ColumnBlock) -> Iterator[Any]:
        self.held += [block] if block.rows or block.spread else []
        if self.schema is None and any(map(_is_open_kind, self.kinds.values())):
            is_early = len(self.held) < BLOCKS_TO_SETTLE
            if self.waits or (is_early and any(map(_is_open_kind, self._kinds_seen().values()))):
                return iter(())
        return self.finish()

    def finish(self) -> Iterator[Any]:
        if self.schema is None:
            seen = self._kinds_seen()
            self.kinds = {name: kind.replace("any", "str").replace("time", "naive") for name, kind in seen.items()}
            self.schema = self.arrow.schema([(name, arrow_type(kind)) for name, kind in self.kinds.items()])
        held, self.held = self.held, []
        return map(self._batch, held)

    def _kinds_seen(self) -> dict[str, str]:
        return {
            name: _kind_seen(kind, (block.columns[index] for block in self.held))
            for index, (name, kind) in enumerate(self.kinds.items())
        }

    def _batch(self, block: ColumnBlock) -> Any:
        arrays = list(map(partial(self._array, block), self.kinds, block.columns))
        if not arrays:
            return self.arrow.record_batch({"": self.arrow.nulls(len(block.spread or ()) or block.rows)}).select([])
        batch = self.arrow.record_batch(arrays, schema=self.schema)
        return batch.take(self.arrow.array(block.spread, self.arrow.int64())) if block.spread else batch

    def _array(self, block: ColumnBlock, name: str, values: Any) -> Any:
        kind, wanted = self.kinds[name], self.schema.field(name).type
        if not isinstance(values, list | tuple):
            if values.type == wanted:
                return values
            values = values.to_pylist()
        try:
            is_plain = {each.__name__ for each in set(map(type, values))} <= {kind, "NoneType"}
            return self.arrow.array(values if is_plain else [_arrow_value(kind, value) for value in values], wanted)
        except (ValueError, OverflowError):
            for row, value in enumerate(values):
                try:
                    self.arrow.array([_arrow_value(kind, value)], wanted)
                except (ValueError, OverflowError) as error:
                    problem = "has half a surrogate pair" if isinstance(error, UnicodeError) else error
                    raise MatchError(f"{block.place(row)}: the field {name} {problem}") from None
            raise


def _is_open_kind(kind: str) -> bool:
    return kind == "any" or "time" in kind


def _kind_seen(kind: str, columns: Iterable[Any]) -> str:
    """An open kind stays open if there is no value. Values of several types are text, but for numbers."""
    listed = (column if isinstance(column, list | tuple) else column.drop_null()[:1].to_pylist() for column in columns)
    values = (value for column in listed for value in column if value is not None)
    if kind == "any":
        found = set(map(_kind_of_value, values)) or {kind}
        return found.pop() if len(found) == 1 else "float" if found == {"int", "float"} else "str"
    if "time" in kind and (first := next(values, None)):
        return kind.replace("time", _kind_of_value(first[0] if isinstance(first, list) else first))
    return kind


def _kind_of_value(value: Any) -> str:
    if isinstance(value, datetime):
        return "naive" if value.tzinfo is None else "zoned"
    return type(value).__name__ if isinstance(value, int | float) else "str"


def _arrow_value(kind: str, value: Any) -> Any:
    """Raises `ValueError` with what is wrong. Arrow itself would cut off a fraction, and take a naive time for UTC."""
    if value is None or callable(value):
        return None
    if kind in ("str", "json"):
        return value_as_text(value)
    if kind == "logfmt":
        return [(key, value_as_text(each)) for key, each in value.items()]
    if kind.startswith("list["):
        return [_arrow_value(kind[5:-1], item) for item in value]
    if (found := _kind_of_value(value)) == "int" and kind == "float" and abs(value) <= sys.float_info.max:
        return float(value)
    if found == "int" and not -(1 << 63) <= value < 1 << 63:
        raise ValueError("has an integer beyond 64 bits; a field without a kind takes it as text")
    if {found, kind} == {"naive", "zoned"}:
        raise ValueError(f"has a time {'with' if found == 'zoned' else 'without'} a zone, unlike those before it")
    if found != kind:
        raise ValueError(f"is of type {found}, and its column of type {kind}")
    return value


def value_as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    plain = json_data({"": value})[""]
    return plain if isinstance(plain, str) else json.dumps(plain, ensure_ascii=False)
