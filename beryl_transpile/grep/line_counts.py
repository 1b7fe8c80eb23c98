"""Counts lines in bytes, without a step of Python for each line. A line ends in LF, CRLF or CR."""

from __future__ import annotations


def count_lines(data: bytes) -> int:
    if b"\r" in data:
        return len(data.splitlines())
    return data.count(b"\n") + (data[-1:] not in b"\n")
