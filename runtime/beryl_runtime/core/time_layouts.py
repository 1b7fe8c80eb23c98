"""A time's format as `src/results/times.c` reads it."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from typing import Any


def core_time_format(kind: str, conversion: Any, now: datetime | None) -> tuple[bytes, datetime | None, int] | None:
    """None for a field that is no time, and where an IGNORE command leaves the length of a literal open."""
    if kind == "datetime":
        return b"Y.m.d.H.M.SFZ", None, 0
    if getattr(conversion, "loose", True):
        return None
    return "".join(map(_layout_of_part, conversion.parts)).encode(), now, conversion.leeway // timedelta(microseconds=1)


def _layout_of_part(part: str) -> str:
    return part[1] if part[0] == "%" and part[1:] else re.sub(" +", " ", re.sub("[^ ]", ".", part))
