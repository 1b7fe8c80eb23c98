"""Characters and sets of characters as regex text. A user's character never gains a meaning."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from beryl_transpile.rx.charset import NO_CHAR, WHITE_SPACE, CharSet, unicode_property

SURROGATES = CharSet.between("\ud800", "\udfff")

_NAMED = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\f": r"\f"}
_SPECIAL = frozenset("\\.^$*+?()[]{}|")
_SPECIAL_IN_CLASS = frozenset("\\[]^-&~|")
_FEWEST_RANGES_FOR_PROPERTIES = 12
_LONGEST_RANGE_TO_SPLIT = 30
_GENERAL_CATEGORY = re.compile("L[lmotu]?|M[cen]?|N[dlo]?|P[cdefios]?|S[ckmo]?|Z[lps]?|C[cf]")
# JavaScript allows no needless escape, and a slash would end its literal.
_SPECIAL_IN_JS = _SPECIAL | {"/"}
_SPECIAL_IN_PLAIN_CLASS = frozenset("\\[]^-")
_FLAVORS_WITHOUT_PROPERTIES = ("re", "python", "postgres")


def literal_text(text: str, flavor: str) -> str:
    if flavor == "js":
        return "".join(map(_js_character, text))
    return "".join(_character(char, _SPECIAL, flavor) for char in text)


def _js_character(char: str) -> str:
    """Outside a class, a surrogate pair is read alike with the `u` flag and without."""
    if ord(char) <= 0xFFFF:
        return _character(char, _SPECIAL_IN_JS, "js")
    units = char.encode("utf-16-be").hex()
    return f"\\u{units[:4]}\\u{units[4:]}"


def _character(char: str, special: frozenset[str], flavor: str) -> str:
    if char in special:
        return f"\\{char}"
    if " " <= char <= "~" or is_plain_to_see(char):
        return char
    code = ord(char)
    if char in _NAMED or (code < 0x100 and flavor != "postgres"):  # Its `\x` takes all the digits that follow.
        return _NAMED.get(char, f"\\x{code:02x}")
    if flavor == "pcre2":
        return f"\\N{{U+{code:04X}}}"  # Bindings that set PCRE2_ALT_BSUX, as PyPI's does, read `\x{…}` as text.
    if flavor in ("re2", "rust"):
        return f"\\x{{{code:x}}}"
    if flavor == "js" and (code > 0xFFFF or char in SURROGATES):
        return f"\\u{{{code:x}}}"
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def is_plain_to_see(char: str) -> bool:
    """A left-to-right letter. The oldest Unicode tables decide, so that every Python gives the same text."""
    old = unicodedata.ucd_3_2_0
    return (
        old.category(char) in ("Ll", "Lu", "Lo") and old.bidirectional(char) == "L" and not "\u2126" <= char <= "\u212b"
    )


def class_text(members: CharSet, flavor: str) -> str:
    """One character of the set: a class, or its complement where that is shorter."""
    return _class_text(members, members.properties, flavor, False)


@lru_cache(maxsize=1024)
def _class_text(members: CharSet, properties: frozenset[str], flavor: str, for_reader: bool) -> str:
    if len(members) == 1:
        return literal_text(next(iter(members)), flavor)
    if len(members.ranges) < _FEWEST_RANGES_FOR_PROPERTIES or flavor in _FLAVORS_WITHOUT_PROPERTIES:
        properties = frozenset()
    spellings = [
        (sign, _listing(part, properties, flavor, for_reader))
        for sign, part in (("", members), ("^", ~members))
        if part
    ]
    sign, entries = min(spellings, key=lambda spelling: len("".join(spelling[1])))
    is_one_property = not sign and len(entries) == 1 and entries[0][:2] in (r"\p", r"\P")
    return entries[0] if is_one_property else f"[{sign}{''.join(entries)}]"


def _listing(members: CharSet, properties: frozenset[str], flavor: str, for_reader: bool) -> list[str]:
    entries, covered = [], NO_CHAR
    named = [(f"\\p{{{name}}}", unicode_property(name)) for name in sorted(properties)]
    named += [(f"\\P{text[2:]}", ~part) for text, part in named]
    for text, part in sorted(named, key=lambda entry: -len(entry[1])):
        if part <= members and not part <= covered:
            entries.append(text)
            covered |= part
    entries.sort()
    special = _SPECIAL_IN_PLAIN_CLASS if flavor in ("pcre2", "js", "re2", "postgres") else _SPECIAL_IN_CLASS
    ranges = (members - covered).ranges
    for low, high in [part for whole in ranges for part in _by_kind(*whole)] if for_reader else ranges:
        if flavor in ("pcre2", "rust"):  # They refuse to name a surrogate, and no subject holds one.
            low, high = 0xE000 if chr(low) in SURROGATES else low, 0xD7FF if chr(high) in SURROGATES else high
            if low > high:
                continue
        ends = [_character(chr(code), special, flavor) for code in dict.fromkeys((low, high))]
        entries.append(("-" if high - low > 1 else "").join(ends))
    return entries


def _by_kind(low: int, high: int) -> list[tuple[int, int]]:
    """`[0-9:]` and `[<=>]` are easier to check than `[0-:]` and `[<->]`."""
    if low < ord(" ") or high > ord("~") or high - low > _LONGEST_RANGE_TO_SPLIT:
        return [(low, high)]
    runs = re.finditer("[0-9]+|[A-Z]+|[a-z]+|.", "".join(map(chr, range(low, high + 1))))
    return [(low + run.start(), low + run.end() - 1) for run in runs]


def printed_class(members: CharSet, flavor: str) -> str:
    """`class_text` for a reader, and with only the properties that the flavour's engine knows."""
    if flavor in ("pcre2", "regex") and WHITE_SPACE in (members, ~members):
        return rf"\{'p' if members == WHITE_SPACE else 'P'}{{White_Space}}"
    known = (name for name in members.properties if flavor == "regex" or _GENERAL_CATEGORY.fullmatch(name))
    return _class_text(members, frozenset(known), flavor, True)
