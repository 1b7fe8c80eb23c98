"""Characters and sets of characters as regex text. A user's character never gains a meaning."""

from __future__ import annotations

import unicodedata
from functools import lru_cache

from beryl_transpile.ir.charset import NO_CHAR, CharSet, unicode_property

_NAMED = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\f": r"\f"}
_SPECIAL = frozenset("\\.^$*+?()[]{}|")
_SPECIAL_IN_CLASS = frozenset("\\[]^-&~|")
_FEWEST_RANGES_FOR_PROPERTIES = 12
_FLAVORS_WITHOUT_PROPERTIES = ("re", "python")


def literal_text(text: str, flavor: str) -> str:
    return "".join(_character(char, _SPECIAL, flavor) for char in text)


def _character(char: str, special: frozenset[str], flavor: str) -> str:
    if char in special:
        return f"\\{char}"
    if " " <= char <= "~" or is_plain_to_see(char):
        return char
    code = ord(char)
    if char in _NAMED or code < 0x100:
        return _NAMED.get(char, f"\\x{code:02x}")
    if flavor in ("pcre2", "re2"):
        return f"\\x{{{code:x}}}"
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\u{{{code:x}}}" if flavor == "js" else f"\\U{code:08x}"


def is_plain_to_see(char: str) -> bool:
    """A left-to-right letter. The oldest Unicode tables decide, so that every Python gives the same text."""
    old = unicodedata.ucd_3_2_0
    return (
        old.category(char) in ("Ll", "Lu", "Lo") and old.bidirectional(char) == "L" and not "\u2126" <= char <= "\u212b"
    )


def class_text(members: CharSet, flavor: str) -> str:
    """One character of the set: a class, or its complement where that is shorter."""
    return _class_text(members, members.properties, flavor)


@lru_cache(maxsize=1024)
def _class_text(members: CharSet, properties: frozenset[str], flavor: str) -> str:
    if len(members) == 1:
        return literal_text(next(iter(members)), flavor)
    if len(members.ranges) < _FEWEST_RANGES_FOR_PROPERTIES or flavor in _FLAVORS_WITHOUT_PROPERTIES:
        properties = frozenset()
    spellings = [(sign, _listing(part, properties, flavor)) for sign, part in (("", members), ("^", ~members)) if part]
    sign, entries = min(spellings, key=lambda spelling: len("".join(spelling[1])))
    is_one_property = not sign and len(entries) == 1 and entries[0][:2] in (r"\p", r"\P")
    return entries[0] if is_one_property else f"[{sign}{''.join(entries)}]"


def _listing(members: CharSet, properties: frozenset[str], flavor: str) -> list[str]:
    entries, covered = [], NO_CHAR
    named = [(f"\\p{{{name}}}", unicode_property(name)) for name in sorted(properties)]
    named += [(f"\\P{text[2:]}", ~part) for text, part in named]
    for text, part in sorted(named, key=lambda entry: -len(entry[1])):
        if part <= members and not part <= covered:
            entries.append(text)
            covered |= part
    entries.sort()
    for low, high in (members - covered).ranges:
        ends = [_character(chr(code), _SPECIAL_IN_CLASS, flavor) for code in dict.fromkeys((low, high))]
        entries.append(("-" if high - low > 1 else "").join(ends))
    return entries
