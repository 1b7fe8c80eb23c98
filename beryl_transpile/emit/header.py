"""The comment that opens a module: what made it, the Beryl program, and the same as PCRE."""

from __future__ import annotations

import re
from collections.abc import Iterator

from beryl_transpile.check import model
from beryl_transpile.check.tests import lines_without_tests
from beryl_transpile.diagnostics import Source
from beryl_transpile.emit.layout import LINE_WIDTH, columns, pieces
from beryl_transpile.emit.python_text import comment_text
from beryl_transpile.fuse.equivalent import equivalent_text
from beryl_transpile.plan import nodes as plan
from beryl_transpile.rx.flavors.catalog import PCRE2
from beryl_transpile.rx.guards import NoRegex

VERSION = "0.1.0"
_ROOM = LINE_WIDTH - len("# | ")
_LINES_ON_A_SCREEN = 30
_LONGEST_PCRE = 1_500


def header_lines(source: Source, program: model.Program, main: plan.Node | None, least_regex: str) -> list[str]:
    """Only the file's name is given, so that the module is the same wherever it is made."""
    name = comment_text(source.path.name) if source.path else "given as text"
    facts = [
        f"Source: {name}. Change that, not this file.",
        f"Made by beryl-transpile {VERSION}. Needs regex>={least_regex}. Formatted to line-length {LINE_WIDTH}.",
    ]
    lines = lines_without_tests(source, program.tests).values()
    beryl, pcre = [row for line in lines for row in _quoted(line.expandtabs(4))], _pcre(program, main)
    first, second = (beryl, pcre) if len(beryl) <= _LINES_ON_A_SCREEN else (pcre, beryl)
    return [f"# {line}".rstrip() for line in (*facts, "", *first, "", *second)]


def _quoted(line: str) -> Iterator[str]:
    """A line that is too long goes on after a `+`."""
    text, start = comment_text(line), 0
    while start < len(text) or not start:
        end = start + _ROOM
        while columns(text[start:end]) > _ROOM:
            end -= 1
        if end < len(text):
            end = start + (len(text[start:end].rpartition(" ")[0].rstrip()) or end - start)
        yield f"{'+' if start else '|'} {text[start:end]}"
        start = end


def _pcre(program: model.Program, main: plan.Node | None) -> list[str]:
    if main is None:
        kind = "rules" if program.rules else "definitions alone"
        return [f"No one PCRE says the same, as this is a program of {kind}."]
    try:
        pattern = equivalent_text(main, PCRE2, outline=True)
    except NoRegex as refusal:
        return [f"No PCRE says the same, because of {comment_text(refusal.reason)}."]
    title = "The same as PCRE:"
    if len(pattern) > _LONGEST_PCRE:
        title, pattern = "The same as PCRE starts like this; --pcre --layout prints it whole:", pattern[:_LONGEST_PCRE]
    elif re.search(r"(?<!\\)\(\?&", pattern):
        title = "The same as PCRE, where (?&name) calls a definition; --pcre --layout prints it whole:"
    # A formatter drops the spaces that end a line, so they move to the next, or become a class.
    rest = comment_text(pattern.removesuffix(" ") + "[ ]" * pattern.endswith(" "))
    rows, spaces = [], ""
    for piece in [rest] if columns(rest) <= _ROOM else pieces(rest, _ROOM - 4):
        rows.append(row := (spaces + piece).rstrip())
        spaces = (spaces + piece)[len(row) :]
    return [title, *(f"{'+' if number else '|'} {row}" for number, row in enumerate(rows))]
