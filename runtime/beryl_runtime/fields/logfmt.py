"""The value of a `logfmt` field."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from beryl_runtime.text.conversions import string_field


@cache
def _logfmt_pairs() -> Any:
    """Gives each key, its `=`, and its value as a string or else as text. Spaces in a string part no pairs."""
    string = r'"[^"\\]*(?:\\.[^"\\]*)*"'
    return re.compile(
        rf"(?=[^ \t])([^ \t=]*)(?:(=)(?:({string})(?![^ \t])|((?:(?<==){string}|[^ \t][^ \t\"]*)*)))?"
    ).findall


def logfmt_field(text: str, name: str, defers: bool = False) -> dict[str, str | bool]:
    if '"' not in text and "\t" not in text:
        pairs: dict[str, str | bool] = {}
        for word in text.split(" "):
            if word:
                key, equals, value = word.partition("=")
                pairs[key] = value if equals else True
        return pairs
    return {
        key: string_field(string, name) if string else plain if equals else True
        for key, equals, string, plain in _logfmt_pairs()(text)
    }
