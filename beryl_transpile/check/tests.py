"""A program's TESTs, which change no match."""

from __future__ import annotations

from beryl_transpile.check import model, values
from beryl_transpile.check.context import Context
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import Report, quote, suggest

_CONSTANTS = {"TRUE": True, "FALSE": False, "NULL": None}
_LARGEST_VALUE = 10**100


def check_test(test: tree.Test, context: Context) -> model.Test:
    report, name = context.report, None
    if test.name is not None:
        rules = [rule.name for rule in context.program.rules]
        name = values.name(test.name, report)
        if name not in rules and (name := context.definitions.resolve_kind(test.name)) is None:
            known = [*map(str, rules), *context.definitions.kinds]
            help = suggest(test.name.text, known, "leave the name out to test the main program")
            report.add("E230", test.name, f"unknown rule or definition {quote(test.name.text)}", help)
    variables = {variable.text: _value(value, report) for variable, value in test.variables}
    return model.Test(name, _text(test.subject, report), test.matches, variables, test.span)


def _text(pieces: tuple[tree.Text, ...], report: Report) -> str:
    return "".join(values.decoded(piece, report) for piece in pieces)


def _value(written: Span | tuple[tree.Text, ...], report: Report) -> str | float | None:
    if not isinstance(written, Span):
        return _text(written, report)
    if written.text.upper() in _CONSTANTS:
        return _CONSTANTS[written.text.upper()]
    if written.text.lstrip("-").isdigit():
        return values.number(written, report, _LARGEST_VALUE)
    return float(written.text)
