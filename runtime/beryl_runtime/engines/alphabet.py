"""Text as one byte for each character, which is how the native engines read it.

So their offsets are those of the `str`, a lone surrogate is a character like any other, and their own Unicode tables
are never asked. ASCII stands for itself. Other characters share a byte where the patterns cannot tell them apart.
"""

from __future__ import annotations

import codecs
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import regex

# The long s and the Kelvin sign, which a caseless `s` or `k` matches. They are too rare to be worth a byte.
UNENCODED = "\u017f\u212a"
_ASCII = bytes(range(128))
_ENCODED_AT_A_TIME = 1 << 12


class Alphabet:
    """Beyond ASCII, the patterns ask only which of `sets` hold a character, and byte 128 + n is like `members[n]`.

    Without `sets`, any byte from 128 on will do, and with `replaces` a question mark too.
    """

    def __init__(self, sets: Sequence[str] = (), members: str = "\x80", replaces: bool = False) -> None:
        self.sets, self.members, self.replaces = sets, members, replaces
        # The characters that were met last, a codec's map for just those, and the table from its bytes to ours.
        self._page: tuple[dict[str, int], Any, bytes] = {}, "", b""

    def copied(self, text: str) -> bytes | None:
        """The bytes, if getting them takes no more than a copy."""
        try:
            return text.encode("latin-1") if not self.sets or text.isascii() else None
        except UnicodeEncodeError:
            return None

    def encoded(self, text: str) -> bytes | None:
        """None if a character has no byte, or a stretch of the text has over 128 different ones beyond ASCII."""
        if (data := self.copied(text)) is not None or any(char in text for char in UNENCODED):
            return data
        if self.replaces:
            return text.encode("latin-1", "replace")
        blocks = []
        for start in range(0, len(text), _ENCODED_AT_A_TIME):
            block = text[start : start + _ENCODED_AT_A_TIME]
            if (data := block.encode() if block.isascii() else self._mapped(block)) is None:
                return None
            blocks.append(data)
        return b"".join(blocks)

    def _mapped(self, block: str) -> bytes | None:
        known, charmap, table = self._page
        try:
            # A codec's map takes U+FFFE to mean "no character".
            if known and "\ufffe" not in block:
                return codecs.charmap_encode(block, "strict", charmap)[0].translate(table)
        except UnicodeEncodeError:
            pass
        chars = {char for char in set(block) if char > "\x7f"}
        if len(chars) > 128 or "\ufffe" in chars:
            return None
        page = {char: known.get(char) or self._bytes.get(self._signature(char), 0) for char in chars}
        if not all(page.values()):
            return None
        page = both if len(both := known | page) <= 128 else page
        charmap = codecs.charmap_build((_ASCII.decode() + "".join(page)).ljust(256, "\ufffe"))
        table = (_ASCII + bytes(page.values())).ljust(256)
        self._page = page, charmap, table
        return codecs.charmap_encode(block, "strict", charmap)[0].translate(table)

    @cached_property
    def _tests(self) -> list[Any]:
        return [regex.compile(chars, regex.V0).match for chars in self.sets]

    @cached_property
    def _bytes(self) -> dict[tuple[bool, ...], int]:
        return {self._signature(char): byte for byte, char in enumerate(self.members, 128)}

    def _signature(self, char: str) -> tuple[bool, ...]:
        return tuple(test(char) is not None for test in self._tests)
