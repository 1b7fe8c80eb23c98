"""The pyparsing elements that the grammar is made of: they build tree nodes with spans, and report errors.

The grammar never backtracks over more than a token, so parsing is linear. All state of a parse travels with
its text, in a `Scan`, so one grammar serves every thread.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, NoReturn, cast

import pyparsing as pp
import regex

from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.limits import MAX_NESTING
from beryl_transpile.syntax.lexical import BLANK, BLANK_OR_COMMENT
from beryl_transpile.syntax.report import GaveUp, Report, quote
from beryl_transpile.syntax.tree import Broken

Parsed = tuple[int, Any]

_BLANK = regex.compile(BLANK)
_BLANK_OR_COMMENT = regex.compile(BLANK_OR_COMMENT)
_NEXT_WORD = regex.compile(r"(?s)\w+|;;|\|\||\{\{|\}\}|.|")


class Abandoned(Exception):
    """An error has been reported at `at`; the nearest `Recovering` skips what is left of its construct."""

    def __init__(self, at: int) -> None:
        self.at = at


class Scan(str):
    """The text being parsed, with the state of the parse."""

    source: Source
    report: Report
    depth = 0
    stuck_at: int | None = None

    def span(self, start: int, end: int) -> Span:
        return Span(self.source, start, end)

    def skip(self, at: int, *, comments: bool = True) -> int:
        return cast("regex.Match[str]", (_BLANK_OR_COMMENT if comments else _BLANK).match(self, at)).end()

    def next_word(self, at: int) -> Span:
        return self.span(*cast("regex.Match[str]", _NEXT_WORD.match(self, self.skip(at))).span())

    def describe(self, at: int) -> str:
        word = self.next_word(at).text
        return quote(word) if word else "the end of the program"

    def complain(self, at: int, code: str, span: Span, message: str, help: str) -> None:
        """Report why parsing cannot go on at `at`, unless an inner construct has already said so."""
        if self.stuck_at != (at := self.skip(at)):
            self.stuck_at = at
            self.report.add(code, span, message, help)

    def abandon(self, at: int, code: str, span: Span, message: str, help: str) -> NoReturn:
        self.complain(at, code, span, message, help)
        raise Abandoned(at)


class Element(pp.Token):
    """A piece of grammar that skips its own white space."""

    def __init__(self) -> None:
        super().__init__()
        self.skipWhitespace = self.callPreparse = self.mayIndexError = False

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> Parsed:
        return self.read(cast(Scan, instring), loc)

    def read(self, scan: Scan, at: int) -> Parsed:
        raise NotImplementedError


class Terminal(Element):
    """One token. It yields `build(scan, span)`, or nothing without a `build`."""

    def __init__(self, spelling: str, build: Callable[[Scan, Span], object] | None = None, *, comments: bool = True):
        super().__init__()
        self._spelling, self._build, self._comments = spelling, build, comments

    @cached_property
    def _regex(self) -> regex.Pattern[str]:
        return regex.compile(self._spelling)

    def read(self, scan: Scan, at: int) -> Parsed:
        found = self._regex.match(scan, scan.skip(at, comments=self._comments))
        if found is None:
            raise pp.ParseException(scan, at, "", self)
        return found.end(), [self._build(scan, scan.span(*found.span()))] if self._build else []


class Terminals(Terminal):
    """One or more such tokens. A list can have 100,000, and this is several times quicker than `pp.OneOrMore`."""

    def read(self, scan: Scan, at: int) -> Parsed:
        at, built = super().read(scan, at)
        with suppress(pp.ParseException):
            while True:
                at, more = super().read(scan, at)
                built += more
        return at, built


class Wrapper(Element):
    def __init__(self, inner: pp.ParserElement) -> None:
        super().__init__()
        self._inner = inner.streamline()

    def read(self, scan: Scan, at: int) -> Parsed:
        return self._inner._parse(scan, at)


class Node(Wrapper):
    """Yields `build(span, *what the inner element yields)`."""

    def __init__(self, inner: pp.ParserElement, build: Callable[..., object], *, comments: bool = True) -> None:
        super().__init__(inner)
        self._build, self._comments = build, comments

    def read(self, scan: Scan, at: int) -> Parsed:
        start = scan.skip(at, comments=self._comments)
        end, parts = self._inner._parse(scan, start)
        return end if end > start else at, [self._build(scan.span(start, end), *parts)]


class Missing(Element):
    """The last of a choice: says what should have stood here."""

    def __init__(self, what: str, help: str, code: str = "E101") -> None:
        super().__init__()
        self._what, self._help, self._code = what, help, code

    def read(self, scan: Scan, at: int) -> Parsed:
        found = scan.next_word(at)
        place = found if found.text else scan.span(at, at)
        scan.abandon(at, self._code, place, f"expected {self._what}, found {scan.describe(at)}", self._help)


class Enclosed(Element):
    """Brackets round `inner`, which are reported where they open if they do not close.

    Unless `lenient`, the construct is then abandoned. Brackets that `nest` count towards the nesting limit.
    """

    def __init__(
        self,
        opener: str,
        inner: pp.ParserElement,
        closer: str,
        *,
        help: str = "",
        nests: bool = True,
        lenient: bool = False,
        comments: bool = True,
    ) -> None:
        super().__init__()
        self._opener, self._inner, self._closer = opener, Nested(inner) if nests else inner.streamline(), closer
        self._help, self._lenient, self._comments = help or f"close it with `{closer}`", lenient, comments

    def read(self, scan: Scan, at: int) -> Parsed:
        start = scan.skip(at, comments=self._comments)
        if not scan.startswith(self._opener, start):
            raise pp.ParseException(scan, at, "", self)
        opener = scan.span(start, start + len(self._opener))
        end, parts = self._inner._parse(scan, opener.end)
        if scan.startswith(self._closer, stop := scan.skip(end, comments=self._comments)):
            return stop + len(self._closer), parts
        found = scan.next_word(stop)
        where = f" on line {found.line}" if found.text and found.line != opener.line else ""
        message = f"this `{self._opener}` is not closed before {scan.describe(stop)}{where}"
        (scan.complain if self._lenient else scan.abandon)(stop, "E102", opener, message, self._help)
        return end, parts


class Nested(Wrapper):
    """One level of nesting."""

    def read(self, scan: Scan, at: int) -> Parsed:
        if scan.depth == MAX_NESTING:
            message = f"nested deeper than the limit of {MAX_NESTING} levels"
            scan.report.add("E120", scan.span(at - 1, at), message, "drop needless brackets, or name the inner part")
            raise GaveUp
        scan.depth += 1
        try:
            return self._inner._parse(scan, at)
        finally:
            scan.depth -= 1


class Recovering(Wrapper):
    """Yields `Broken` for an abandoned construct, and goes on at `resume(scan, its start, the error)`."""

    def __init__(self, inner: pp.ParserElement, resume: Callable[[Scan, int, int], int]) -> None:
        super().__init__(inner)
        self._resume = resume

    def read(self, scan: Scan, at: int) -> Parsed:
        try:
            return self._inner._parse(scan, at)
        except Abandoned as abandoned:
            end = self._resume(scan, at, abandoned.at)
        if end == len(scan):
            # What was skipped may have closed the brackets that are open.
            scan.stuck_at = end
        return end, [Broken(scan.span(scan.skip(at), end))]


def word(spelling: str) -> Terminal:
    return Terminal(spelling, lambda scan, span: span)


def keyword(*phrases: str, before: str = "") -> Terminal:
    """Yields the span of one of the phrases. Written in lower case it is reported, and still understood."""

    def check_case(scan: Scan, span: Span) -> Span:
        if span.text != span.text.upper():
            scan.report.wrong_case(span, " ".join(span.text.upper().split()))
        return span

    choices = "|".join(phrase.replace(" ", r"\s++") for phrase in phrases)
    return Terminal(rf"(?ai:{choices})\b(?={before})".replace(r"\s++", r"(?u:\s++)"), check_case)


def mistake(spelling: str, code: str, message: str, help: str, *, comments: bool = True) -> Terminal:
    """A token that is always wrong where this stands."""
    return Terminal(spelling, lambda scan, span: scan.abandon(span.start, code, span, message, help), comments=comments)


def many(element: pp.ParserElement) -> Node:
    """Yields one tuple of however many there are."""
    return Node(pp.ZeroOrMore(element), lambda span, *parts: parts)


def maybe(element: pp.ParserElement) -> pp.Opt:
    """Yields `None` in the place of what is absent."""
    return pp.Opt(element, default=None)
