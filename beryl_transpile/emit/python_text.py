"""Values as Python source, on one line however long; `layout.py` breaks it.

Whatever a user wrote ends up inside a string literal or a comment.
"""

from __future__ import annotations

import ast
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from string import Formatter

from beryl_transpile.rx.print.characters import is_plain_to_see

# These enclose a comment that follows a literal. A user's control characters are always escaped.
REMARK, REMARK_END = "\x01", "\x02"
# In the text of a regex, these enclose Python code whose value stands there.
FIELD, FIELD_END = "\x03", "\x04"
STRING = r"""r?f?"[^"\\]*(?:\\.[^"\\]*)*"|r?f?'[^'\\]*(?:\\.[^'\\]*)*\'"""
_NOT_ASCII = re.compile("[^ -~]")
_DIRECTIVE = re.compile(r"(?i)#\s*(?=noqa|(?:ruff|flake8|isort|fmt|yapf|type|mypy)\s*:)")
_PICTURES = range(0x1F300, 0x1FB00)


def _in_literal(found: re.Match[str]) -> str:
    return found[0] if is_plain_to_see(found[0]) else ascii(found[0])[1:-1]


def string(text: str) -> str:
    """A literal: in the quotes that need fewer escapes, and raw where that reads better."""
    quote = "'" if text.count('"') > text.count("'") else '"'
    if "\\" in text and text[-1] != "\\" and quote not in text and _NOT_ASCII.sub(_in_literal, text) == text:
        return f"r{quote}{text}{quote}"
    return quote + _NOT_ASCII.sub(_in_literal, text.replace("\\", "\\\\").replace(quote, f"\\{quote}")) + quote


def regex_string(text: str) -> str:
    """As `string`, but an f-string if the text has a `FIELD`."""
    if FIELD not in text:
        return string(text)
    literal = string(text.replace("{", "{{").replace("}", "}}").replace(FIELD, "{").replace(FIELD_END, "}"))
    return f"rf{literal[1:]}" if literal[0] == "r" else f"f{literal}"


def fields_restored(literal: str) -> str:
    """The text that `regex_string` made this f-string from."""
    pieces = Formatter().parse(ast.literal_eval(literal.replace("f", "", 1)))
    return "".join(plain + (f"{FIELD}{code}{FIELD_END}" if code else "") for plain, code, _, _ in pieces)


def value(item: object) -> str:
    """Strings, numbers, booleans, `None`, `Code`, and tuples and dicts of these."""
    if isinstance(item, str):
        return item if isinstance(item, Code) else string(item)
    if isinstance(item, tuple):
        return f"({value(item[0])},)" if len(item) == 1 else bracketed("(", map(value, item), ")")
    if isinstance(item, dict):
        return bracketed("{", (f"{value(key)}: {value(entry)}" for key, entry in item.items()), "}")
    assert isinstance(item, int | None)
    return repr(item)


def bracketed(opening: str, items: Iterable[str], closing: str) -> str:
    return f"{opening}{', '.join(items)}{closing}"


def given(options: dict[str, object]) -> dict[str, object]:
    """Without those that are `None`, `False` or empty."""
    return {name: item for name, item in options.items() if not (item is None or item is False or item in ("", ()))}


def call(function: str, *arguments: str, **options: object) -> str:
    """`arguments` and `Code` options are source already. Only the options that are `given` are written."""
    return bracketed(f"{function}(", [*arguments, *(f"{k}={value(v)}" for k, v in given(options).items())], ")")


class Code(str):
    """Python source, as opposed to the text of a string."""


def parsed(code: str) -> ast.Module:
    # CPython 3.11 fails if another thread, or a finaliser, happens to parse something at the same moment.
    for _ in range(3):
        with suppress(SystemError):
            return ast.parse(code)
    return ast.parse(code)


def _in_comment(found: re.Match[str]) -> str:
    """The oldest Unicode tables decide, so that every Python gives the same text."""
    char = found[0]
    is_visible = unicodedata.ucd_3_2_0.category(char)[0] in "LMNPS" or ord(char) in _PICTURES
    return char if is_visible else " " if char == "\t" else ascii(char)[1:-1]


def comment_text(text: str) -> str:
    """One line, with nothing invisible in it and nothing that a linter would obey. It must not open the comment."""
    return _DIRECTIVE.sub(r"\\x23", _NOT_ASCII.sub(_in_comment, text))


def identifier(name: object) -> str:
    """A user's name as part of a Python name. Python takes some different letters to be one, and refuses others."""

    def spelt(found: re.Match[str]) -> str:
        char = found[0]
        is_safe = is_plain_to_see(char) and unicodedata.ucd_3_2_0.normalize("NFKC", char) == char
        return char if is_safe and char.isidentifier() else "_" if char.isascii() else f"u{ord(char):04x}"

    return unicodedata.ucd_3_2_0.normalize("NFKC", re.sub("[^A-Za-z0-9_]", spelt, str(name)))
