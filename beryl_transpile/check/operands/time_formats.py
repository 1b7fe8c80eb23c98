"""A time format, such as `%d/%b/%Y:%T %z`, as its directives and literals."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

import regex

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.report import Report, quote

_SPELT_OUT = {"%F": ("%Y", "-", "%m", "-", "%d"), "%T": ("%H", ":", "%M", ":", "%S"), "%%": ("%",)}
_SPELT_OUT |= {"%e": ("%d",), "%B": ("%b",), "%A": ("%a",)}
_PARTS = {
    **dict.fromkeys(("%Y", "%y"), "year"),
    **dict.fromkeys(("%m", "%b"), "month"),
    **dict.fromkeys(("%H", "%I"), "hour"),
    **dict.fromkeys(("%s", "%Q"), "time since 1970"),
    **{"%d": "day", "%a": "day's name", "%p": "AM or PM", "%M": "minute", "%S": "second"},
    **{"%f": "fraction", "%z": "zone"},
}
_INSTEAD = {"%D": "%m/%d/%y", "%R": "%H:%M", "%r": "%I:%M:%S %p", "%h": "%b", "%k": "%H", "%l": "%I", "%P": "%p"}
_INSTEAD |= {"%L": "%f", "%N": "%f", "%X": "%T", "%c": "%a %b %d %T %Y"}
_LISTED = "the directives are %Y %y %m %b %B %d %e %a %A %H %I %p %M %S %f %z %s %Q %F %T, and %% is a percent sign"


def is_directive(part: str) -> bool:
    return part in _PARTS


def check_time_format(span: Span, decoded: Callable[[Span], str], report: Report, *, raw: bool) -> tuple[str, ...]:
    """The `parts` of the runtime's `TimeField`. A percent sign is a literal of its own."""
    parts: list[str] = []
    literal = "[^%]++" if raw else r"(?:\\.|[^%])++"
    for found in regex.compile(rf"(?s)%[-_:0-9.]*+.?|{literal}").finditer(span.source.text, span.start, span.end):
        place = Span(span.source, *found.span())
        if found[0][0] != "%":
            parts += filter(None, regex.split("(%)", decoded(place)))
        elif found[0] in _SPELT_OUT or is_directive(found[0]):
            parts += _SPELT_OUT.get(found[0], [found[0]])
        else:
            report.add("E262", place, f"unknown directive {quote(found[0])}", _directive_help(found[0]))
            return ("%s",)
    if fault := _fault([part for part in parts if is_directive(part)]):
        report.add("E262", span, *fault)
    return tuple(parts)


def _directive_help(written: str) -> str:
    if written == "%Z":
        return "zone names are ambiguous: `%z` reads an offset, Z, UTC or GMT; take any other as `{zone:word}`"
    if is_directive(plain := f"%{written[-1]}"):
        return f"write `{plain}`, which needs no flag or width"
    return f"write `{_INSTEAD[written]}`" if written in _INSTEAD else _LISTED


def _fault(directives: list[str]) -> tuple[str, str] | None:
    for part, run in groupby(sorted(map(_PARTS.__getitem__, directives))):
        if len(list(run)) > 1:
            return f"this format gives the {part} twice", "`%m` is the month and `%M` the minute; `%F` is `%Y-%m-%d`"
    given = set(directives)
    if given & {"%s", "%Q"}:
        is_alone = given in ({"%s"}, {"%s", "%f"}, {"%Q"})
        return None if is_alone else ("a time since 1970 has no other parts", "write `%s`, `%s.%f` or `%Q`")
    if not (given & {"%m", "%b"} and "%d" in given):
        help = "put the date in the same field, as in `{at:%F %T}`; a time of day alone is text: `{at:iso_time}`"
        return "this format has no month and day", help
    if ("%I" in given) != ("%p" in given):
        return "`%I` and `%p` go together", "write `%I:%M %p`, or `%H:%M` for 24 hours"
    return None
