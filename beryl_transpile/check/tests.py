"""A program's TESTs, which change no match."""

from __future__ import annotations

from collections.abc import Iterable

from beryl_transpile.check import model, values
from beryl_transpile.check.context import Context
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import Report, quote, suggest

_CONSTANTS = {"TRUE": True, "FALSE": False, "NULL": None}
_LARGEST_VALUE = 10**100


def check_test(test: tree.Test, context: Context) -> model.Test:
    report, name = context.report, None
    if test.name is not None:
        rules = context.rule_names
        name = values.name(test.name, report)
        if name in rules:
            context.rule_uses[test.name] = rules[name]
        elif (name := context.definitions.resolve_kind(test.name)) is None:
            known = [*map(str, rules), *context.definitions.kinds]
            help = suggest(test.name.text, known, "leave the name out to test the main program")
            report.add("E230", test.name, f"unknown rule or definition {quote(test.name.text)}", help)
    variables = {}
    for variable, value in test.variables:
        if variable.text in variables:
            report.add("E204", variable, f"{quote(variable.text)} is given twice", "keep one of them")
        variables[variable.text] = _value(value, report)
    return model.Test(name, _text(test.subject, report), test.matches, variables, test.span)


def lines_without_tests(source: Source, tests: Iterable[model.Test]) -> dict[int, str]:
    """The program's lines by their numbers. A test takes with it its comments, and the blank lines that set it off."""
    lines = dict(enumerate(source.text.split("\n"), 1))
    dropped: set[int] = set()
    for span in sorted((test.span for test in tests), key=lambda span: -span.start):
        first, last = span.line, (end := Span(source, span.end, span.end)).line
        before, after = lines[first][: span.column - 1], lines.get(last, "")[end.column - 1 :]
        after = "" if after.lstrip().startswith("//") else after
        kept = {first: before + after.lstrip()} if first == last else {first: before, last: after}
        lines |= dict.fromkeys(range(first, last + 1), "") | kept
        cut = [number for number in range(first, last + 1) if not lines[number].strip()]
        if first in cut:
            cut += _lines_that_lead_to(first, source)
        lines |= dict.fromkeys(cut, "")
        dropped.update(cut)
    text = {number: line for number, line in lines.items() if number not in dropped}
    while text and not text[last := next(reversed(text))].strip():
        del text[last]
    return text


def _lines_that_lead_to(line: int, source: Source) -> range:
    """The comments directly above, unless they open the file, and the blank lines above those."""
    above = line - 1
    while above and source.line_text(above).lstrip().startswith("//") and ";;" not in source.line_text(above):
        above -= 1
    if not above:
        return range(0)
    while above and not source.line_text(above).strip():
        above -= 1
    return range(above + 1, line)


def _text(pieces: tuple[tree.Text, ...], report: Report) -> str:
    return "".join(values.decoded(piece, report) for piece in pieces)


def _value(written: Span | tuple[tree.Text, ...], report: Report) -> str | float | None:
    if not isinstance(written, Span):
        return _text(written, report)
    if written.text.upper() in _CONSTANTS:
        return _CONSTANTS[written.text.upper()]
    if written.text.lstrip("+-").isdigit():
        unsigned = Span(written.source, written.start + written.text.startswith("+"), written.end)
        return values.number(unsigned, report, _LARGEST_VALUE)
    return float(written.text)
