"""The shipped languages."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Language:
    """Letters stand in alphabet order. A script without case has them all in `lower`. `code` is from ISO 639-1."""

    name: str
    code: str
    lower: tuple[str, ...]
    upper: tuple[str, ...]
    digits: tuple[str, ...]
    decimal_mark: str
    group_separators: tuple[str, ...]


LANGUAGES_BY_PRIORITY = tuple(
    Language(
        name=row["name"],
        code=row["code"],
        lower=tuple(row["lower"]),
        upper=tuple(row["upper"]),
        digits=tuple(row["digits"]),
        decimal_mark=row["decimal_mark"],
        group_separators=tuple(row["group_separators"]),
    )
    for row in json.loads(Path(__file__).with_name("languages.json").read_bytes())["languages"]
)
_BY_NAME = {name: language for language in LANGUAGES_BY_PRIORITY for name in (language.name.lower(), language.code)}


def language_named(name: str) -> Language | None:
    """By English name or code, in any case."""
    return _BY_NAME.get(name.lower())


def language_names() -> list[str]:
    return sorted(language.name for language in LANGUAGES_BY_PRIORITY)
