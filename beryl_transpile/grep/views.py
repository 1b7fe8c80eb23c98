"""The rows that a selected subject gives. Each has the offset in the subject at which it starts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from beryl_runtime.errors import MatchError
from beryl_runtime.replacement import replacement_function
from beryl_transpile.grep.job import Job, Replacement
from beryl_transpile.grep.matching import Matching
from beryl_transpile.grep.output.formats import Format
from beryl_transpile.grep.rewriting import Edit

if TYPE_CHECKING:
    from beryl_runtime.match import Match

Placed = Iterator[tuple[int, Any]]
OnError = Callable[[int, Exception], None]

# A script can make half a surrogate pair, which no encoding has. The low ones can also stand for bad bytes.
_SURROGATES = re.compile("[\ud800-\udfff]")
_SURROGATES_BUT_BYTES = re.compile("[\ud800-\udc7f\udd00-\udfff]")


def expander(replacement: Replacement) -> Callable[[Match], str]:
    """Raises `ValueError` for a name that the program never sets."""
    return replacement_function(replacement.template, frozenset(replacement.names))


class Views:
    """A view takes the subject and what selected it: its first match, or the rules it meets."""

    def __init__(self, job: Job, matcher: Matching, format: Format) -> None:
        self.job, self.matcher, self.format = job, matcher, format
        self.shows_lines_as_they_are = job.view == "line" and not job.whole and not job.replacement
        self.shows_lines_as_they_are &= job.invert or not format.colour

    def rows(self, subject: str, found: Any, on_error: OnError) -> Placed:
        """`on_error` is told of a match that cannot be written, where others can."""
        job = self.job
        if job.view == "rules":
            return ((0, body) for body in self.format.rules(found))
        if job.view == "match" and job.by_rules:
            met = [self.matcher.of_rule(name, subject) for name in found]
            return ((0, body) for body in self.format.rule_matches(met))
        if job.view == "match":
            return iter([(_span(found)[0] if job.whole else 0, self.format.match(found))])
        if job.replacement:
            return self._replaced(subject)
        if job.view == "matches":
            return self._described([each for each in self.matcher.finditer(subject) if each.text], on_error)
        return self._lines_touched(subject) if job.whole else iter([(0, self._marked(subject, self._found(subject)))])

    def edits(self, subject: str) -> list[Edit]:
        unwritable = _SURROGATES_BUT_BYTES if self.job.keeps_bytes else _SURROGATES
        edits = []
        for found in self._placed_matches(subject):
            if found.rule is not None:
                found.variables.setdefault("rule", found.rule)
            try:
                new = self._expand(found)
            except (TypeError, ValueError) as error:
                raise MatchError(f"a value cannot be written: {error}") from None
            edits.append((*_span(found), new if new.isascii() else unwritable.sub("\ufffd", new)))
        return edits

    @cached_property
    def _expand(self) -> Callable[[Match], str]:
        assert self.job.replacement
        return expander(self.job.replacement)

    def _described(self, matches: Iterable[Match], on_error: OnError) -> Placed:
        for found in matches:
            try:
                yield _span(found)[0], self.format.match(found)
            except (MatchError, RecursionError) as error:
                on_error(_span(found)[0], error)

    def _replaced(self, subject: str) -> Placed:
        edits = self.edits(subject)
        if self.job.view == "matches":
            return ((start, self.format.highlighted(new)) for start, _, new in edits if new)
        text = self._marked(subject, edits)
        return iter([(0, text.removesuffix("\n") if self.job.whole else text)])

    def _placed_matches(self, subject: str) -> Iterator[Match]:
        done = 0
        for found in self.matcher.finditer(subject):
            if _span(found)[0] >= done:  # a last match that only tests has no place of its own
                done = _span(found)[1]
                yield found

    def _found(self, subject: str) -> list[Edit]:
        return [(start, end, subject[start:end]) for start, end in map(_span, self._placed_matches(subject))]

    def _marked(self, text: str, edits: Sequence[Edit]) -> str:
        parts, done = [], 0
        for start, end, new in edits:
            parts += [text[done:start], self.format.highlighted(new)]
            done = end
        return "".join([*parts, text[done:]])

    def _lines_touched(self, subject: str) -> Placed:
        found = self._found(subject)
        lines = zip(subject.split("\n"), self._marked(subject, found).split("\n"), strict=True)
        # An empty match touches the line that it stands in; at the very end, that is the last line.
        reaches = [(min(start, len(subject) - 1), max(end, start + 1)) for start, end, _ in reversed(found)]
        offset = 0
        for line, marked in lines:
            while reaches and reaches[-1][1] <= offset:
                reaches.pop()
            if reaches and reaches[-1][0] <= offset + len(line) and offset < len(subject):
                yield offset, marked
            offset += len(line) + 1


def _span(found: Match) -> tuple[int, int]:
    return found.span or (0, 0)
