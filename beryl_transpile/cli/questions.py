"""The views that answer a question: `--diff`, `--examples` and `--overlaps`."""

from __future__ import annotations

import os
from argparse import Namespace

from beryl_transpile.api import source_of
from beryl_transpile.cli import console
from beryl_transpile.cli.results import DIFFERENT, SUCCESS, TROUBLE, UNDECIDED, UsageError, ViewResult
from beryl_transpile.diagnostics import CompileError
from beryl_transpile.pipeline import Analysed
from beryl_transpile.review.questions import reports
from beryl_transpile.review.questions.differences import difference, version
from beryl_transpile.review.questions.examples import shown_parts, with_near_misses
from beryl_transpile.review.questions.overlaps import overlaps_in
from beryl_transpile.review.questions.parts import Parts
from beryl_transpile.review.regex.patterns import name_in
from beryl_transpile.review.wording import visible


def diff_view(options: Namespace) -> ViewResult:
    """As with `diff`, a program that cannot be read is trouble, so that status 1 always means a difference."""
    # git difftool gives copies in a folder of its own, where a program's includes are not.
    tracked = os.environ.get("BASE") if "GIT_DIFF_PATH_TOTAL" in os.environ else None
    heading = f"{visible(tracked)}\n" if tracked else ""
    texts = [console.read_program(file, None, options.encoding) for file in options.files]
    try:
        old, new = (version(source_of(text, tracked or path), options.encoding) for text, path in texts)
        found = difference(old, new, options.rule, rules_as_program=options.json)
    except CompileError as error:
        return ViewResult(status=TROUBLE, diagnostics=error.diagnostics)
    status = DIFFERENT if found else SUCCESS if found.decided else UNDECIDED
    if options.json:
        return ViewResult(None, reports.difference_record(found), status)
    return ViewResult(
        heading + reports.difference_text(found, old, new, of_one_rule=options.rule is not None), status=status
    )


def examples_view(analysed: Analysed, options: Namespace) -> ViewResult:
    parts = Parts(analysed)
    names = shown_parts(parts) if options.rule is None else [name_in(analysed, options.rule)]
    if not names:
        raise UsageError("the program has nothing to match but what is hidden or included; name a part with --rule")
    listed = with_near_misses(parts, names, options.examples, options.seed or 0)
    return ViewResult(reports.examples_text(listed), {"examples": reports.examples_record(listed)})


def overlaps_view(analysed: Analysed) -> ViewResult:
    overlaps = overlaps_in(Parts(analysed))
    return ViewResult(reports.overlaps_text(overlaps), {"overlaps": reports.overlaps_record(overlaps)})
