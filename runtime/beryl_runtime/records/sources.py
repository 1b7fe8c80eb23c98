"""Whatever `table` is given, as blocks of subjects. A block becomes one batch, so its size bounds the memory."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from itertools import chain
from typing import Any, NamedTuple

from beryl_runtime.records.columns import arrow_library
from beryl_runtime.records.subjects import NumberedSubject, entry_matcher, joined_entries, without_line_end
from beryl_runtime.text.archives import archive_kind, unpacked_whole
from beryl_runtime.text.reading import pieces_with_head, read_texts

BLOCK_SIZE = 1 << 20
_ROWS_OF_A_COLUMN = 1 << 13


class SubjectBlock(NamedTuple):
    """`subjects` is a list, or one text of lines that each end in LF. `numbers` has the first line of each."""

    subjects: str | list[Any]
    numbers: Sequence[int]

    def listed(self) -> list[Any]:
        return self.subjects.split("\n")[:-1] if isinstance(self.subjects, str) else self.subjects

    def joined(self) -> tuple[str, str] | None:
        """One text, and the character that ends each subject in it; or None, if one of them holds that."""
        if isinstance(self.subjects, str):
            return self.subjects, "\n"
        text = "\0".join([subject or "" for subject in self.subjects]) + "\0"
        return (text, "\0") if text.count("\0") == len(self.subjects) else None


def subject_blocks(source: Any, encoding: str | None, entry_start: Any) -> Iterator[SubjectBlock]:
    opening = None if entry_start is None else entry_matcher(entry_start)
    is_binary = hasattr(source, "read") and isinstance(source.read(0), bytes)
    if is_binary or isinstance(source, str | os.PathLike):
        blocks = _file_blocks(source, encoding)
        if opening is None:
            return blocks
        lines: Iterable[Any] = chain.from_iterable(block.listed() for block in blocks)
    elif encoding is not None:
        raise TypeError("encoding= is for a path or a binary file; these lines are text already")
    elif isinstance(source, bytes | bytearray) or not (isinstance(source, Iterable) or hasattr(source, "columns")):
        raise TypeError(f"the source must be a path, a file, lines or a column of strings, not {type(source).__name__}")
    else:
        is_column = any(hasattr(source, name) for name in ("__arrow_c_stream__", "__arrow_c_array__", "isna"))
        lines = map(_line_or_null, _column_values(source) if is_column else source)
    return _gathered(enumerate(lines, 1) if opening is None else joined_entries((it or "" for it in lines), opening))


def _file_blocks(source: Any, encoding: str | None) -> Iterator[SubjectBlock]:
    with open(source, "rb") if isinstance(source, str | os.PathLike) else nullcontext(source) as file:
        name, done = str(getattr(file, "name", "the file")), 0
        head, pieces = pieces_with_head(iter(lambda: file.read(BLOCK_SIZE), b""))
        if kind := archive_kind(head):
            pieces = unpacked_whole(kind, pieces, name, BLOCK_SIZE)
        for text in read_texts(pieces, name, encoding, _warn_of_bad_bytes, "encoding="):
            yield SubjectBlock(text, range(done + 1, (done := done + text.count("\n")) + 1))


def _warn_of_bad_bytes(message: str) -> None:
    warnings.warn(message, UnicodeWarning, stacklevel=2)


def _line_or_null(value: Any) -> Any:
    """NaN is how pandas and NumPy hold a missing string."""
    return None if isinstance(value, float) and math.isnan(value) else without_line_end(value)


def _column_values(source: Any) -> Iterator[str | None]:
    arrow = arrow_library()
    if hasattr(source, "columns"):
        raise TypeError("the source must be one column of strings, not a whole table")
    if hasattr(source, "__arrow_c_stream__"):
        column = arrow.chunked_array(source)
    else:
        column = arrow.array(source, from_pandas=hasattr(source, "isna"))
    held = str(column.type.value_type if arrow.types.is_dictionary(column.type) else column.type)
    if held not in ("string", "large_string", "string_view") and column.null_count < len(column):
        raise TypeError(f"the source must be a column of strings, not of {held}")
    starts = range(0, len(column), _ROWS_OF_A_COLUMN)
    return chain.from_iterable(column.slice(start, _ROWS_OF_A_COLUMN).to_pylist() for start in starts)


def _gathered(subjects: Iterable[NumberedSubject]) -> Iterator[SubjectBlock]:
    texts, numbers, size = [], [], 0
    for number, subject in subjects:
        if not (subject is None or isinstance(subject, str)):
            raise TypeError(f"line {number} must be a str, not {type(subject).__name__}")
        texts.append(subject)
        numbers.append(number)
        if (size := size + len(subject or "") + 1) >= BLOCK_SIZE:
            yield SubjectBlock(texts, numbers)
            texts, numbers, size = [], [], 0
    if texts:
        yield SubjectBlock(texts, numbers)
