r"""Readers for what depends on lines and words: `.`, `^`, `$`, `\R`, `\b` and kin."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader
from beryl_transpile.rx.parse.dialect import Anchor, Construct, Mode
from beryl_transpile.rx.parse.readers.characters import code_point, constant
from beryl_transpile.rx.parse.readers.named_sets import VERTICAL, SetInMode

NEWLINE = CharSet.of("\n")
CR_OR_LF = CharSet.of("\r\n")

LAST_LINE_END = rx.look(rx.seq(rx.loop(rx.text("\n"), 0, 1), rx.END))
LINE_END = rx.look(rx.chars(~NEWLINE), negated=True)
LINE_START = rx.look(rx.chars(~NEWLINE), behind=True, negated=True)
# In PCRE a newline that ends the subject starts no line.
NOT_AFTER_LAST_LINE = rx.look(rx.seq(rx.look(rx.text("\n"), behind=True), rx.END), negated=True)

_OUTSIDE_CRLF = rx.look(rx.seq(rx.look(rx.text("\r"), behind=True), rx.text("\n")), negated=True)
UNICODE_LINE_END = rx.seq(rx.look(rx.chars(~VERTICAL), negated=True), _OUTSIDE_CRLF)
UNICODE_LINE_START = rx.seq(rx.look(rx.chars(~VERTICAL), behind=True, negated=True), _OUTSIDE_CRLF)


def anchor(node: rx.Node) -> Reader:
    return constant(Anchor(node))


def line_anchor(plain: rx.Node, multiline: rx.Node) -> Reader:
    return lambda cursor, start: Anchor(multiline if Mode.MULTILINE in cursor.mode else plain)


def dot(line_breaks: CharSet) -> Reader:
    return lambda cursor, start: ANY_CHAR if Mode.DOTALL in cursor.mode else ~line_breaks


def line_break(cursor: Cursor, start: int) -> rx.Node:
    breaks = CR_OR_LF if Mode.FEW_LINE_BREAKS in cursor.mode else VERTICAL
    return rx.atomic(rx.alt(rx.text("\r\n"), rx.chars(breaks)))


def not_newline(cursor: Cursor, start: int) -> Construct:
    r"""`\N`, which a brace may follow only to open a count."""
    end = cursor.at
    if cursor.next_char == "{" and not (cursor.dialect.counts and cursor.take(cursor.dialect.counts)):
        help = "write the character itself, or give its code"
        raise cursor.error(Problem.FOREIGN, start, f"{cursor.dialect.name} has no named characters", help)
    cursor.at = end
    return ~NEWLINE


def code_point_or_not_newline(cursor: Cursor, start: int) -> Construct:
    end = cursor.at
    read = code_point if cursor.take(r"\{[ \t]*U\+") else not_newline
    cursor.at = end
    return read(cursor, start)


def boundaries(word: SetInMode) -> dict[str, Reader]:
    return {
        r"\b": lambda cursor, start: Anchor(rx.Boundary(word(cursor.mode))),
        r"\B": lambda cursor, start: Anchor(rx.Boundary(word(cursor.mode), negated=True)),
    }


def word_edge(word: SetInMode, *, at_end: bool) -> Reader:
    def read(cursor: Cursor, start: int) -> rx.Node:
        members = word(cursor.mode)
        parts = (rx.Boundary(members), rx.chars(members))
        return rx.look(rx.seq(*(reversed(parts) if at_end else parts)), behind=at_end)

    return read
