"""Unicode simple case folding."""

from __future__ import annotations

from functools import cache

import regex

_LAST_CASED = 0x1E943
# `regex` also applies the Turkish mappings, which are no part of simple folding.
_DOTTED_AND_DOTLESS = {"I": "Ii", "i": "Ii", "\u0130": "\u0130", "\u0131": "\u0131"}


@cache
def cased_characters() -> str:
    candidates = "".join(map(chr, range(_LAST_CASED + 1)))
    return "".join(regex.findall(r"\p{Changes_When_Casemapped}+", candidates))


@cache
def _cases_of_cased(char: str) -> str:
    return _DOTTED_AND_DOTLESS.get(char) or "".join(regex.findall(f"(?V0i){char}", cased_characters()))


def cases_of(char: str) -> str:
    """Every character that folds as this one does, itself included, in code point order."""
    return _cases_of_cased(char) if char in cased_characters() else char


def simple_fold(char: str) -> str:
    """One character that stands for all of `cases_of(char)`: the lower-case one, where there is a choice."""
    cases = cases_of(char)
    return folded[0] if (folded := regex.search(r"\P{Changes_When_Casefolded}", cases)) else cases[0]


def in_one_case(text: str, *, upper: bool) -> str:
    """`str.upper` or `str.lower`, also for the letters that are newer than this Python's Unicode data."""
    text = text.upper() if upper else text.lower()
    if text.isascii():
        return text
    changes = "{Changes_When_Uppercased}" if upper else "{Changes_When_Lowercased}"
    return regex.sub(
        rf"\p{changes}", lambda left: regex.sub(rf"\p{changes}", "", cases_of(left[0]))[:1] or left[0], text
    )
