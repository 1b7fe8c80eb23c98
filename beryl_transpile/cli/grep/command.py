"""The `beryl-grep` command. The workers are imported on demand: most runs are short."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing

from beryl_runtime.cli.streams import run_with_streams
from beryl_runtime.loading import OldRegexError
from beryl_runtime.text.reading import EncodingError, choose_encoding
from beryl_transpile.api import source_of
from beryl_transpile.cli import console
from beryl_transpile.cli.grep.job import UnsuitedProgram, prepared, say
from beryl_transpile.cli.grep.options import parse_options
from beryl_transpile.diagnostics import CompileError, Source
from beryl_transpile.grep.chunks import Cutter
from beryl_transpile.grep.inputs import STANDARD_INPUT, Selection, expand_globs
from beryl_transpile.grep.job import Job
from beryl_transpile.grep.output.formats import Plain
from beryl_transpile.grep.output.report import Report
from beryl_transpile.grep.session import Session
from beryl_transpile.grep.workers.local import WorkerError, Workers
from beryl_transpile.template_source import template_source


def main(argv: Sequence[str] | None = None) -> int:
    """Exits as grep does: 0 if something was selected, 1 if nothing was, 2 after an error."""
    return run_with_streams(lambda: _run(argv), "beryl-grep: ")


def _run(argv: Sequence[str] | None) -> int:
    try:
        return _search(parse_options(argv))
    except SystemExit as exit:
        return 2 if exit.code else 0
    except CompileError as error:
        console.report(error.diagnostics)
    except (EncodingError, OldRegexError, UnsuitedProgram, WorkerError) as error:
        say(str(error))
    except MemoryError:
        say("out of memory; a line must fit in it, and so must a file under --whole, --rules or --tokens")
    except OSError as error:
        if error.filename is None:
            raise
        say(f"{error.filename}: {error.strerror}")
    return 2


def _search(options: Namespace) -> int:
    is_binary = choose_encoding(b"", "--encoding", options.encoding) == "iso8859-1" or options.text
    source = _source(options)
    paths: Sequence[str | None] = expand_globs(options.paths) or [None if options.recursive else STANDARD_INPUT]
    plain = _plain_format(options, paths)
    guarded = sys.stdout.isatty() and not options.text
    selection = Selection(options.recursive, options.file_globs, options.exclude_dir)
    job, summary = prepared(options, source, plain, selection.files(paths), guarded=guarded)
    if options.max_count == 0:
        return 1
    with closing(_workers(options, job)) as workers:
        report = Report(job, summary, plain, guarded=guarded)
        cutter = Cutter(options.encoding, job.whole, parts=4 * workers.backlog or 1, binary=is_binary)
        try:
            Session(workers, report, selection, cutter).run(paths)
        finally:
            report.progress.clear()
    return report.exit_code


def _source(options: Namespace) -> Source:
    if options.templates:
        return template_source(console.argument_text(options.templates[0], "-t", options.encoding))
    return source_of(*console.read_program(options.program, next(iter(options.texts), None), options.encoding))


def _plain_format(options: Namespace, paths: Sequence[str | None]) -> Plain:
    are_several = len(paths) > 1 or (
        options.recursive and paths[0] != STANDARD_INPUT and os.path.isdir(paths[0] or ".")
    )
    return Plain(
        with_names=are_several if options.with_names is None else options.with_names,
        with_numbers=options.line_number,
        colour=console.wants_colour(sys.stdout) if options.color == "auto" else options.color == "always",
        null=options.null,
        by_line=options.entry_start is not None,
    )


def _workers(options: Namespace, job: Job) -> Workers:
    if options.cluster is not None:
        from beryl_transpile.grep.workers.cluster import Cluster

        return Cluster(job, options.cluster)
    if options.jobs and options.jobs > 1:
        from beryl_transpile.grep.workers.processes import Processes

        return Processes(job, options.jobs)
    return Workers(job)
