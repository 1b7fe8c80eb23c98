"""What `--pcre` and `--regex` say beside the pattern."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from beryl_transpile.diagnostics import Span
from beryl_transpile.review.records import place_record
from beryl_transpile.review.regex.patterns import Equivalent
from beryl_transpile.review.wording import visible
from beryl_transpile.template_source import TemplateSource

_LONGEST_QUOTATION = 40


def pattern_record(equivalent: Equivalent, options: Namespace) -> dict[str, Any]:
    obstacle = equivalent.obstacle
    record: dict[str, Any] = {
        "flavor": options.flavor,
        "pattern": equivalent.pattern,
        "flags": equivalent.flags,
        "obstacle": obstacle and {"reason": obstacle.reason, **place_record(_as_typed(obstacle.span))},
        "fragments": [
            {
                **place_record(_as_typed(fragment.span)),
                "references": fragment.references,
                "pattern": fragment.pattern,
                "exact": fragment.exact,
                "note": fragment.note,
            }
            for fragment in equivalent.fragments
        ],
    }
    if options.superset:
        record["relaxed"] = [
            {"reason": each.reason, **(place_record(_as_typed(each.span)) if each.span else {})}
            for each in equivalent.relaxed
        ]
    return record


def pattern_remark(equivalent: Equivalent, options: Namespace) -> str:
    """For standard error."""
    lines = list(_refusal(equivalent, options) if equivalent.pattern is None else _relaxations(equivalent))
    if equivalent.flags and equivalent.pattern is not None:
        lines.append(f"note: use this pattern with the flags {equivalent.flags}")
    return "\n".join(map(visible, lines))


def _refusal(equivalent: Equivalent, options: Namespace) -> Iterator[str]:
    assert equivalent.obstacle is not None
    span, reason = _as_typed(equivalent.obstacle.span), equivalent.obstacle.reason
    field = f"{_quoted(span)}, " if span.text.startswith("{") and "\n" not in span.text else ""
    yield f"{_place(span)}: no exact {options.flavor} pattern: {reason} ({field}line {span.line})"
    if equivalent.fragments:
        yield "regex fragments:"
    for fragment in equivalent.fragments:
        remarks = "; ".join(filter(None, ["" if fragment.exact else "not exact", fragment.note]))
        label = f"line {fragment.span.line} [{' '.join(map(str, fragment.references))}]"
        yield f"  {label}{f' ({remarks})' if remarks else ''}: {fragment.pattern}"
    if reason.startswith("a program of"):
        yield "help: --rule NAME prints the pattern of one"
    elif not options.superset:
        yield "help: --superset prints a pattern that matches all that this does, and more"


def _relaxations(equivalent: Equivalent) -> Iterator[str]:
    reasons: dict[Span | None, list[str]] = {}
    for each in equivalent.relaxed:
        reasons.setdefault(each.span and _as_typed(each.span), []).append(each.reason)
    for span, listed in reasons.items():
        yield f"{f'{_place(span)}: relaxed {_quoted(span)}' if span else 'relaxed'}: {'; '.join(listed)}"


def _as_typed(span: Span) -> Span:
    return span.source.typed_span(span) if isinstance(span.source, TemplateSource) else span


def _place(span: Span) -> str:
    return f"{span.source.name}:{span.line}:{span.column}"


def _quoted(span: Span) -> str:
    text = span.text.partition("\n")[0][:_LONGEST_QUOTATION]
    return f"`{text}{'…' * (text != span.text)}`"
