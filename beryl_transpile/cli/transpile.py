"""The `beryl-transpile` command."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Sequence

from beryl_runtime.text.reading import EncodingError
from beryl_transpile.api import source_of
from beryl_transpile.cli import console
from beryl_transpile.cli.options import parse_options
from beryl_transpile.cli.output import is_same_file, write_result
from beryl_transpile.cli.views import PROGRAM_ERROR, SUCCESS, TROUBLE, UsageError, ViewResult, view
from beryl_transpile.diagnostics import CompileError, Diagnostic, Source
from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import analyse
from beryl_transpile.review.wording import visible
from beryl_transpile.template_source import template_source


def main(argv: Sequence[str] | None = None) -> int:
    console.use_utf8()
    return console.quietly(lambda: _run(sys.argv[1:] if argv is None else argv))


def _run(arguments: Sequence[str]) -> int:
    try:
        options = parse_options(arguments)
    except SystemExit as finished:
        return TROUBLE if finished.code else SUCCESS
    try:
        return _carry_out(options)
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.filename is None:
            console.discard_output()
        problem = f"{error.filename or 'standard output'}: {error.strerror}"
    except (EncodingError, UsageError) as error:
        problem = str(error)
    except MemoryError:
        problem = "out of memory"
    print(f"beryl-transpile: {visible(problem)}", file=sys.stderr)
    return TROUBLE


@deep_recursion()
def _carry_out(options: Namespace) -> int:
    destination = None if options.check else options.html or options.output
    if destination and options.file not in (None, "-") and is_same_file(options.file, destination):
        raise UsageError(f"{destination} is the program itself, and will not be overwritten")
    try:
        outcome, diagnostics = _outcome(options)
    except CompileError as error:
        outcome, diagnostics = ViewResult(status=PROGRAM_ERROR), error.diagnostics
    if options.json:
        record = {"ok": outcome.status == SUCCESS, "diagnostics": [found.to_dict() for found in diagnostics]}
        # A failure leaves the file as it was, so its report goes to standard output.
        write_result(destination if record["ok"] else None, json.dumps(record | outcome.record, indent=2) + "\n")
        return outcome.status
    console.report(diagnostics)
    if outcome.remark:
        print(outcome.remark, file=sys.stderr)
    if outcome.text is not None:
        write_result(destination, outcome.text)
    return outcome.status


def _outcome(options: Namespace) -> tuple[ViewResult, list[Diagnostic]]:
    if options.dialect:
        from beryl_transpile.convert.program import from_regex

        program = from_regex(_regex(options), dialect=options.dialect)
        return ViewResult(program, {"dialect": options.dialect, "program": program}), []
    source = _source(options)
    analysed = analyse(source, options.encoding)
    return view(analysed, options), analysed.warnings


def _source(options: Namespace) -> Source:
    if options.template is not None:
        return template_source(console.argument_text(options.template, "-t", options.encoding))
    return source_of(*console.read_program(options.file, options.text, options.encoding))


def _regex(options: Namespace) -> str:
    """An argument is taken to the letter. A file's last line end is no part of the regex."""
    if options.text is not None:
        return console.argument_text(options.text, "-e", options.encoding)
    return console.read_program(options.file, None, options.encoding)[0].removesuffix("\n")
