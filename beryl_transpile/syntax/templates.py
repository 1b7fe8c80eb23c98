"""The grammar of an ET's template: texts and fields."""

from __future__ import annotations

import regex

from beryl_transpile.diagnostics import Source
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.elements import Abandoned, Scan
from beryl_transpile.syntax.patterns import LIST
from beryl_transpile.syntax.report import Report, quote
from beryl_transpile.syntax.tree import Field, Text

_RAW_TEXT = r"(?:\{\{|\}\}|[^{}]++)++"
_BARE_TEXT = rf"(?:\{{\{{|\}}\}}|{lexical.ESCAPE}|[^{{}}\\]++)++"
_FIELD = r"\{(?P<name>[^{}:]*+)(?::(?P<kind>(?=\()|[^{}]*+))?"
_HELP = "a field is `{name}` or `{name:kind}`; for a brace itself, write `{{` or `}}`"


def parse_template(template: Source, report: Report, *, raw: bool) -> list[Text | Field] | None:
    """The source is the template alone; unless `raw`, it has escapes. `None` after an error."""
    scan = Scan(template.text)
    scan.source, scan.report = template, report
    parts: list[Text | Field] = []
    at = 0
    while at < len(scan):
        text = regex.compile(_RAW_TEXT if raw else _BARE_TEXT).match(scan, at)
        try:
            parts.append(Text(scan.span(*text.span())) if text else _field(scan, at))
        except Abandoned:
            return None
        at = parts[-1].span.end
    return parts


def _field(scan: Scan, start: int) -> Field:
    brace = scan.span(start, start + 1)
    found = regex.compile(_FIELD).match(scan, start)
    if found is None:
        scan.abandon(start, "E115", brace, "this `}` closes no field", _HELP)
    name, end = scan.span(*found.span("name")), found.end()
    kind = None if found["kind"] is None else scan.span(*found.span("kind"))
    if kind and scan.startswith("(", end):
        end, (kind,) = LIST._parse(scan, end)
    if not scan.startswith("}", end):
        scan.abandon(start, "E115", brace, "this field is not closed", _HELP)
    if name.text and not regex.fullmatch(lexical.IDENTIFIER, name.text):
        scan.abandon(start, "E115", name, f"{quote(name.text)} cannot be the name of a field", _name_help(name.text))
    return Field(scan.span(start, end + 1), name if name.text else None, kind)


def _name_help(name: str) -> str:
    return "leave out the spaces" if name.strip().isidentifier() else f"a name is letters, digits and `_`: {_HELP}"
