"""Where words start and end, as WORDS and WITHIN n WORDS see it."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from functools import lru_cache

import regex

# The letters and marks of the scripts that put no spaces between words. A few, such as the combining tilde, are Latin
# too, and must not cut a decomposed `São` in two.
UNSPACED_CHARACTER = (
    r"[[\p{L}\p{M}]&&\P{scx=Latin}&&"
    r"[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Thai}\p{scx=Lao}\p{scx=Khmer}\p{scx=Myanmar}]]"
)
WORD_CHARACTER = rf"[[\p{{L}}\p{{M}}\p{{N}}_]--{UNSPACED_CHARACTER}]"


@lru_cache(maxsize=1 << 14)
def is_word_character(char: str) -> bool:
    return regex.match(WORD_CHARACTER, char, regex.V1) is not None


def is_word_edge(text: str, position: int) -> bool:
    """The position is not between two word characters."""
    return not (
        0 < position < len(text) and is_word_character(text[position]) and is_word_character(text[position - 1])
    )


class WordCounter:
    """Counts the words in any stretch of one text, in a time that does not grow with the stretch."""

    def __init__(self, text: str) -> None:
        words = regex.finditer(rf"{WORD_CHARACTER}++|(?=\p{{L}}){UNSPACED_CHARACTER}", text, regex.V1)
        self.text, self.starts = text, array("q", [word.start() for word in words])

    def between(self, low: int, high: int) -> int:
        """A part of a word counts as one."""
        opens_in_a_word = low < high and not is_word_edge(self.text, low)
        return bisect_left(self.starts, high) - bisect_left(self.starts, low) + opens_in_a_word
