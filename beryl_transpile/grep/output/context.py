"""The lines round selected ones, and `--` between groups that do not touch, as grep prints them."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

from beryl_transpile.grep.job import Context, Findings, OutputLine
from beryl_transpile.grep.output.formats import Plain


class ContextWriter:
    """For a whole run. With `-o`, context only decides where `--` stands, so `is_shown` is false."""

    def __init__(self, context: Context, plain: Plain, *, is_shown: bool) -> None:
        self._context, self._plain, self._is_shown = context, plain, is_shown
        self._has_written = False
        self.start_file()

    def start_file(self) -> None:
        self.still_owed = 0
        self._earlier: deque[OutputLine] = deque()
        self._next_line = -1

    def text(self, name: str, lines_before: int, found: Findings) -> Iterator[str]:
        stops, rows = set(found.stops), deque(found.rows)
        for number, subject in found.nearby:
            first, last = lines_before + number, number + subject.count("\n")
            if last in stops:
                while self._earlier:
                    yield self._unselected(name, *self._earlier.popleft())
                own = []
                while rows and rows[0][0] <= last:
                    own.append(rows.popleft())
                yield self._gap_before(first, subject) + self._plain.framed(name, lines_before, own)
                self.still_owed = self._context.after
            elif self.still_owed:
                self.still_owed -= 1
                yield self._unselected(name, first, subject)
            else:
                self._earlier.append((first, subject))
                if len(self._earlier) > self._context.before:
                    self._earlier.popleft()

    def _unselected(self, name: str, line: int, subject: str) -> str:
        rows = [(line, subject)] if self._is_shown else []
        return self._gap_before(line, subject) + self._plain.framed(name, 0, rows, "-")

    def _gap_before(self, line: int, subject: str) -> str:
        is_apart = self._has_written and line != self._next_line
        self._has_written, self._next_line = True, line + subject.count("\n") + 1
        return self._plain.group_separator if is_apart else ""
