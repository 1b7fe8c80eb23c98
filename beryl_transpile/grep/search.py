"""Runs a job on one chunk."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.rules.tokens import TokenizeError
from beryl_runtime.text.reading import with_line_feeds
from beryl_transpile.grep.chunks import Chunk, bytes_of
from beryl_transpile.grep.job import Findings, Job, OutputLine
from beryl_transpile.grep.line_counts import count_lines
from beryl_transpile.grep.views import Placed, Views

# A match can be nested too deeply to be written as JSON.
_FAILURES = (MatchError, RecursionError)


def search_chunks(job: Job, chunks: Sequence[Chunk]) -> list[Findings | OSError]:
    """The task that workers run."""
    outcomes: list[Findings | OSError] = []
    for chunk in chunks:
        try:
            outcomes.append(_Search(job).through(bytes_of(chunk)))
        except OSError as error:
            outcomes.append(error)
    return outcomes


class _Search:
    def __init__(self, job: Job) -> None:
        self.job, self.findings = job, Findings()
        self.views = Views(job, job.matcher, job.format) if job.matcher and job.format else None

    def through(self, data: bytes) -> Findings:
        job, findings = self.job, self.findings
        self._note_bad_bytes(data)
        if job.whole:
            self._search_whole(_decoded(data))
        elif job.literal and not (job.invert or job.passthru or job.literal.is_in(data)):
            # Any program but a literal can fail on a later line, and the message has its number.
            findings.lines = count_lines(data) if job.numbered or not job.literal.suffices else 0
        else:
            self._search_lines(self._candidates(_decoded(data)))
        return findings

    def _note_bad_bytes(self, data: bytes) -> None:
        try:
            if not data.isascii():
                data.decode()
        except UnicodeDecodeError as error:
            self.findings.notes.append((1 if self.job.whole else count_lines(data[: error.end]), "bad bytes", ""))

    def _candidates(self, text: str) -> Iterable[tuple[int, str]]:
        job = self.job
        text += "" if text.endswith("\n") or not text else "\n"
        if job.literal and not (job.invert or job.passthru or job.literal.is_common_in(text)):
            self.findings.lines = text.count("\n")
            return _lines_holding(job.literal.text, text)
        lines = text.split("\n")[:-1]
        self.findings.lines = len(lines)
        return enumerate(lines, 1)

    def _test(self) -> Callable[[str], Any]:
        matcher, literal = self.job.matcher, self.job.literal
        if matcher:
            return matcher.scan if self.job.by_rules else matcher.match
        assert literal and literal.suffices
        text = literal.text
        return lambda subject: text in subject

    def _search_lines(self, lines: Iterable[tuple[int, str]]) -> None:
        job, findings, views = self.job, self.findings, self.views
        test, invert, passthru, writes, limit = self._test(), job.invert, job.passthru, job.writes, job.limit
        rows = findings.rows
        for number, line in lines:
            try:
                found = test(line)
                if writes and found:
                    self._note_output(number, line, found)
                if (not found) is not invert:
                    if passthru:
                        rows.append((number, line))
                    continue
                if views and views.shows_lines_as_they_are:
                    rows.append((number, line))
                elif views:
                    rows += [(number, body) for _, body in views.rows(line, found)]
            except _FAILURES as error:
                findings.notes.append((number, "error", str(error)))
                continue
            findings.selected += 1
            if limit is not None:
                findings.stops.append(number)
                if findings.selected == limit:
                    return

    def _search_whole(self, text: str) -> None:
        placed = self._tokens(text) if self.job.view == "tokens" else self._whole_subject(text)
        try:
            for row in _with_line_numbers(placed, text):
                self.findings.rows.append(row)
        except _FAILURES as error:
            self.findings.notes.append((0, "error", str(error)))

    def _whole_subject(self, text: str) -> Placed:
        job = self.job
        found = self._test()(text)
        if job.writes and found:
            self._note_output(1, text, found)
        if bool(found) != job.invert:
            self.findings.selected = len(found) if job.view == "rules" else 1
            yield from self.views.rows(text, found) if self.views else ()
        elif job.passthru and text:
            yield 0, text.removesuffix("\n")

    def _tokens(self, text: str) -> Placed:
        assert self.job.matcher
        try:
            tokens = self.job.matcher.tokenize(text)
        except TokenizeError as error:
            tokens = error.tokens
            self.findings.notes.append((0, "error", str(error)))
        self.findings.selected = len(tokens)
        if format := self.job.format:
            yield from ((token.span[0], format.token(token)) for token in tokens)

    def _note_output(self, number: int, subject: str, first: Any) -> None:
        job = self.job
        assert job.matcher
        shows_each = job.view == "matches" or job.template is not None
        if output := "".join(found.output for found in (job.matcher.finditer(subject) if shows_each else [first])):
            self.findings.notes.append((number, "output", output))


def _decoded(data: bytes) -> str:
    return with_line_feeds(data.decode(errors="replace"))


def _lines_holding(literal: str, text: str) -> Iterator[tuple[int, str]]:
    """`text` ends in a line end."""
    number, counted, end = 1, 0, 0
    while (at := text.find(literal, end)) >= 0:
        start, end = text.rfind("\n", 0, at) + 1, text.find("\n", at)
        number += text.count("\n", counted, start)
        counted = start
        yield number, text[start:end]


def _with_line_numbers(placed: Placed, text: str) -> Iterator[OutputLine]:
    number, counted = 1, 0
    for offset, body in placed:
        number += text.count("\n", counted, offset)
        counted = offset
        yield number, body
