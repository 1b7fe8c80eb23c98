"""The rows that a selected subject gives. Each has the offset in the subject at which it starts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from beryl_transpile.grep.job import Job
from beryl_transpile.grep.output.formats import Format

if TYPE_CHECKING:
    from beryl_runtime.match import Match
    from beryl_transpile.matcher import Matcher

Placed = Iterator[tuple[int, str]]

# Set round each replacement, to find it again in what `sub` returns. No decoded text holds a lone surrogate.
_FENCE = "\ud800"


class Views:
    """A view takes the subject and what selected it: its first match, or the rules it meets."""

    def __init__(self, job: Job, matcher: Matcher, format: Format) -> None:
        self.job, self.matcher, self.format = job, matcher, format
        self.shows_lines_as_they_are = job.view == "line" and not job.whole and job.template is None
        self.shows_lines_as_they_are &= job.invert or job.by_rules or not format.colour

    def rows(self, subject: str, found: Any) -> Placed:
        job = self.job
        if job.view == "rules":
            return ((0, body) for body in self.format.rules(found))
        if job.view == "match":
            return self._described([found])
        if job.template is not None:
            return self._replaced(subject, job.template)
        if job.view == "matches":
            return self._described([each for each in self.matcher.finditer(subject) if each.text])
        return self._lines_touched(subject) if job.whole else iter([(0, self._marked(subject, self._spans(subject)))])

    def _described(self, matches: Sequence[Match]) -> Placed:
        return ((_span(found)[0], self.format.match(found)) for found in matches)

    def _replaced(self, subject: str, template: str) -> Placed:
        parts = self.matcher.sub(f"{_FENCE}{template}{_FENCE}", subject).split(_FENCE)
        parts[1::2] = map(self.format.highlighted, parts[1::2])
        if self.job.view == "matches":
            starts = (start for start, _ in self._spans(subject))
            return ((start, part) for start, part in zip(starts, parts[1::2], strict=False) if part)
        text = "".join(parts)
        return iter([(0, text.removesuffix("\n") if self.job.whole else text)])

    def _spans(self, subject: str) -> list[tuple[int, int]]:
        spans: list[tuple[int, int]] = []
        for start, end in map(_span, self.matcher.finditer(subject)):
            if not spans or start >= spans[-1][1]:  # a last match that only tests has no place of its own
                spans.append((start, end))
        return spans

    def _marked(self, text: str, spans: Sequence[tuple[int, int]]) -> str:
        parts, done = [], 0
        for start, end in spans:
            parts += [text[done:start], "\n".join(map(self.format.highlighted, text[start:end].split("\n")))]
            done = end
        return "".join([*parts, text[done:]])

    def _lines_touched(self, subject: str) -> Placed:
        spans = self._spans(subject)
        lines = zip(subject.split("\n"), self._marked(subject, spans).split("\n"), strict=True)
        # An empty match touches the line that it stands in; at the very end, that is the last line.
        reaches = [(min(start, len(subject) - 1), max(end, start + 1)) for start, end in reversed(spans)]
        offset = 0
        for line, marked in lines:
            while reaches and reaches[-1][1] <= offset:
                reaches.pop()
            if reaches and reaches[-1][0] <= offset + len(line) and offset < len(subject):
                yield offset, marked
            offset += len(line) + 1


def _span(found: Match) -> tuple[int, int]:
    return found.span or (0, 0)
