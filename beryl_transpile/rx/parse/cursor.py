"""The parser's state, and the dialect that drives it: two tables, from a construct's opening to its reader."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cache, cached_property

import regex

from beryl_transpile.check.model import Embedded
from beryl_transpile.diagnostics import CompileError, Diagnostic, Span
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.parse.captures import Captures
from beryl_transpile.rx.parse.dialect import Construct, Mode, Trait

_LONGEST_TOKEN = 200
_LONGEST_NUMBER = 12


class Problem(Enum):
    MALFORMED = "E401"
    UNSUPPORTED = "E402"
    FOREIGN = "E403"
    REFERENCE = "E404"
    UNKNOWN_CLASS = "E405"
    LIMIT = "E406"
    MISLEADING = "W401"


@dataclass(frozen=True)
class Origin:
    """The text `[start, end)` that a node was read from, and the state at its start."""

    node: rx.Node
    start: int
    end: int
    mode: Mode
    groups_before: int


@dataclass
class Cursor:
    leaf: Embedded
    dialect: Dialect
    mode: Mode
    captures: Captures
    at: int = 0
    quoting: bool = False
    in_class: bool = False
    depth: int = 0
    copied_parts: int = 0
    # Where the run of flags and options that opens the pattern ends.
    preamble_end: int = 0
    origins: list[Origin] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.leaf.pattern

    @property
    def next_char(self) -> str:
        return self.text[self.at : self.at + 1]

    def has(self, trait: Trait) -> bool:
        return trait in self.dialect.traits

    def since(self, start: int) -> str:
        return self.text[start : self.at]

    def recorder(self) -> Callable[[rx.Node, int], rx.Node]:
        """A function that notes a node as read from here to a given place."""
        start, mode, groups_before = self.at, self.mode, self.captures.last

        def record(node: rx.Node, end: int) -> rx.Node:
            self.origins.append(Origin(node, start, end, mode, groups_before))
            return node

        return record

    def take_char(self) -> str:
        char = self.next_char
        self.at += len(char)
        return char

    def skip(self, syntax: str) -> bool:
        """Pass over this text if it comes next and is not quoted."""
        found = not self.quoting and self.text.startswith(syntax, self.at)
        self.at += len(syntax) if found else 0
        return found

    def take_verbatim(self, pattern: str) -> regex.Match[str] | None:
        found = _compiled(pattern).match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found

    def take(self, pattern: str) -> regex.Match[str] | None:
        """Pass over the rest of a token. In `(?x)`, `regex` skips blanks even there."""
        if self.in_class or Mode.EXTENDED not in self.mode or not self.has(Trait.REGEX_QUIRKS):
            return self.take_verbatim(pattern)
        start = self.at
        ahead = self.take_verbatim(f"(?:(?:{self._layout})*+(.)){{1,{_LONGEST_TOKEN}}}")
        found = _compiled(pattern).match("".join(ahead.captures(1)) if ahead else "")
        self.at = ahead.ends(1)[found.end() - 1] if ahead and found and found[0] else start
        return found

    def skip_ignored(self) -> None:
        r"""Pass over blanks, comments, and the `\Q` and `\E` that switch quoting."""
        if Mode.EXTENDED not in self.mode and self.next_char not in "\\( \t":
            return
        while self._switch_quoting() or (not self.quoting and (self._skip_blank() or self._skip_comment())):
            pass

    def read(self, table: Table) -> Construct:
        """The construct that opens here, or else the next character."""
        start = self.at
        opening = None if self.quoting else table.opening.match(self.text, start)
        if not opening:
            return self.take_char()
        self.at = opening.end()
        return table.readers[opening[0]](self, start)

    def error(self, problem: Problem, start: int, message: str, help: str, end: int | None = None) -> CompileError:
        """An error about the text from `start` to `end`, by default the cursor."""
        return CompileError([self._diagnostic(problem, start, self.at if end is None else end, message, help)])

    def warn(self, start: int, message: str, help: str) -> None:
        self.warnings.append(self._diagnostic(Problem.MISLEADING, start, self.at, message, help))

    def _diagnostic(self, problem: Problem, start: int, end: int, message: str, help: str) -> Diagnostic:
        span = Span(self.leaf.span.source, self.leaf.offsets[start], self.leaf.offsets[end])
        return Diagnostic(problem.value, message, span, help)

    def _switch_quoting(self) -> bool:
        if not self.has(Trait.QUOTING):
            return False
        if self.text.startswith(r"\E", self.at):
            self.at, self.quoting = self.at + 2, False
            return True
        if self.skip(r"\Q"):
            self.quoting = True
            return True
        return False

    @property
    def _layout(self) -> str:
        return rf"{self.dialect.blanks}+|#[^\n]*"

    def _skip_blank(self) -> bool:
        if self.in_class:
            return Mode.SPACED_CLASSES in self.mode and bool(self.take_verbatim(r"[ \t]+"))
        return Mode.EXTENDED in self.mode and bool(self.take_verbatim(self._layout))

    def _skip_comment(self) -> bool:
        start = self.at
        if self.in_class or not self.dialect.comment or not self.skip("(?#"):
            return False
        if not self.take_verbatim(self.dialect.comment):
            raise self.error(Problem.MALFORMED, start, "this comment is never closed", "end it with `)`")
        return True


@cache
def _compiled(pattern: str) -> regex.Pattern[str]:
    return regex.compile(pattern, regex.DOTALL | regex.V0)


def number(digits: str) -> int:
    """A signed decimal number. One too long to be meant stays past every limit, without being converted whole."""
    size = int(digits.lstrip("+-").lstrip("0")[:_LONGEST_NUMBER] or "0")
    return -size if digits.startswith("-") else size


def refusal(problem: Problem, what: str, help: str) -> Reader:
    """A reader for a construct that is recognised only to be refused."""

    def refuse(cursor: Cursor, start: int) -> Construct:
        verdict = f"is not part of {cursor.dialect.name}" if problem is Problem.FOREIGN else "is not supported"
        raise cursor.error(problem, start, f"`{cursor.since(start)}`, {what}, {verdict}", help)

    return refuse


def listed(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)


# A reader is called just after its opening text, with the place where that began.
Reader = Callable[["Cursor", int], Construct]


@dataclass(frozen=True, eq=False)
class Table:
    """Readers by the text that opens them; the longest opening wins."""

    readers: Mapping[str, Reader]

    @cached_property
    def opening(self) -> re.Pattern[str]:
        return re.compile("|".join(map(re.escape, sorted(self.readers, key=len, reverse=True))))


@dataclass(frozen=True, eq=False)
class Dialect:
    """`counts` has the groups `least`, `comma` and `most`; `blanks` is what EXTENDED skips; `fold` adds other cases."""

    name: str
    constructs: Table
    class_members: Table
    flags: Mapping[str, Mode]
    defaults: Mode
    traits: Trait
    fold: Callable[[CharSet, Mode], CharSet]
    counts: str | None = None
    blanks: str | None = None
    comment: str | None = None
    reset_by_caret: Mode = Mode.NONE
