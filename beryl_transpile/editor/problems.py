"""What `--check` reports, as the protocol's diagnostics."""

from __future__ import annotations

import gc
import os
import time
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

from lsprotocol import types as lsp

from beryl_runtime.errors import LimitError
from beryl_transpile.check import model
from beryl_transpile.check.files import NamedFile, identity
from beryl_transpile.diagnostics import CompileError, Diagnostic, Span
from beryl_transpile.editor.documents import Columns, Document, reading
from beryl_transpile.editor.navigation import location
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review.testing import TestRunner

_SECONDS_FOR_A_TEST = 2
_SECONDS_BEFORE_OPTIMISING = 1
_SECONDS_FOR_A_BATCH = 0.3
# An edit leaves most tests as they were, and those that passed are not run again.
_passed: set[bytes] = set()


class Problems(NamedTuple):
    """`files` are the paths, as named and real, of those that the program names."""

    diagnostics: list[lsp.Diagnostic]
    files: set[str]


def problems(document: Document) -> Problems:
    known = reading(document)
    analysed, named = known.analysed, known.context.files.named.values()
    files = {*map(identity, named), *map(os.path.abspath, named)}
    if isinstance(analysed, CompileError):
        return Problems([_diagnostic(found, document) for found in analysed.diagnostics], files)
    return Problems([_diagnostic(found, document) for found in analysed.warnings], files)


def rule_problems(document: Document) -> list[lsp.Diagnostic]:
    """The warnings that take an automaton, and so can take seconds."""
    from beryl_transpile.review.questions.advice import rule_warnings
    from beryl_transpile.review.questions.parts import Parts

    analysed = reading(document).analysed
    found = rule_warnings(Parts(analysed)) if isinstance(analysed, Analysed) else []
    return [_diagnostic(each, document) for each in found]


def failed_tests(document: Document, first: int) -> tuple[list[lsp.Diagnostic], int | None]:
    """The failures among a few tests from `first` on, and where to go on. Between batches, an edit can end the run."""
    analysed = reading(document).analysed
    if not isinstance(analysed, Analysed):
        return [], None
    failures: list[lsp.Diagnostic] = []
    deadline = time.monotonic() + _SECONDS_FOR_A_BATCH
    for index, test in enumerate(analysed.program.tests[first:], first):
        if time.monotonic() > deadline:
            return failures, index
        if (key := _all_that_decides(analysed, test)) in _passed:
            continue
        if failure := _failure(analysed, test):
            failures.append(_diagnostic(failure, document))
        else:
            _passed.add(key)
    return failures, None


def _all_that_decides(analysed: Analysed, test: model.Test) -> bytes:
    """A digest. Of the other rules, only the functions in their scripts can sway a rule with a body."""
    program = analysed.program
    bodies = (rule.span for rule in program.rules if rule.name == test.name and isinstance(rule.body, model.Item))
    own = [span.text for span in bodies] or [rule.span.text for rule in program.rules]
    return sha256(ascii([test.span.text, own]).encode() + _digest_of_the_rest(analysed)).digest()


@lru_cache(maxsize=2)
def _digest_of_the_rest(analysed: Analysed) -> bytes:
    program, text = analysed.program, analysed.source.text
    spans = [*(rule.span for rule in program.rules), *(test.span for test in program.tests)]
    cuts = sorted(edge for span in spans for edge in (span.start, span.end))
    between = (text[start:end].strip() for start, end in zip([0, *cuts[1::2]], [*cuts[::2], None], strict=True))
    return sha256(ascii([*filter(None, between), program.files, [it.text for it in program.scripts]]).encode()).digest()


def _failure(analysed: Analysed, test: model.Test) -> Diagnostic | None:
    """Optimising takes far longer than most tests, so it is left for one that needs it."""
    result = _runner(analysed, "combinators", _SECONDS_BEFORE_OPTIMISING).run(test)
    if isinstance(result.trial.error, LimitError):
        result = _runner(analysed, "auto", _SECONDS_FOR_A_TEST).run(test)
    return result.failure


_runner = lru_cache(maxsize=2)(TestRunner)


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


def warm_up(for_tests: bool) -> None:
    """Loads what checking needs, while the editor is still starting."""
    failed_tests(Document("", None, "ET : {a:ip} ;;" + 'TEST ~"" FAILS;' * for_tests, (), 0, Columns()), 0)
    # What is loaded by now lasts as long as the process, so the collector need never walk it.
    gc.freeze()
