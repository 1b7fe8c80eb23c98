"""What the options of `beryl-grep` ask for, as far as that is known without the compiler."""

from __future__ import annotations

import sys
from argparse import Namespace

from beryl_transpile.grep.job import Job
from beryl_transpile.grep.output.report import Summary


class UnsuitedProgram(Exception):
    """The options ask for what this program does not have."""


def asked_summary(options: Namespace) -> Summary | None:
    if options.quiet:
        return "quiet"
    if options.files_with_matches or options.files_without_match:
        return "with" if options.files_with_matches else "without"
    return "count" if options.count else None


def job_without_program(options: Namespace, summary: Summary | None) -> Job:
    return Job(
        matcher=None,
        literal=None,
        format=None,
        whole=options.whole or options.rules or options.tokens,
        invert=options.invert_match,
        passthru=options.passthru and not summary,
        limit=options.max_count if summary in (None, "count") else 1,
        numbered=options.line_number or options.json or options.csv,
    )


def say(message: str) -> None:
    print(f"beryl-grep: {message}", file=sys.stderr)
