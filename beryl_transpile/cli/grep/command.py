"""The `beryl-grep` command. The workers are imported on demand: most runs are short."""

from __future__ import annotations

import atexit
import errno
import gc
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from typing import IO

from beryl_runtime.cli.streams import run_with_streams
from beryl_runtime.errors import MatchError
from beryl_runtime.loading import OldRegexError
from beryl_runtime.text.reading import EncodingError, choose_encoding
from beryl_transpile.api import source_of
from beryl_transpile.cli import console
from beryl_transpile.cli.grep.files import apart_from, refuse_overwriting, rejects_file, total_size
from beryl_transpile.cli.grep.job import prepared, tells_of_misses
from beryl_transpile.cli.grep.messages import UnsuitedProgram, say
from beryl_transpile.cli.grep.options import parse_options
from beryl_transpile.diagnostics import CompileError, Source
from beryl_transpile.grep.chunks import Cutter
from beryl_transpile.grep.inputs import STANDARD_INPUT, Selection, expand_globs
from beryl_transpile.grep.job import Job
from beryl_transpile.grep.output.formats import Plain
from beryl_transpile.grep.output.misses import Misses
from beryl_transpile.grep.output.progress import Progress
from beryl_transpile.grep.output.report import Report
from beryl_transpile.grep.session import Session
from beryl_transpile.grep.workers.local import WorkerError, Workers
from beryl_transpile.template_source import template_source


def main(argv: Sequence[str] | None = None) -> int:
    """Exits as grep does: 0 if something was selected, 1 if nothing was, 2 after an error."""
    if argv is None:
        # As a command, Python would spend a fifth of a short run freeing the transpiler's classes as it exits.
        atexit.register(gc.freeze)
    return run_with_streams(lambda: _run(argv), "beryl-grep: ")


def _run(argv: Sequence[str] | None) -> int:
    try:
        return _search(parse_options(argv))
    except SystemExit as exit:
        return 2 if exit.code else 0
    except CompileError as error:
        console.report(error.diagnostics)
    except (EncodingError, MatchError, OldRegexError, UnsuitedProgram, WorkerError) as error:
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
    job, summary, analysed = prepared(options, source, plain, selection.files(paths), guarded=guarded)
    refuse_overwriting(options, paths)
    if options.max_count == 0:
        return 1
    with _rare_collections(), closing(_workers(options, job)) as workers, ExitStack() as outputs:
        rejects = None if options.rejects is None else outputs.enter_context(rejects_file(options.rejects))
        draft = None if options.parquet is None else _opened_parquet(options.parquet, job, outputs)

        def files() -> Iterator[str | OSError]:
            return apart_from([rejects, draft, options.parquet], selection.files(paths))

        misses = Misses("entry" if job.entries else "line", rejects, is_told=tells_of_misses(options))
        progress = Progress(sys.stderr, lambda: total_size(files()))
        if options.why:
            from beryl_transpile.cli.grep.why import WhyReport

            report: Report = WhyReport(job, plain, progress, misses, analysed)
        else:
            report = Report(job, summary, plain, progress, misses, guarded=guarded)
        cutter = Cutter(options.encoding, job.whole, parts=4 * workers.backlog or 1, binary=is_binary)
        try:
            Session(workers, report, cutter).run(files())
        finally:
            report.progress.clear()
        if draft and report.has_failure:
            raise OSError(errno.EIO, "not written, as some of the input could not be read", options.parquet)
    report.end()
    return report.exit_code


@contextmanager
def _rare_collections() -> Iterator[None]:
    """A chunk's rows are many small tuples, which would have the collector walk all else again and again."""
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], 100_000))
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _opened_parquet(path: str, job: Job, outputs: ExitStack) -> IO[bytes]:
    from beryl_transpile.cli.output import whole_file
    from beryl_transpile.grep.output.parquet import Parquet

    assert isinstance(job.format, Parquet)
    draft = outputs.enter_context(whole_file(path))
    outputs.enter_context(job.format.writing_to(draft))
    return draft


def _source(options: Namespace) -> Source:
    if templates := [console.argument_text(text, "-t", options.encoding) for text in options.templates]:
        return template_source(templates if len(templates) > 1 else templates[0])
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
        by_line=options.has_entries,
    )


def _workers(options: Namespace, job: Job) -> Workers:
    if options.cluster is not None:
        from beryl_transpile.grep.workers.cluster import Cluster

        return Cluster(job, options.cluster)
    if options.jobs and options.jobs > 1:
        from beryl_transpile.grep.workers.processes import Processes

        return Processes(job, options.jobs)
    return Workers(job)
