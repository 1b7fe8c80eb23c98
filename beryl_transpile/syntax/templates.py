"""The grammar of an ET's template: texts, fields and optional parts."""

from __future__ import annotations

import regex

from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.elements import Abandoned, Scan
from beryl_transpile.syntax.patterns import LIST
from beryl_transpile.syntax.report import Report, quote
from beryl_transpile.syntax.tree import Bracket, Field, Kind, OptionalPart, TemplatePart, Text

_MOST_NESTED_PARTS = 20
_HELP = "a field is `{name}` or `{name:kind}`; for a brace itself, write `{{` or `}}`"
# What may stand before the dots of a list: a range or a name. The rest is the separator.
_LISTED = r"(?s)(-?[0-9]++\.\.-?[0-9]++|\w*[^\W_]|)(.*)\.\.\."


def parse_template(template: Source, report: Report, *, raw: bool) -> tuple[TemplatePart, ...] | None:
    """The source is the template alone; unless `raw`, it has escapes. `None` after an error."""
    scan = Scan(template.text)
    scan.source, scan.report = template, report
    try:
        return _Parser(scan, raw=raw).parts(depth=0)
    except Abandoned:
        return None


class _Parser:
    def __init__(self, scan: Scan, *, raw: bool) -> None:
        self._scan, self._at = scan, 0
        self._escape = "" if raw else f"{lexical.ESCAPE}|"

    def _take(self, spelling: str) -> Span | None:
        if (found := regex.compile(spelling).match(self._scan, self._at)) is None:
            return None
        self._at = found.end()
        return self._scan.span(*found.span())

    def parts(self, depth: int) -> tuple[TemplatePart, ...]:
        """Up to the template's end, or to the `?}` of the part that is open. Outside one, that is no closer."""
        scan, parts = self._scan, list[TemplatePart]()
        plain = r"(?!\?\})" * bool(depth) + "[^{}]"
        while self._at < len(scan) and not (depth and scan.startswith("?}", self._at)):
            if text := self._take(rf"(?:\{{\{{|\}}\}}|{self._escape}{plain})++"):
                parts.append(Text(text))
            elif opener := self._take(r"\{\?"):
                parts.append(self._optional_part(opener, depth + 1))
            else:
                parts.append(self._field())
        return tuple(parts)

    def _optional_part(self, opener: Span, depth: int) -> OptionalPart:
        scan, start = self._scan, opener.start
        if depth > _MOST_NESTED_PARTS:
            message = f"optional parts are nested deeper than the limit of {_MOST_NESTED_PARTS} levels"
            scan.abandon(start, "E120", opener, message, "write several templates, as rules")
        help = "an optional part is `{? … ?}`, with a text or a field in it; an optional field is `{name?}`"
        parts = () if scan.startswith("}", self._at) else self.parts(depth)
        if not self._take(r"\?\}"):
            scan.abandon(start, "E115", opener, "this optional part is not closed", help)
        if not parts:
            scan.abandon(start, "E115", scan.span(start, self._at), "this optional part is empty", help)
        return OptionalPart(scan.span(start, self._at), parts)

    def _field(self) -> Field | OptionalPart:
        scan, start = self._scan, self._at
        brace = scan.span(start, start + 1)
        if not self._take(r"\{"):
            scan.abandon(start, "E115", brace, "this `}` closes no field", _HELP)
        name = self._take(r"(?:(?!\?\})[^{}:|])++")
        kinds, placeholders = [self._kind()] if self._take(":") else [], []
        while self._take(r"\|"):
            if placeholder := self._take(rf"(?:-|'(?:{self._escape}[^'])*+')(?=\||\??\}})"):
                placeholders.append(placeholder)
            else:
                kinds.append(self._kind())
        if (closer := self._take(r"\??\}")) is None:
            scan.abandon(start, "E115", brace, "this field is not closed", _HELP)
        if name and not regex.fullmatch(lexical.IDENTIFIER, name.text):
            scan.abandon(
                start, "E115", name, f"{quote(name.text)} cannot be the name of a field", _name_help(name.text)
            )
        if kinds and scan[kinds[0].span.start - 1] == "|":
            help = "a placeholder is `-`, or text in single quotes; a field's first kind follows a `:`"
            scan.abandon(start, "E261", kinds[0].span, "a field without a kind takes only placeholders", help)
        field = Field(scan.span(start, self._at), name, tuple(kinds), tuple(placeholders))
        return OptionalPart(field.span, (field,)) if closer.text == "?}" else field

    def _kind(self) -> Kind:
        scan, start = self._scan, self._at
        bracket: Bracket | None = None
        if scan.startswith("(", start):
            self._at, (bracket,) = LIST._parse(scan, start)
        rest = self._take(rf"(?:{self._escape}(?!\?\}})[^{{}}|])*+")
        assert rest is not None
        span = scan.span(start, self._at)
        listed = regex.compile(_LISTED).fullmatch(scan, rest.start, rest.end)
        if bracket is None and listed:
            return Kind(span, Text(scan.span(*listed.span(1))), scan.span(*listed.span(2)))
        if bracket is None:
            return Kind(span, Text(span))
        if rest.text and not listed:
            help = "another kind follows a `|`, and a list is `(a b),...`"
            scan.abandon(start, "E115", rest, f"{quote(rest.text)} cannot follow a list of words", help)
        return Kind(span, bracket, scan.span(rest.start, rest.end - 3) if listed else None)


def _name_help(name: str) -> str:
    if "?" in name:
        return "the `?` comes last: `{name:int?}`"
    return "leave out the spaces" if name.strip().isidentifier() else f"a name is letters, digits and `_`: {_HELP}"
