"""What `beryl-transpile` can make of a program. A view returns its outcome, and prints nothing."""

from __future__ import annotations

import sys
from argparse import Namespace
from dataclasses import replace

from beryl_transpile.cli import console
from beryl_transpile.cli.output import rewrite, staleness
from beryl_transpile.cli.patterns import pattern_record, pattern_remark
from beryl_transpile.cli.results import NO_EXACT_PATTERN, PROGRAM_ERROR, SUCCESS, UsageError, ViewResult
from beryl_transpile.diagnostics import Source
from beryl_transpile.formatting.printer import formatted
from beryl_transpile.limits import deep_recursion
from beryl_transpile.pipeline import Analysed, generate
from beryl_transpile.review.explanation import explain
from beryl_transpile.review.folding import folded
from beryl_transpile.review.questions.parts import Parts
from beryl_transpile.review.questions.ranking import ranked, with_one_rule, with_tried_rules
from beryl_transpile.review.records import explanation_record
from beryl_transpile.review.regex.patterns import name_in, pattern_for
from beryl_transpile.review.terminal import explanation_text
from beryl_transpile.review.testing import run_tests
from beryl_transpile.review.wording import visible


def view(analysed: Analysed, options: Namespace) -> ViewResult:
    if options.format:
        return _format(analysed.source, options)
    if options.flavor:
        return _pattern(analysed, options)
    if options.explain:
        return _explanation(analysed, options)
    if options.html:
        return _page(analysed, options)
    if options.examples or options.overlaps:
        from beryl_transpile.cli.questions import examples_view, overlaps_view

        return examples_view(analysed, options) if options.examples else overlaps_view(analysed)
    if options.check and options.output is None and not options.dfa:
        return _tested(ViewResult(), analysed, options)
    outcome = _table(analysed) if options.dfa else ViewResult(generate(analysed, options.backend, link=options.link))
    return _tested(_freshness(outcome, options.output), analysed, options) if options.check else outcome


@deep_recursion()
def _table(analysed: Analysed) -> ViewResult:
    from beryl_transpile.emit.table import table_text
    from beryl_transpile.fuse.lazy_tokens import lazy_token_warnings

    text = table_text(analysed.lowered, analysed.source)
    return ViewResult(text, remark="\n".join(map(visible, lazy_token_warnings(analysed.lowered))))


def _tested(outcome: ViewResult, analysed: Analysed, options: Namespace) -> ViewResult:
    from beryl_transpile.review.questions.advice import rule_warnings

    warnings = rule_warnings(Parts(analysed), tokens=options.dfa or options.tokens)
    results = run_tests(analysed, options.backend)
    failures = [result.failure for result in results if result.failure]
    counts = {"tests": {"passed": len(results) - len(failures), "failed": len(failures)}} if results else {}
    status = PROGRAM_ERROR if failures or (warnings and options.strict) else outcome.status
    return replace(outcome, record=outcome.record | counts, status=status, diagnostics=warnings + failures)


def _format(source: Source, options: Namespace) -> ViewResult:
    text = formatted(source)
    record = {"changed": text != source.text}
    if options.check and text != source.text:
        remark = f"{visible(source.name)} is not formatted; run the same command without --check to format it"
        return ViewResult(None, record, PROGRAM_ERROR, remark)
    if not options.check and (source.path is None or options.output or not source.path.is_file()):
        return ViewResult(text, {**record, "program": text})
    if text == source.text:
        return ViewResult(record=record)
    rewrite(source.name, source.text, text, options.encoding)
    return ViewResult(record=record, remark=f"formatted {visible(source.name)}")


def _freshness(module: ViewResult, path: str | None) -> ViewResult:
    if path is None:
        return replace(module, text=None)
    fault = staleness(path, module.text or "")
    record = {"output": {"file": path, "state": fault or "up to date"}}
    if fault is None:
        return replace(module, text=None, record=record)
    remark = f"{visible(path)} is {fault}; run the same command without --check to write it"
    return ViewResult(None, record, PROGRAM_ERROR, remark)


def _tests(options: Namespace) -> list[str]:
    return [console.argument_text(text, "--test", options.encoding) for text in options.tests]


def _explanation(analysed: Analysed, options: Namespace) -> ViewResult:
    explanation = explain(analysed, _tests(options), options.backend)
    if options.rule is not None:
        explanation = with_one_rule(explanation, name_in(analysed, options.rule))
    if options.json:
        return ViewResult(record=explanation_record(ranked(explanation, shorten=False)))
    explanation = with_tried_rules(ranked(explanation, shorten=True))
    colour = options.output in (None, "-") and console.wants_colour(sys.stdout)
    return ViewResult(explanation_text(explanation if options.expand else folded(explanation), colour=colour))


def _page(analysed: Analysed, options: Namespace) -> ViewResult:
    try:
        from beryl_transpile.review.page import page_html
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in ("railroad", "pygments"):
            raise
        raise UsageError(
            "--html needs the html extra, beryl-transpile[html]: pip install railroad-diagrams pygments"
        ) from None
    return ViewResult(page_html(analysed, _tests(options), options.backend, expand=options.expand))


def _pattern(analysed: Analysed, options: Namespace) -> ViewResult:
    found = pattern_for(analysed, options.flavor, layout=options.layout, rule=options.rule, superset=options.superset)
    text, status = (None, NO_EXACT_PATTERN) if found.pattern is None else (f"{found.pattern}\n", SUCCESS)
    return ViewResult(text, pattern_record(found, options), status, pattern_remark(found, options))
