"""The `beryl-transpile` command."""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from beryl_runtime.cli.streams import discard_output, run_with_streams
from beryl_runtime.loading import OldRegexError
from beryl_runtime.text.reading import EncodingError
from beryl_transpile.api import source_of
from beryl_transpile.cli import console
from beryl_transpile.cli.folders import programs_in
from beryl_transpile.cli.options import parse_options
from beryl_transpile.cli.output import is_same_file, write_result
from beryl_transpile.cli.results import PROGRAM_ERROR, SUCCESS, TROUBLE, UsageError, ViewResult
from beryl_transpile.cli.views import view
from beryl_transpile.diagnostics import CompileError, Source, in_source_order
from beryl_transpile.pipeline import analyse
from beryl_transpile.review.regex.patterns import UnknownRule
from beryl_transpile.review.wording import counted, visible
from beryl_transpile.template_source import template_source


def main(argv: Sequence[str] | None = None) -> int:
    return run_with_streams(lambda: _run(sys.argv[1:] if argv is None else argv), "beryl-transpile: ")


def _run(arguments: Sequence[str]) -> int:
    try:
        options = parse_options(arguments)
    except SystemExit as finished:
        return TROUBLE if finished.code else SUCCESS
    if options.backend == "native" and not options.json:
        console.note_missing_engines("beryl-transpile")
    is_many = len(options.files) > 1 or any(name != "-" and os.path.isdir(name) for name in options.files)
    try:
        return _many(options) if is_many and options.takes_many else _one(options)
    except BrokenPipeError:
        raise
    except (OSError, EncodingError, UsageError, UnknownRule, MemoryError, OldRegexError) as error:
        _complain(error)
        return TROUBLE


def _complain(error: Exception) -> str:
    problem = "out of memory" if isinstance(error, MemoryError) else str(error)
    if isinstance(error, OSError):
        if error.filename is None:
            discard_output()
        problem = f"{error.filename or 'standard output'}: {error.strerror}"
    print(f"beryl-transpile: {visible(problem)}", file=sys.stderr)
    return problem


def _one(options: Namespace) -> int:
    file = options.files[0] if options.files else None
    destination = None if options.check else options.html or options.output
    if destination and any(name != "-" and is_same_file(name, destination) for name in options.files):
        raise UsageError(f"{destination} is the program itself, and will not be overwritten")
    outcome = _outcome(file, options)
    if options.json:
        # A failure leaves the file as it was, so its report goes to standard output.
        is_answer = outcome.status == SUCCESS or (options.diff and outcome.status != TROUBLE)
        _write_record(destination if is_answer else None, outcome)
    else:
        _show(outcome, destination)
        _sum_up([outcome], options)
    return outcome.status


def _many(options: Namespace) -> int:
    """Trouble with one file does not stop the others. A problem in a file that several include is shown once."""
    outcomes: list[ViewResult] = []
    seen: set[tuple[object, ...]] = set()

    def note_trouble(error: Exception, file: str | None = None) -> None:
        record = {"file": file or getattr(error, "filename", None), "error": _complain(error)}
        outcomes.append(ViewResult(record=record, status=TROUBLE))

    for file in programs_in(options.files, note_trouble):
        try:
            outcome = _outcome(file, options)
        except (OSError, EncodingError) as error:
            note_trouble(error, file)
            continue
        keyed = {(os.path.realpath(it.file), it.span.start, it.code, it.message): it for it in outcome.diagnostics}
        new = [found for key, found in keyed.items() if key not in seen]
        seen.update(keyed)
        outcomes.append(replace(outcome, diagnostics=new, record={"file": file, **outcome.record}))
        if not options.json:
            _show(outcomes[-1], None, apart=any(earlier.diagnostics for earlier in outcomes[:-1]))
    status = max(outcome.status for outcome in outcomes)
    if options.json:
        files = [{**outcome.record, "ok": outcome.status == SUCCESS} for outcome in outcomes]
        diagnostics = [found for outcome in outcomes for found in outcome.diagnostics]
        _write_record(None, ViewResult(None, {"files": files}, status, diagnostics=diagnostics))
    else:
        _sum_up(outcomes, options)
    return status


def _show(outcome: ViewResult, destination: str | None, *, apart: bool = False) -> None:
    console.report(outcome.diagnostics, apart=apart)
    if outcome.remark:
        print(outcome.remark, file=sys.stderr)
    if outcome.text is not None:
        write_result(destination, outcome.text)


def _write_record(destination: str | None, outcome: ViewResult) -> None:
    record: dict[str, Any] = {"ok": outcome.status == SUCCESS}
    record["diagnostics"] = [found.to_dict() for found in outcome.diagnostics]
    write_result(destination, json.dumps(record | outcome.record, indent=2) + "\n")


def _sum_up(outcomes: list[ViewResult], options: Namespace) -> None:
    """Success is silent, except on a terminal."""
    if not options.check or options.format:
        return
    passed, failed = (
        sum(each.record.get("tests", {}).get(key, 0) for each in outcomes) for key in ("passed", "failed")
    )
    faulty = sum(outcome.status != SUCCESS for outcome in outcomes)
    parts = [
        *[f"{faulty:,} of {counted(len(outcomes), 'file')} failed"] * (len(outcomes) > 1),
        *[f"{counted(passed, 'test')} passed, {failed:,} failed"] * bool(passed or failed),
    ]
    if parts and (faulty or sys.stderr.isatty()):
        print("; ".join(parts), file=sys.stderr)


def _outcome(file: str | None, options: Namespace) -> ViewResult:
    if options.diff:
        from beryl_transpile.cli.questions import diff_view

        return diff_view(options)
    try:
        if options.dialect:
            program = _converted(_regex(file, options), options)
            return ViewResult(program, {"dialect": options.dialect, "program": program})
        analysed = analyse(_source(file, options), options.encoding)
        outcome = view(analysed, options)
    except CompileError as error:
        return ViewResult(status=PROGRAM_ERROR, diagnostics=error.diagnostics)
    warnings = [] if options.format and not options.strict else analysed.warnings
    status = PROGRAM_ERROR if options.strict and warnings else outcome.status
    return replace(outcome, status=status, diagnostics=in_source_order([*warnings, *outcome.diagnostics]))


def _source(file: str | None, options: Namespace) -> Source:
    if options.template is not None:
        templates = [console.argument_text(text, "-t", options.encoding) for text in options.template]
        return template_source(templates if len(templates) > 1 else templates[0])
    return source_of(*console.read_program(file, options.text, options.encoding))


def _converted(pattern: str, options: Namespace) -> str:
    from beryl_transpile.convert.grok import from_grok
    from beryl_transpile.convert.program import from_regex

    if options.dialect == "grok":
        return from_grok(pattern, options.patterns, encoding=options.encoding)
    return from_regex(pattern, dialect=options.dialect)


def _regex(file: str | None, options: Namespace) -> str:
    """An argument is taken to the letter. A file's last line end is no part of the regex."""
    if options.text is not None:
        return console.argument_text(options.text, "-e", options.encoding)
    return console.read_program(file, None, options.encoding)[0].removesuffix("\n")
