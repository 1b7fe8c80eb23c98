"""Runs a job on one chunk."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from operator import itemgetter
from typing import Any

from beryl_runtime.cli.command import TOO_DEEP
from beryl_runtime.errors import MatchError
from beryl_runtime.records.listing import LineListing
from beryl_runtime.rules.tokens import TokenizeError
from beryl_runtime.text.reading import with_line_feeds
from beryl_transpile.grep.chunks import Chunk
from beryl_transpile.grep.entries import Entries
from beryl_transpile.grep.job import Context, Findings, Job, OutputLine
from beryl_transpile.grep.lines import count_lines, without_colour
from beryl_transpile.grep.listed import nearby_lines, reads_fields, take_all
from beryl_transpile.grep.matching import Matching
from beryl_transpile.grep.output.formats import Row
from beryl_transpile.grep.rewriting import Rewriter
from beryl_transpile.grep.views import Placed, Views

# A match can be nested too deeply to be written as JSON.
_FAILURES = (MatchError, RecursionError)


def search_chunks(job: Job, chunks: Sequence[Chunk]) -> list[Findings | OSError]:
    """The task that workers run."""
    outcomes: list[Findings | OSError] = []
    for chunk in chunks:
        try:
            outcomes.append(_Search(job, chunk).run())
        except OSError as error:
            outcomes.append(error)
    return outcomes


class _Search:
    def __init__(self, job: Job, chunk: Chunk) -> None:
        self.job, self.chunk, self.findings = job, chunk, Findings()
        self.matcher = Matching(job.matcher, job.conditions, _now(job, chunk))
        self.views = Views(job, self.matcher, job.format) if job.format else None
        self.rewriter: Rewriter | None = None
        self.all_entries: list[OutputLine] = []
        needs_every_line = job.invert or job.passthru or job.context or job.entries or job.whole
        self.literals = None if needs_every_line else job.literals
        self.factors = None if needs_every_line else job.factors

    def run(self) -> Findings:
        job, findings, data, codec = self.job, self.findings, self.chunk.read(), self.chunk.codec
        self._note_bad_bytes(data)
        is_coloured = job.strips_colour and b"\x1b" in data
        if job.replacement and job.replacement.in_place:
            self.rewriter = Rewriter(data, codec)
            self._search(self.rewriter.text)
            findings.rewritten = self.chunk.lead + self.rewriter.finish()
        elif codec.name != "utf-8":
            self._search(codec.text_of(data))
        elif self.literals and not (job.rejects or is_coloured or self.literals.are_in(data)):
            findings.lines = count_lines(data)
        else:
            self._search(codec.text_of(data, "surrogateescape" if job.keeps_bytes else "replace"))
        return findings

    def _note_bad_bytes(self, data: bytes) -> None:
        codec = self.chunk.codec
        if codec.name == "utf-8" and (self.job.keeps_bytes or data.isascii()):
            return
        try:
            codec.decode(data, "strict")
        except UnicodeDecodeError as error:
            lines_before = with_line_feeds(codec.decode(error.object[: error.start])).count("\n")
            self.findings.notes.append((1 if self.job.whole else lines_before + 1, "bad bytes", codec.name.upper()))

    def _note_error(self, number: int, error: Exception | str) -> None:
        self.findings.notes.append((number, "error", TOO_DEEP if isinstance(error, RecursionError) else str(error)))

    def _search(self, text: str) -> None:
        job, findings = self.job, self.findings
        text += "" if job.whole or text.endswith("\n") or not text else "\n"
        text = without_colour(text) if job.strips_colour else text
        if job.whole:
            self._search_whole(text)
            return
        self._search_lines(text)
        if job.rejects:
            matched = set(findings.matched)
            subjects = self.all_entries if job.entries else enumerate(text.split("\n")[:-1], 1)
            findings.rejects = [subject for subject in subjects if subject[0] not in matched]

    def _search_lines(self, text: str) -> None:
        job, findings = self.job, self.findings
        if listing := self._listing(text):
            findings.lines = listing.line_count
            if not take_all(job, listing, findings):
                self._search_each(zip(listing.numbers, listing.lines(), strict=True))
            if job.context:
                findings.nearby = nearby_lines(listing, job.context)
        elif (candidates := self._candidates(text)) is not None:
            findings.lines = text.count("\n")
            self._search_each(candidates)
        else:
            lines = text.split("\n")[:-1]
            findings.lines = len(lines)
            subjects = self._entries(job.entries, lines) if job.entries else enumerate(lines, 1)
            self._search_each(listed := list(subjects) if job.context else subjects)
            if job.context:
                findings.nearby = _nearby(list(listed), findings.stops, job.context)

    def _candidates(self, text: str) -> Iterator[OutputLine] | None:
        candidates = self.factors.lines_in(text) if self.factors else None
        if candidates is None and self.literals and not self.literals.are_common_in(text):
            return self.literals.lines_in(text)
        return candidates

    def _listing(self, text: str) -> LineListing | None:
        job = self.job
        if job.entries or job.passthru or (job.invert and job.conditions):
            return None
        return self.matcher.listing(text, inverts=job.invert, with_fields=reads_fields(job))

    def _entries(self, entries: Entries, lines: list[str]) -> Iterator[OutputLine]:
        found = list(entries.among(lines, self._note_error))
        self.all_entries = [(number, entry) for number, entry, _ in found]
        self.findings.entries = [number for number, _, is_opened in found if is_opened or not self.chunk.continues]
        for number, entry, is_opened in found:
            is_reported = self.chunk.continues and not is_opened
            if not is_reported and len(entry) <= entries.longest:
                yield number, entry
                continue
            if not is_reported:
                limit = f"the limit of {entries.longest:,} characters (--max-entry-size)"
                self._note_error(number, f"this entry is longer than {limit}, and is not searched")
            if self.job.passthru:
                self.findings.rows.append((number, entry))

    def _test(self) -> Callable[[str], Any]:
        return self.matcher.scan if self.job.by_rules else self.matcher.match

    def _search_each(self, subjects: Iterable[OutputLine]) -> None:
        job, findings = self.job, self.findings
        test, invert, passthru, writes, limit = self._test(), job.invert, job.passthru, job.writes, job.limit
        rows, needs_stops = findings.rows, limit is not None or job.context
        conditions, counts = job.conditions, job.counts
        is_shown, as_it_is = self.views is not None, self.views and self.views.shows_lines_as_they_are
        for number, subject in subjects:
            try:
                found = matched = test(subject)
                if writes and found:
                    self._note_output(number, subject, found)
                if conditions and found:
                    found = self._kept(subject, found)
                if (not found) is not invert:
                    if counts and matched:
                        findings.matched.append(number)
                    if passthru:
                        rows.append((number, subject))
                    continue
                if as_it_is:
                    rows.append((number, subject))
                elif is_shown:
                    self._show(number, subject, found)
            except _FAILURES as error:
                self._note_error(number, error)
                if passthru:
                    rows.append((number, subject))
                continue
            findings.selected += 1
            if counts:
                findings.matched.append(number)
            if needs_stops:
                findings.stops.append(number + subject.count("\n"))
                if findings.selected == limit:
                    return

    def _kept(self, subject: str, found: Any) -> Any:
        job = self.job
        takes_each = job.view == "matches" or bool(job.replacement) or (job.whole and job.view == "line")
        return self.matcher.kept(subject, found, takes_each=takes_each)

    def _show(self, number: int, subject: str, found: Any) -> None:
        assert self.views
        if not self.rewriter:
            placed = self.views.rows(subject, found, lambda offset, error: self._fail(number, subject, offset, error))
            self.findings.rows += _with_line_numbers(placed, subject, number)
        elif lacking := self.rewriter.edit(number, subject, self.views.edits(subject)):
            name = self.chunk.codec.name.upper()
            self._note_error(number, f"the replacement has {lacking!r}, which {name} cannot hold; it is written as ?")

    def _fail(self, number: int, subject: str, offset: int, error: Exception) -> None:
        self._note_error(number + subject.count("\n", 0, offset), error)

    def _search_whole(self, text: str) -> None:
        job, findings = self.job, self.findings
        try:
            if job.view == "tokens":
                findings.rows += _with_line_numbers(self._tokens(text), text, 1)
            else:
                self._search_as_one(text)
        except _FAILURES as error:
            self._note_error(0, error)
        if job.passthru and text and not findings.rows:
            findings.rows.append((1, text.removesuffix("\n")))
        if job.context:
            findings.stops = list(dict.fromkeys(map(itemgetter(0), findings.rows)))
            lines = list(enumerate(text.removesuffix("\n").split("\n"), 1))
            findings.nearby = _nearby(lines, findings.stops, job.context)

    def _search_as_one(self, text: str) -> None:
        job = self.job
        found = self._test()(text)
        if job.writes and found:
            self._note_output(1, text, found)
        if job.conditions and found:
            found = self._kept(text, found)
        if bool(found) != job.invert:
            self.findings.selected = len(found) if job.view == "rules" else 1
            if self.views:
                self._show(1, text, found)

    def _tokens(self, text: str) -> Placed:
        try:
            tokens = self.matcher.tokenize(text)
        except TokenizeError as error:
            tokens = error.tokens
            self._note_error(0, error)
        self.findings.selected = len(tokens)
        if format := self.job.format:
            yield from ((token.span[0], format.token(token)) for token in tokens)

    def _note_output(self, number: int, subject: str, first: Any) -> None:
        job = self.job
        shows_each = job.view == "matches" or job.replacement
        if output := "".join(found.output for found in (self.matcher.finditer(subject) if shows_each else [first])):
            self.findings.notes.append((number, "output", output))


def _now(job: Job, chunk: Chunk) -> datetime | None:
    if not job.needs_now or job.now:
        return job.now if job.needs_now else None
    with suppress(OSError, OverflowError, ValueError):  # a file can claim any time
        return datetime.now() if chunk.modified is None else datetime.fromtimestamp(chunk.modified)
    return datetime.now()


def _nearby(subjects: Sequence[OutputLine], stops: Sequence[int], context: Context) -> list[OutputLine]:
    """The chunks on either side may hold a selected subject right at their edge."""
    ends = set(stops)
    selected = (at for at, (number, text) in enumerate(subjects) if number + text.count("\n") in ends) if ends else ()
    nearby: list[OutputLine] = []
    done = 0
    for at in (-1, *selected, len(subjects)):
        nearby += subjects[max(done, at - context.before) : (done := at + context.after + 1)]
    return nearby


def _with_line_numbers(placed: Placed, text: str, number: int) -> Iterator[Row]:
    counted = 0
    for offset, body in placed:
        number += text.count("\n", counted, offset)
        counted = max(counted, offset)
        yield number, body
