"""Tells `if … then … end if` from the `if … then` that governs one statement, before either is parsed.

Trying one reading and then the other would take exponential time on nested `if`s.
"""

from __future__ import annotations

from typing import Any

import pyparsing as pp
import regex

from beryl_transpile.syntax.script.tokens import COMMENT, STRING, Lexeme

_LANDMARK = regex.compile(
    rf"{COMMENT}|{STRING}|do\s*(?=\{{)|(?P<line>\n[^\S\n]*)|(?P<else>else\b(?:[^\S\n]+if\b)?)"
    r"|(?P<end_if>end[^\S\n]+if\b)|(?P<close>\}|end[^\S\n]+(?:for|while|function)\b)"
    r"|(?P<open>\{|(?:do|function)\b)|(?P<if>if\b)|(?P<then>then\b)|[#%@$.]?\w+"
    r"|(?:/\*|['\"])[\s\S]*"  # Left open, so the parser stops there too.
)


class _OpenIfs:
    """The `if … then`s of one block that could still go on: for each, its line's indent and where its words start."""

    def __init__(self) -> None:
        self.ifs: list[tuple[str, list[int]]] = []
        self.by_indent: dict[str, list[list[int]]] = {}

    def add(self, indent: str, start: int) -> None:
        words = [start]
        self.ifs.append((indent, words))
        self.by_indent.setdefault(indent, []).append(words)

    def close(self, indent: str) -> list[int]:
        """End the nearest one that is indented like this, or else just the nearest, with those inside it."""
        wanted = (self.by_indent.get(indent) or [self.ifs[-1][1]])[-1]
        while True:
            its_indent, words = self.ifs.pop()
            self.by_indent[its_indent].pop()
            if words is wanted:
                return words


def words_of_ended_ifs(text: str) -> frozenset[int]:
    """Where each `if` that an `end if` closes starts, and each `else` that is indented like it."""
    if not regex.search(r"\bend\s+if\b", text):
        return frozenset()
    ended: set[int] = set()
    blocks = [_OpenIfs()]
    indent = ""
    last_if: tuple[str, int] | None = None
    for found in _LANDMARK.finditer(text):
        kind, block = found.lastgroup, blocks[-1]
        if kind == "line":
            indent = found[0][1:]
        elif kind == "open":
            blocks.append(_OpenIfs())
        elif kind == "close" and len(blocks) > 1:
            blocks.pop()
        elif kind == "then" and last_if:
            block.add(*last_if)
        elif kind == "else" and block.by_indent.get(indent):
            block.by_indent[indent][-1].append(found.start())
        elif kind == "end_if" and block.ifs:
            ended.update(block.close(indent))
        if kind not in (None, "line"):
            last_if = (indent, found.start()) if kind == "if" else None
    return frozenset(ended)


class AheadOfEndedIf(Lexeme):
    """Looks at the `if` of an `if … end if`, and leaves it to be read again."""

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        if instring.token_start(loc) not in instring.words_of_ended_ifs:
            raise pp.ParseException(instring, loc, "", self)
        return loc, super().parseImpl(instring, loc, do_actions)[1]


class OutsideEndedIf(Lexeme):
    """An `else`, unless it belongs to an `if … end if` further out."""

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        if instring.token_start(loc) in instring.words_of_ended_ifs:
            raise pp.ParseException(instring, loc, "", self)
        return super().parseImpl(instring, loc, do_actions)
