"""The pyparsing elements that the script grammar is made of. All their state is on the text being parsed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import pyparsing as pp
import regex

from beryl_transpile.diagnostics import CompileError, Diagnostic, Span

MAX_NESTING = 256

COMMENT = r"//[^\n]*|/\*[\s\S]*?\*/"
STRING = "|".join(rf"{quote}[^{quote}\\]*(?:\\[\s\S][^{quote}\\]*)*{quote}" for quote in "'\"")
END_OF_BLOCK = r"end[^\S\n]+(?:if|for|while|function)\b"

_GAP = regex.compile(rf"(?:\s+|{COMMENT})*")
_NEXT_TOKEN = regex.compile(rf"{END_OF_BLOCK}|[#%@$]?\w+|[:=<>!+*/-]=|<<|>>|\+\+|/\*|.")
_CURLY_QUOTES = "the quotes are curly, as a word processor writes them; use ' or \""
_HELP_FOR_TOKEN = {
    **dict.fromkeys("‘’“”„", _CURLY_QUOTES),
    **dict.fromkeys("–—−", "this dash is not a minus sign; type -"),
    **dict.fromkeys("'\"", "end the string with the quote that starts it"),
    "/*": "end the comment with */",
    "#": "a name follows `#` directly; a comment starts with //",
}


class ScriptText(str):
    """The text of a span. `words_of_ended_ifs` says where the `if` and each `else` of an `if … end if` start."""

    origin: Span
    depth: int
    words_of_ended_ifs: frozenset[int]
    _gap = -1, -1

    def __new__(cls, origin: Span, depth: int = 0) -> ScriptText:
        text = super().__new__(cls, origin.text)
        text.origin, text.depth, text.words_of_ended_ifs = origin, depth, frozenset()
        return text

    def span(self, start: int, end: int) -> Span:
        return Span(self.origin.source, self.origin.start + start, self.origin.start + end)

    def token_start(self, place: int) -> int:
        # Several elements look at each token, and a comment before it may be long.
        if place != self._gap[0] and (gap := _GAP.match(self, place)):
            self._gap = gap.span()
        return self._gap[1]

    def unexpected(self, place: int, wanted: str, help: str) -> CompileError:
        start = self.token_start(place)
        token = _NEXT_TOKEN.match(self, start)
        if token is None:
            return script_error("E301", f"expected {wanted}, but the script ends", self.span(place, place), help)
        message = f"expected {wanted}, but found `{token[0][:40]}`"
        return script_error("E301", message, self.span(start, token.end()), _HELP_FOR_TOKEN.get(token[0], help))


def script_error(code: str, message: str, span: Span, help: str) -> CompileError:
    return CompileError([Diagnostic(code, message, span, help)])


def nested_too_deeply(span: Span) -> CompileError:
    message = f"the script goes past the nesting limit of {MAX_NESTING} levels"
    return script_error("E305", message, span, "move the inner part into a function or a variable")


def covering(first: Span, last: Span) -> Span:
    return Span(first.source, first.start, last.end)


@dataclass(frozen=True)
class Token:
    text: str
    span: Span


_Element = TypeVar("_Element", bound=pp.ParserElement)


def _exact(element: _Element) -> _Element:
    """Tokens skip white space themselves, since some must know whether it held a line end."""
    element.skipWhitespace = False
    return element


class Lexeme(pp.Token):
    """A token that matches a regex, after white space and comments."""

    def __init__(self, pattern: str, *, same_line: bool = False, is_kept: bool = True) -> None:
        super().__init__()
        self.pattern = regex.compile(pattern)
        self.same_line = same_line
        self.is_kept = is_kept
        self.mayIndexError = False
        _exact(self)

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        start = instring.token_start(loc)
        found = self.pattern.match(instring, start)
        if found is None or (self.same_line and instring.find("\n", loc, start) >= 0):
            raise pp.ParseException(instring, loc, "", self)
        return found.end(), [Token(found[0], instring.span(start, found.end()))] if self.is_kept else []


def mark(pattern: str) -> Lexeme:
    """A token that the tree does not need."""
    return Lexeme(pattern, is_kept=False)


def keyword(words: str) -> Lexeme:
    return Lexeme(rf"(?:{words})\b")


class _Wrapper(pp.ParseElementEnhance):
    def __init__(self, inner: pp.ParserElement) -> None:
        super().__init__(inner)
        self.inner = inner
        _exact(self)

    def _generateDefaultName(self) -> str:
        # pyparsing would spell out the whole grammar below, for messages that are never shown.
        return type(self).__name__


class Required(_Wrapper):
    """Once the grammar has come this far there is no other reading, so a failure is the user's error."""

    def __init__(self, inner: pp.ParserElement, wanted: str, help: str) -> None:
        super().__init__(inner)
        self.wanted = wanted
        self.help = help

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> Any:
        try:
            return self.inner._parse(instring, loc, do_actions)
        except pp.ParseException:
            raise instring.unexpected(loc, self.wanted, self.help) from None


class Enclosed(pp.ParseExpression):
    """An opening token, a body and a closing token. An error names the line of an opener that is left open."""

    def __init__(self, opener: pp.ParserElement, body: pp.ParserElement, closer: Lexeme, wanted: str) -> None:
        super().__init__([opener, body, closer])
        self.wanted = wanted
        _exact(self)

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> Any:
        opener, body, closer = self.exprs
        loc, opened = opener._parse(instring, loc, do_actions)
        loc, inside = body._parse(instring, loc, do_actions)
        try:
            loc, closed = closer._parse(instring, loc, do_actions)
        except pp.ParseException:
            first = opened[0]
            help = f"the `{first.text}` on line {first.span.line} is still open here"
            raise instring.unexpected(loc, self.wanted, help) from None
        return loc, [*opened, *inside, *closed]


class ByNextToken(pp.ParseExpression):
    """The element of the first pattern that the coming text matches. Far cheaper than trying each in turn."""

    def __init__(self, choices: dict[str, pp.ParserElement]) -> None:
        super().__init__(list(choices.values()))
        self.pattern = regex.compile("|".join(f"({pattern})" for pattern in choices))
        _exact(self)

    def _generateDefaultName(self) -> str:
        return type(self).__name__

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> Any:
        found = self.pattern.match(instring, instring.token_start(loc))
        if found is None or found.lastindex is None:
            raise pp.ParseException(instring, loc, "", self)
        return self.exprs[found.lastindex - 1]._parse(instring, loc, do_actions)


class Nested(_Wrapper):
    """Counts as one level towards the nesting limit."""

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> Any:
        if instring.depth >= MAX_NESTING:
            start = instring.token_start(loc)
            raise nested_too_deeply(instring.span(start, start))
        instring.depth += 1
        try:
            return self.inner._parse(instring, loc, do_actions)
        finally:
            instring.depth -= 1


class Built(_Wrapper):
    """Gives one value, `build(place, *parts)`. Unlike a parse action, it has no arity to discover on first use."""

    def __init__(self, inner: pp.ParserElement, build: Callable[..., object]) -> None:
        super().__init__(inner)
        self.build = build

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> Any:
        end, parts = self.inner._parse(instring, loc, do_actions)
        start = instring.token_start(loc)
        return end, [self.build(Place(instring, min(start, end), end), *parts)]


@dataclass(frozen=True)
class Place:
    """What a Built element has matched."""

    text: ScriptText
    start: int
    end: int

    @property
    def span(self) -> Span:
        return self.text.span(self.start, self.end)


def forward() -> pp.Forward:
    return _exact(pp.Forward())


def either(*choices: pp.ParserElement) -> pp.ParserElement:
    return _exact(pp.MatchFirst(choices))


def parse_whole(grammar: pp.ParserElement, text: ScriptText) -> Any:
    """The grammar has to raise CompileError itself for whatever it cannot read."""
    return grammar.parse_string(text)[0]
