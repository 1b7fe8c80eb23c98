"""Typed records from log lines by a template, against the loop that a Python programmer writes."""

from __future__ import annotations

import json
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path
from typing import Any

import beryl_transpile as beryl
from samples import server_log
from timing import Row, compared

_TEMPLATE = "{month} {day:int} {time} {host} {program}[{pid:int}]: {message}"
_REGEX = (
    r"(?P<month>\S+) +(?P<day>[0-9]+) +(?P<time>\S+) +(?P<host>\S+) +"
    r"(?P<program>[^\[]*)\[(?P<pid>[0-9]+)\]: +(?P<message>.*)"
)


def rows() -> Iterator[Row]:
    lines, matcher, match = server_log(), beryl.template(_TEMPLATE), re.compile(_REGEX).match

    def by_hand() -> Iterator[dict[str, Any]]:
        for line in lines:
            if found := match(line):
                record = found.groupdict()
                record["day"], record["pid"] = int(record["day"]), int(record["pid"])
                yield record

    jobs = (lambda: list(by_hand())), (lambda: list(matcher.records(lines)))
    yield compared("records of log lines, by a template", "`re`, `groupdict` and `int`", *jobs)
    yield from _structured(lines)
    yield _table()


def _table() -> Row:
    os.environ["POLARS_MAX_THREADS"] = "1"
    import polars as pl

    def with_polars() -> pl.DataFrame:
        lines = pl.read_csv(path, has_header=False, separator="\x01", quote_char=None).to_series()
        fields = lines.str.extract_groups(rf"^(?P<at>\S+) {_REGEX}").struct.unnest()
        return fields.with_columns(pl.col("day", "pid").cast(pl.Int64), pl.col("at").str.to_datetime("%FT%T"))

    times = (datetime(2031, 3, 9) + timedelta(seconds=37 * number) for number in count())
    matcher = beryl.template(f"{{at:%FT%T}} {_TEMPLATE}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "server.log")
        path.write_text("".join(f"{next(times).isoformat()} {line}\n" for line in server_log(100_000)))
        assert with_polars().equals(pl.DataFrame(matcher.table(path)))
        jobs = (lambda: with_polars().shape), (lambda: pl.DataFrame(matcher.table(path)).shape)
        return compared("a data frame of 100,000 lines, by `table`", "polars' `extract_groups`, one thread", *jobs)


def _structured(log: list[str]) -> Iterator[Row]:
    """Each line of the log goes into the object or the pairs of a line of its own."""
    times = (datetime(2031, 3, 9) + timedelta(seconds=37 * number) for number in range(len(log)))
    events = [
        (f"{time.isoformat()} INFO", {"id": number, "took": number % 977, "host": line.split()[3], "msg": line[16:60]})
        for number, (time, line) in enumerate(zip(times, log, strict=True))
    ]
    head, pairs = re.compile(r"(\S+) +(\S+) +(.*)").match, re.compile(r'([^ =]+)=(?:"((?:[^"\\]|\\.)*)"|(\S*))').findall

    def row(kind: str, peer: str, lines: list[str], read: Callable[[str], Any]) -> Row:
        def by_hand() -> list[dict[str, Any]]:
            matches = filter(None, map(head, lines))
            return [
                {"at": datetime.fromisoformat(each[1]), "level": each[2], "data": read(each[3])} for each in matches
            ]

        matcher = beryl.template(f"{{at:datetime}} {{level}} {{data:{kind}}}")
        return compared(f"records with a time and {kind}", peer, by_hand, lambda: list(matcher.records(lines)))

    lines = [f"{start} {json.dumps(data)}" for start, data in events]
    yield row("json", "`re` and `json.loads`", lines, json.loads)
    lines = ['{} id={id} took={took} host={host} msg="{msg}"'.format(start, **data) for start, data in events]
    yield row("logfmt", "`re` and `findall`", lines, lambda text: {key: a or b for key, a, b in pairs(text)})
