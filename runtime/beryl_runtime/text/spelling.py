"""One character taken apart into a base and combining marks, and the way back.

Every Python gives the same answers. Unicode never changes a character's forms, so `unicodedata` is right about all
that it knows; `later_forms` lists the rest, each character followed by its form.
"""

from __future__ import annotations

import unicodedata
from functools import cache, lru_cache

import regex

from beryl_runtime.text.folding import simple_fold

_LAST_DECOMPOSABLE = 0x2FA1D
HANGUL_INITIALS = "".join(map(chr, range(0x1100, 0x1113)))
HANGUL_VOWELS_AND_FINALS = frozenset(map(chr, range(0x1161, 0x11C3)))
DOTLESS_I = "\u0131"
DOT_ABOVE = "\u0307"
# Unicode does not take these apart, though a stroke is left out just as an accent is.
_STROKED = {
    letter: base + stroke
    for letters, bases, stroke in (("øØ", "oO", "\u0338"), ("łŁ", "lL", "\u0337"), ("đĐħĦŧŦ", "dDhHtT", "\u0335"))
    for letter, base in zip(letters, bases, strict=True)
}


@lru_cache(maxsize=1 << 14)
def has_property(char: str, name: str) -> bool:
    """By the Unicode version of `regex`, which the patterns made from these answers run on."""
    return regex.match(rf"\p{{{name}}}", char) is not None


def combining_class(mark: str) -> int:
    if has_property(mark, "ccc=0"):
        return 0
    # A mark that this Python does not know has one of the classes that new marks are given.
    classes = (1, 6, 7, 8, 9, 202, 214, 216, 218, 220, 222, 224, 226, 228, 230, 232, 233, 234)
    return unicodedata.combining(mark) or next((each for each in classes if has_property(mark, f"ccc={each}")), 0)


@lru_cache(maxsize=1 << 14)
def spelt_out(char: str, case: bool, adornments: bool, accents: bool, turkic: bool, later_forms: str) -> str:
    """The character's base, followed by its marks if accents are ignored. A `turkic` i then has a dot as a mark."""
    later = "" if char.isascii() else f" {later_forms}".partition(f" {char}")[2].partition(" ")[0]
    if adornments and len(plain := later or unicodedata.normalize("NFKC", char)) == 1:
        char = plain
    parts = (later if len(later) > 1 else unicodedata.normalize("NFD", char)) if accents else char
    if not all(part in HANGUL_VOWELS_AND_FINALS or has_property(part, "M") for part in parts[1:]):
        parts = char
    if accents and parts[0] in _STROKED:
        parts = _STROKED[parts[0]] + parts[1:]
    if turkic and parts[0] in "Ii\u0130":
        return DOTLESS_I + parts[1:] if parts[0] == "I" else DOTLESS_I + DOT_ABOVE + parts[1:] if accents else "i"
    # U+0345 folds to iota, but must stay a mark.
    if case and not (accents and has_property(parts[0], "M")):
        return simple_fold(parts[0]) + parts[1:]
    return parts


@cache
def variants_by_base(adornments: bool, accents: bool, later_forms: str = "") -> dict[str, str]:
    """For each base that has some, the other characters that are spelt out starting with it."""
    variants: dict[str, str] = {}
    for first, initial in zip(range(0xAC00, 0xD7A4, 588), HANGUL_INITIALS * accents, strict=False):
        variants[initial] = "".join(map(chr, range(first, first + 588)))
    if adornments or accents:
        known = filter(unicodedata.decomposition, map(chr, [*range(0xAC00), *range(0xD7A4, _LAST_DECOMPOSABLE + 1)]))
        for char in sorted({*known, *_STROKED, *(entry[0] for entry in later_forms.split())}):
            if (base := spelt_out(char, False, adornments, accents, False, later_forms)[0]) != char:
                variants[base] = variants.get(base, "") + char
    return variants
