"""The front end's entry: from source text to a checked program and its diagnostics."""

from __future__ import annotations

from contextlib import suppress

from beryl_transpile.check import model
from beryl_transpile.check.advice.placement import advise
from beryl_transpile.check.context import Context
from beryl_transpile.check.definitions import Definitions, is_standard
from beryl_transpile.check.files import Files, StoredSource, identity
from beryl_transpile.check.items import check_body
from beryl_transpile.check.recursion import check_neighbour_uses, check_recursion
from beryl_transpile.check.rules import check_rules
from beryl_transpile.check.tests import check_test
from beryl_transpile.check.widths import Widths
from beryl_transpile.diagnostics import Diagnostic, Source, Span, in_source_order
from beryl_transpile.limits import deep_recursion
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.program import parse
from beryl_transpile.syntax.report import GaveUp, Report


def check_program(source: Source, *, encoding: str | None = None) -> tuple[model.Program, list[Diagnostic]]:
    """The program with its errors and warnings, in source order; `encoding` is that of the files it names.

    Where there are errors, the program is good only for its `scripts` and `embedded`.
    """
    context = checked(source, encoding)
    return context.program, in_source_order(context.report.diagnostics)


@deep_recursion()
def checked(source: Source, encoding: str | None = None) -> Context:
    report = Report()
    files = Files(report, encoding, source)
    context = Context(
        report, files, Definitions(report, files), model.Program(files=files.texts, dictionaries=files.dictionaries)
    )
    with suppress(GaveUp):
        _check(source, context)
    return context


def _check(source: Source, context: Context) -> None:
    program, report = context.program, context.report
    written = parse(source, report)
    context.definitions.gather(written, (identity(source.path) if source.path else source.name,))
    only_includes = all(isinstance(declaration, tree.Include) for declaration in written.declarations)
    # A file may do nothing but gather the definitions of others, or test them.
    gathers = not all(map(is_standard, context.definitions.visible(with_library=False).values()))
    tests = isinstance(source, StoredSource) or any(test.name for test in written.tests)  # tests are not stored
    if not written.main and only_includes and not gathers and not tests:
        report.add(
            "E200", Span(source, 0, 0), "the program is empty", "write an instruction, such as `1 : EX : text ;;`"
        )

    check_rules([rule for rule in written.declarations if isinstance(rule, tree.Rule)], context)
    program.main = check_body(written.main, context) if written.main else None
    _check_definitions(context)
    # What only a test uses comes last, so that it cannot change the module.
    program.tests = [check_test(test, context) for test in written.tests]
    _check_definitions(context)

    widths = Widths(program.definitions)
    check_recursion(program.definitions, widths, report)
    check_neighbour_uses(context.neighbour_uses, program.definitions, report)
    errors = [found.span for found in report.diagnostics if found.severity == "error"]
    # Advice about text that has an error would rest on a guess at what was meant.
    report.diagnostics += [found for found in advise(program, widths) if not _holds_any(found.span, errors)]


def _check_definitions(context: Context) -> None:
    for name, body in context.definitions.unchecked():
        context.program.definitions.setdefault(name, check_body(body, context))


def _holds_any(span: Span, others: list[Span]) -> bool:
    return any(other.source is span.source and span.start <= other.start < span.end for other in others)
