"""What a module's written-out `parse` and `records` call."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar

from beryl_runtime.host import Host

Parsed = TypeVar("Parsed")
OnMiss = Callable[[str], object] | None


def each_record(
    parse: Callable[..., Parsed | None], lines: Iterable[str], on_miss: OnMiss, options: dict[str, Any]
) -> Iterator[Parsed]:
    if isinstance(lines, str):
        raise TypeError("records() takes lines, not one str; pass text.splitlines() or an open file")
    Host.of("", **options)
    parse = partial(parse, **options) if options else parse

    def records() -> Iterator[Parsed]:
        for line in lines:
            if (record := parse(text := line.rstrip("\r\n") if isinstance(line, str) else line)) is not None:
                yield record
            elif on_miss is not None:
                on_miss(text)

    return records()


# Logs repeat their numbers, and looking one up is several times as fast as checking and converting it.
_RECENT_INTEGERS: dict[str, int] = {}
recent_integer = _RECENT_INTEGERS.get


def short_integer(text: str) -> int | None:
    """The value of a text that is an `int` field of at most 20 characters."""
    if len(text) > 20 or not text.isascii() or not (text.isdigit() or (text[1:].isdigit() and text[0] in "+-")):
        return None
    if len(_RECENT_INTEGERS) >= 4_096:
        _RECENT_INTEGERS.clear()
    _RECENT_INTEGERS[text] = value = int(text)
    return value


def split_at_spaces(text: str, most: int) -> list[str]:
    return re.split(" +", text, maxsplit=most)
