"""Typed records from log lines by a template, against the loop that a Python programmer writes."""

from __future__ import annotations

import re
from collections.abc import Iterator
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
