"""Readers for escapes that stand for one character."""

from __future__ import annotations

import unicodedata

from beryl_transpile.rx.charset import LAST_CODE_POINT, CharSet
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader
from beryl_transpile.rx.parse.dialect import Construct

_CONTROLS = {"a": "\a", "b": "\b", "e": "\x1b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
_HEX = "[0-9A-Fa-f]"
_SURROGATES = range(0xD800, 0xE000)


def constant(piece: Construct) -> Reader:
    return lambda cursor, start: piece


def controls(letters: str) -> dict[str, Reader]:
    return {f"\\{letter}": constant(_CONTROLS[letter]) for letter in letters}


def escaped(cursor: Cursor, start: int) -> str:
    """A backslash that opens no other construct."""
    char = cursor.take_char()
    if not char:
        raise cursor.error(Problem.MALFORMED, start, "the pattern ends in a backslash", r"write `\\` to match one")
    if char.isascii() and char.isalnum():
        where = "a class in " if cursor.in_class else ""
        help = rf"write `{char}` for the character itself, or `\\{char}` for a backslash before it"
        raise cursor.error(Problem.FOREIGN, start, rf"`\{char}` has no meaning in {where}{cursor.dialect.name}", help)
    return char


def _coded(digits: str, base: int, example: str, last: int = LAST_CODE_POINT, *, surrogates: bool = False) -> Reader:
    """A reader for a character given by its code. The digits are the last group that `digits` matches."""

    def read(cursor: Cursor, start: int) -> str:
        found = cursor.take(digits)
        if not found:
            raise cursor.error(Problem.MALFORMED, start, "this escape is incomplete", f"write it like {example}")
        code = int(found[found.lastindex or 0] or "0", base)
        if code > last or (code in _SURROGATES and not surrogates):
            help = f"codes go up to hexadecimal {last:X}" if code > last else "give the code of the whole character"
            raise cursor.error(Problem.MALFORMED, start, f"{cursor.dialect.name} has no character with this code", help)
        return chr(code)

    return read


def _braced(digit: str, prefix: str = "") -> str:
    return rf"\{{[ \t]*{prefix}({digit}+)[ \t]*\}}"


def hexadecimal(fewest_digits: int, last: int = LAST_CODE_POINT) -> Reader:
    return _coded(rf"{_braced(_HEX)}|(?!\{{)({_HEX}{{{fewest_digits},2}})", 16, r"`\x41` or `\x{41}`", last)


def fixed_hexadecimal(letter: str, width: int) -> Reader:
    return _coded(f"{_HEX}{{{width}}}", 16, f"`\\{letter}{0x41:0{width}X}`", surrogates=True)


def braced_octal(last: int = LAST_CODE_POINT) -> Reader:
    return _coded(_braced("[0-7]"), 8, r"`\o{101}`", last)


def octal(last: int = LAST_CODE_POINT) -> Reader:
    """Up to three digits, of which the first was part of the opening."""
    read_digits = _coded("[0-7]{1,3}", 8, r"`\101`", last)

    def read(cursor: Cursor, start: int) -> Construct:
        cursor.at = start + 1
        return read_digits(cursor, start)

    return read


code_point = _coded(_braced(_HEX, r"U\+"), 16, r"`\N{U+41}`")
_code_unit = fixed_hexadecimal("u", 4)


def utf16(cursor: Cursor, start: int) -> Construct:
    r"""`\uD83D\uDE00` is one character of a subject made of code points."""
    if pair := cursor.take(rf"(?i:(d[89ab]{_HEX}{{2}}))\\u(?i:(d[c-f]{_HEX}{{2}}))"):
        return bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be")
    return _code_unit(cursor, start)


def control(cursor: Cursor, start: int) -> str:
    if not (found := cursor.take("[ -~]")):
        help = r"write it like `\cA`; for any one character, write `(?s:.)`"
        raise cursor.error(Problem.MALFORMED, start, r"`\c` needs a printable ASCII character after it", help)
    return chr(ord(found[0].upper()) ^ 0x40)


def unicode_name(cursor: Cursor, start: int) -> str:
    if not (found := cursor.take_verbatim(r"\{([A-Za-z0-9 -]*)\}")):
        return "N"
    try:
        return chr(ord(unicodedata.lookup(found[1])))
    except (KeyError, TypeError):  # TypeError: the name of a sequence
        help = r"give its Unicode name, as in `\N{EM DASH}`"
        raise cursor.error(Problem.UNKNOWN_CLASS, start, "no character has this name", help) from None


def bit_pattern(cursor: Cursor, start: int) -> Construct:
    r"""`\i{01x00001}`: the bytes with these bits, where `x` is either."""
    if not (found := cursor.take(_braced("[01x]"))) or len(found[1]) != 8:
        help = r"give eight of `0`, `1` and `x`, as in `\i{01x00001}`"
        raise cursor.error(Problem.MALFORMED, start, r"`\i` needs the eight bits of a byte", help)
    ones, free = int(found[1].replace("x", "0"), 2), int(found[1].replace("1", "0").replace("x", "1"), 2)
    return CharSet.of(chr(byte) for byte in range(256) if byte & ~free == ones) if free else chr(ones)
