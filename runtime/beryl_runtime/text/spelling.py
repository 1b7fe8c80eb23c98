"""One character taken apart into a base and combining marks, and the way back."""

from __future__ import annotations

import unicodedata
from functools import cache, lru_cache

import regex

from beryl_runtime.text.folding import simple_fold

_LAST_DECOMPOSABLE = 0x2FA1D


@lru_cache(maxsize=1 << 14)
def has_property(char: str, name: str) -> bool:
    """By the Unicode version of `regex`, which the patterns made from these answers run on."""
    return regex.match(rf"\p{{{name}}}", char) is not None


@lru_cache(maxsize=1 << 14)
def spelt_out(char: str, case: bool, adornments: bool, accents: bool) -> str:
    """The character's base, followed by its marks if accents are ignored."""
    if adornments and len(plain := unicodedata.normalize("NFKC", char)) == 1:
        char = plain
    parts = unicodedata.normalize("NFD", char) if accents else char
    if not all(has_property(part, "M") for part in parts[1:]):
        parts = char  # A Hangul syllable falls into letters, not marks.
    # U+0345 folds to iota, but must stay a mark.
    if case and not (accents and has_property(parts[0], "M")):
        return simple_fold(parts[0]) + parts[1:]
    return parts


@cache
def variants_by_base(adornments: bool, accents: bool) -> dict[str, str]:
    """For each base that has some, the other characters that are spelt out starting with it."""
    variants: dict[str, str] = {}
    if adornments or accents:
        for char in filter(unicodedata.decomposition, map(chr, range(_LAST_DECOMPOSABLE + 1))):
            if (base := spelt_out(char, False, adornments, accents)[0]) != char:
                variants[base] = variants.get(base, "") + char
    return variants
