"""Values as Python source. Whatever a user wrote ends up inside a string literal or a comment."""

from __future__ import annotations

import ast
from collections.abc import Iterable
from contextlib import suppress
from textwrap import indent

from beryl_transpile.diagnostics import Span
from beryl_transpile.rx.print.characters import is_plain_to_see

WIDTH = 116
_PIECE = 100
_MOST_COMMENT_LINES = 12
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"}


def _shown(char: str) -> str:
    return char if " " <= char <= "~" or is_plain_to_see(char) else ascii(char)[1:-1]


def string(text: str) -> str:
    """A literal, raw where that reads better; a long one comes as several in parentheses."""
    if len(text) > _PIECE + 10:
        pieces, start = [], 0
        while start < len(text):
            end = start + _PIECE
            if end < len(text):
                # A regex reads best where each line opens a group or a class.
                end = max(*(text.rfind(mark, start + _PIECE // 2, end) for mark in "([|"), 0) or end
            while text[end - 1 : end] == "\\" and end < start + _PIECE + 10:
                end += 1
            pieces.append(string(text[start:end]))
            start = end
        return "(\n" + indent("\n".join(pieces), "    ") + "\n)"
    if "\\" in text and not text.endswith("\\") and '"' not in text and all(_shown(char) == char for char in text):
        return f'r"{text}"'
    return '"' + "".join(_ESCAPES.get(char) or _shown(char) for char in text) + '"'


def value(item: object) -> str:
    """Strings, numbers, booleans, `None`, and tuples and dicts of these."""
    if isinstance(item, str):
        return string(item)
    if isinstance(item, tuple):
        return f"({value(item[0])},)" if len(item) == 1 else bracketed("(", map(value, item), ")")
    if isinstance(item, dict):
        return bracketed("{", (f"{value(key)}: {value(entry)}" for key, entry in item.items()), "}")
    assert isinstance(item, int | None)
    return repr(item)


def bracketed(opening: str, items: Iterable[str], closing: str) -> str:
    """On one line if that fits, otherwise one item on each; many short items share lines."""
    entries = list(items)
    line = f"{opening}{', '.join(entries)}{closing}"
    if len(line) <= WIDTH - 24 and "\n" not in line:
        return line
    lines: list[str] = []
    is_packed = len(entries) > 12 and not any("\n" in entry or entry[0].isupper() for entry in entries)
    for entry in entries:
        if is_packed and lines and len(lines[-1]) + len(entry) < _PIECE:
            lines[-1] += f" {entry},"
        else:
            lines.append(f"{entry},")
    return opening + "\n" + indent("\n".join(lines), "    ") + "\n" + closing


def call(function: str, *arguments: str, **options: object) -> str:
    """`arguments` and `Code` options are source already. An option that is `None`, `False` or empty is left out."""
    given = {
        name: item for name, item in options.items() if item is not None and item is not False and item not in ("", ())
    }
    named = (f"{name}={item if isinstance(item, Code) else value(item)}" for name, item in given.items())
    return bracketed(f"{function}(", [*arguments, *named], ")")


class Code(str):
    """Python source, as opposed to the text of a string."""


def parsed(code: str) -> ast.Module:
    # CPython 3.11 fails if another thread, or a finaliser, happens to parse something at the same moment.
    for _ in range(3):
        with suppress(SystemError):
            return ast.parse(code)
    return ast.parse(code)


def comment(span: Span) -> list[str]:
    """The Beryl source of a span as comment lines. Each opens with its line number, so none can be a directive."""
    lines = span.source.text[span.start : min(span.end, span.start + 4_000)].split("\n")
    margin = min((len(line) - len(line.lstrip()) for line in lines[1:] if line.strip()), default=0)
    shown = [lines[0], *(line[margin:] for line in lines[1:])]
    if len(shown) > _MOST_COMMENT_LINES:
        shown[_MOST_COMMENT_LINES - 1 :] = ["..."]
    comments = []
    for number, line in enumerate(shown, span.line):
        text = "".join(map(_shown, line[:WIDTH].replace("\t", " "))).replace("noqa", "n\\x6fqa")
        comments.append(f"# {number} | {text if len(text) < _PIECE else text[:_PIECE] + ' ...'}".rstrip())
    return comments
