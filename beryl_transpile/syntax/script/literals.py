"""Reads the names, numbers and strings of scripts."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable

from beryl_runtime.script.values import MAX_INTEGER_BITS
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.script import tree
from beryl_transpile.syntax.script.tokens import Place, ScriptText, Token, script_error

NUMBER = r"0[xX][0-9a-fA-F]+\b|[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?\b"
CONSTANTS = {
    spelling: value
    for word, value in (("true", True), ("false", False), ("null", None))
    for spelling in (word, word.title(), word.upper())
}

_STRING_PIECE = re.compile(
    r"\\(?:x\{(?P<braced>[0-9a-fA-F]{1,6})\}|u(?P<four>[0-9a-fA-F]{4})|(?P<escaped>.))|\$\{(?P<code>[^{}]*)\}|.[^\\$]*",
    re.DOTALL,
)
_NAMED_CHARACTERS = {"n": "\n", "r": "\r", "t": "\t"}


def build_name(_: Place, token: Token) -> tree.Name:
    """`_count` is the capture `count`, but `#_count` and `__count` keep their underscores."""
    marked = token.text[0] in "#%@$"
    is_count = token.text[0] == "_" and token.text[1:2].isalpha()
    return tree.Name(token.span, token.text[1:] if marked or is_count else token.text, marked)


def build_number(_: Place, token: Token) -> tree.Constant:
    text = token.text
    if text[:2] in ("0x", "0X") or (text.isdigit() and len(text) <= MAX_INTEGER_BITS // 3):
        try:
            whole = int(text, 10 if text.isdigit() else 16)
            if whole.bit_length() <= MAX_INTEGER_BITS and str(whole):  # the module spells it in decimal
                return tree.Constant(token.span, whole)
        except ValueError:
            help = "raise PYTHONINTMAXSTRDIGITS, or write a smaller number"
            raise script_error("E303", "this number has more digits than Python allows", token.span, help) from None
    elif not text.isdigit() and math.isfinite(float(text)):
        return tree.Constant(token.span, float(text))
    help = f"an integer has at most {MAX_INTEGER_BITS:,} bits, and a float is at most about 1.8e308"
    raise script_error("E303", "this number is too large", token.span, help)


def build_string(place: Place, parse_code: Callable[[ScriptText], tree.Expression]) -> tree.Expression:
    """A Constant, or an Interpolation if the string holds a `${…}`."""
    text = place.text
    parts: list[tree.Expression] = []
    characters: list[str] = []
    for piece in _STRING_PIECE.finditer(text, place.start + 1, place.end - 1):
        if piece["code"] is None:
            characters.append(_characters(piece, text.span(*piece.span())))
            continue
        if characters:
            parts.append(tree.Constant(place.span, "".join(characters)))
            characters.clear()
        parts.append(parse_code(ScriptText(text.span(*piece.span("code")), text.depth)))
    rest = tree.Constant(place.span, "".join(characters))
    if not parts:
        return rest
    return tree.Interpolation(place.span, (*parts, rest) if characters else tuple(parts))


def _characters(piece: re.Match[str], span: Span) -> str:
    if digits := piece["braced"] or piece["four"]:
        code = int(digits, 16)
        if code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF:
            return chr(code)
    elif piece["escaped"] is None:
        return piece[0]
    elif piece["escaped"] in _NAMED_CHARACTERS or not piece["escaped"].isalnum():
        return _NAMED_CHARACTERS.get(piece["escaped"], piece["escaped"])
    help = r"write \\ for a backslash; \n, \r, \t and \x{1F600} name characters"
    raise script_error("E302", f"`{piece[0]}` names no character", span, help)
