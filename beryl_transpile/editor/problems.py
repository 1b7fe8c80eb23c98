"""What `--check` reports, as the protocol's diagnostics."""

from __future__ import annotations

import time
from functools import lru_cache
from typing import NamedTuple

from lsprotocol import types as lsp

from beryl_runtime.errors import LimitError
from beryl_transpile.check import model
from beryl_transpile.check.files import NamedFile, identity
from beryl_transpile.diagnostics import CompileError, Diagnostic, Span
from beryl_transpile.editor.documents import Document, reading
from beryl_transpile.editor.navigation import location
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review.testing import TestRunner

_SECONDS_FOR_A_TEST = 2
_SECONDS_FOR_A_BATCH = 0.3


class Problems(NamedTuple):
    """`files` are the real paths of those that the program names, and `tests` is how many tests can be run."""

    diagnostics: list[lsp.Diagnostic]
    files: set[str]
    tests: int


def problems(document: Document) -> Problems:
    known = reading(document)
    analysed, files = known.analysed, set(map(identity, known.context.files.named.values()))
    if isinstance(analysed, CompileError):
        return Problems([_diagnostic(found, document) for found in analysed.diagnostics], files, 0)
    return Problems([_diagnostic(found, document) for found in analysed.warnings], files, len(analysed.program.tests))


def failed_tests(document: Document, first: int) -> tuple[list[lsp.Diagnostic], int]:
    """The failures among a few tests from `first` on, and where to go on. Between batches, an edit can end the run."""
    analysed = reading(document).analysed
    if not isinstance(analysed, Analysed):
        return [], first + 1
    tests = analysed.program.tests
    failures, deadline = [], time.monotonic() + _SECONDS_FOR_A_BATCH
    for index in range(first, len(tests)):
        if failure := _failure(analysed, tests[index]):
            failures.append(_diagnostic(failure, document))
        if time.monotonic() > deadline:
            return failures, index + 1
    return failures, max(len(tests), first + 1)


def _failure(analysed: Analysed, test: model.Test) -> Diagnostic | None:
    """Optimising takes far longer than most tests, so it is left for one that needs it."""
    result = _runner(analysed, "combinators", _SECONDS_FOR_A_BATCH).run(test)
    if isinstance(result.trial.error, LimitError):
        result = _runner(analysed, "auto", _SECONDS_FOR_A_TEST).run(test)
    return result.failure


_runner = lru_cache(maxsize=8)(TestRunner)


def _diagnostic(found: Diagnostic, document: Document) -> lsp.Diagnostic:
    """One in another file is shown where this document leads to it."""
    source, span, message, related = reading(document).source, found.span, found.message, None
    if span.source is not source:
        message = f"{found.file}:{found.line}:{found.column}: {message}"
        related = [lsp.DiagnosticRelatedInformation(location(span, document), found.message)]
        while isinstance(span.source, NamedFile):
            span = span.source.named_at
    return lsp.Diagnostic(
        document.columns.range(span if span.source is source else Span(source, 0, 0)),
        f"{message}\nhelp: {found.help}",
        lsp.DiagnosticSeverity.Error if found.severity == "error" else lsp.DiagnosticSeverity.Warning,
        found.code,
        source="beryl",
        related_information=related,
    )
