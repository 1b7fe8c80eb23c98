"""Readers for calls of a group, such as `(?&name)`. One that does not recurse is the group written out again."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.parse.captures import groups, keeping_groups, references
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader
from beryl_transpile.rx.parse.grammar import plain
from beryl_transpile.rx.parse.readers.groups import group_name
from beryl_transpile.rx.parse.readers.references import absolute, count_copy, numbers

RECURSION_HELP = "make the group a `DEFINE` and match it with `EM`, which may recurse"


def call(opening: str, closer: str) -> Reader:
    """`opening` is the text before the group's number or name, and `closer` the regex after it."""

    def read(cursor: Cursor, start: int) -> rx.Node:
        cursor.at = start + len(opening)
        if cursor.take(r"(?=[+-]?\w+\()"):
            message = "a call that returns groups is not supported"
            raise cursor.error(Problem.UNSUPPORTED, start, message, "write the group out again")
        found = cursor.take(rf"([+-]?[0-9]+|(?<=\?)R){closer}")
        if found and not found[1].strip("R0"):
            raise _recursion(cursor, start)
        target = absolute(cursor, found[1]) if found else group_name(cursor, start, closer)
        return _written_out(cursor, start, numbers(cursor, start, target)[0])

    return read


def _recursion(cursor: Cursor, start: int) -> Exception:
    return cursor.error(Problem.UNSUPPORTED, start, "recursion is not supported in a regex", RECURSION_HELP)


def _written_out(cursor: Cursor, start: int, index: int) -> rx.Node:
    """The group's text is read again, in the mode of its own place. What a call captures is forgotten after it."""
    captures = cursor.captures
    if captures.whole is None:
        return rx.EMPTY
    if index in captures.open:
        raise _recursion(cursor, start)
    here = cursor.at, cursor.mode, captures.last
    cursor.at, cursor.mode = captures.whole.bodies[index]
    opened, captures.last = cursor.at, index
    captures.open.append(index)
    body = plain(cursor, opened)
    captures.open.pop()
    length = cursor.at - opened
    cursor.at, cursor.mode, captures.last = here
    count_copy(cursor, start, length)
    if groups(body) & references(body):
        message = "a call of a group that refers to groups inside itself is not supported"
        raise cursor.error(Problem.UNSUPPORTED, start, message, "write the group out again")
    return keeping_groups(body, set())
