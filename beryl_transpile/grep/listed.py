"""Findings straight from the compiled core's listing of a chunk, column by column, with no step for each line."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import compress, repeat
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.records.listing import LineListing
from beryl_transpile.grep.job import Context, Findings, Job, OutputLine
from beryl_transpile.grep.matching import Condition


def reads_fields(job: Job) -> bool:
    return bool(job.conditions) or (job.format is not None and job.view == "match")


def take_all(job: Job, listing: LineListing, findings: Findings) -> bool:
    """Fills the findings in; or says no, and leaves the listed lines to be searched one by one."""
    format, is_by_line = job.format, job.limit is not None or job.context or job.replacement
    if is_by_line or not listing.is_settled or job.view == "matches":
        return False
    if (reads_fields(job) and (job.by_rules or not listing.search.has_records)) or (
        format and format.colour and not job.invert
    ):
        return False
    try:
        # Every field is read, as one that cannot be is an error for its line.
        values = {name: listing.field_values(name) for name in listing.search.record} if reads_fields(job) else {}
        rules = listing.rules() if reads_fields(job) else []
        verdicts = [_verdicts(condition, values, rules) for condition in job.conditions]
        kept = list(map(all, zip(*verdicts, strict=True))) if verdicts else None
        if format is None:
            bodies: Any = ()
        elif job.view == "line":
            bodies = _those_kept(list(listing.lines()), kept)
        elif (fields := format.found_fields) is None or any(field.source == "text" for field in fields):
            return False
        else:
            columns = [_those_kept(field.values_in(values, rules), kept) for field in fields]
            bodies = format.bodies(columns) if columns else repeat(())
    except (MatchError, RecursionError):
        return False
    numbers = _those_kept(listing.numbers, kept)
    findings.selected, findings.rows = len(numbers), list(zip(numbers, bodies, strict=False))
    findings.matched = list(listing.numbers) if job.counts else []
    return True


def nearby_lines(listing: LineListing, context: Context) -> list[OutputLine]:
    """The listed lines with their context, and that of a line just outside the text on either side."""
    text, count = listing.text, listing.line_count
    nearby: list[OutputLine] = []
    done = at = 0  # the number of the last line taken, and where the next one starts
    for number, start in [(0, 0), *zip(listing.numbers, listing.starts, strict=True), (count + 1, len(text))]:
        if number - context.before > done + 1:
            done, at = number - context.before - 1, start
            for _ in range(context.before):
                at = text.rfind("\n", 0, at - 1) + 1
        while done < min(number + context.after, count):
            end = text.find("\n", at)
            nearby.append((done := done + 1, text[at:end]))
            at = end + 1
    return nearby


def _those_kept(values: Sequence[Any], kept: list[bool] | None) -> Sequence[Any]:
    return values if kept is None else list(compress(values, kept))


def _verdicts(condition: Condition, values: Mapping[str, list[Any]], rules: list[Any]) -> list[bool]:
    columns = [values.get(name) or repeat(None) for name in condition.names]
    return [condition.holds_of(row, rule) for rule, *row in zip(rules, *columns, strict=False)]
