"""What is asked of each chunk, and what comes back. Both travel between processes."""

from __future__ import annotations

import sys
from bisect import bisect_right
from datetime import datetime
from typing import TYPE_CHECKING, Literal, NamedTuple

from beryl_transpile.grep.entries import Entries
from beryl_transpile.grep.literals import Factors, Literals
from beryl_transpile.grep.matching import Condition
from beryl_transpile.grep.output.formats import Format, Row

if TYPE_CHECKING:
    from beryl_transpile.matcher import Matcher

# What is reported of a subject: the line, its first match, each match, the rules it meets, or its tokens.
View = Literal["line", "match", "matches", "rules", "tokens"]


class Replacement(NamedTuple):
    """`names` are those that the template may use. With `in_place`, the output is the input's own bytes, edited."""

    template: str
    names: frozenset[str]
    in_place: bool


class Context(NamedTuple):
    """How many subjects are shown on each side of a selected one."""

    before: int
    after: int


class Job(NamedTuple):
    """`format` is None where subjects are only counted.

    `by_rules`: a subject is selected if it meets a rule.
    `limit`: the most that are selected in one file. `writes`: a script may write.
    `keeps_bytes`: what is not UTF-8 is printed as it was. `counts`: the subjects that do not match are counted, and
    with `rejects` kept. `needs_now`: a time format has no year, and takes one from `now` or else from its file.
    """

    matcher: Matcher
    literals: Literals | None
    format: Format | None
    view: View = "line"
    factors: Factors | None = None
    whole: bool = False
    entries: Entries | None = None
    by_rules: bool = False
    invert: bool = False
    passthru: bool = False
    replacement: Replacement | None = None
    context: Context | None = None
    limit: int | None = None
    writes: bool = False
    keeps_bytes: bool = False
    conditions: tuple[Condition, ...] = ()
    strips_colour: bool = False
    needs_now: bool = False
    now: datetime | None = None
    counts: bool = False
    rejects: bool = False


# The first member of each is a line, counted from 1 in the chunk; a note about all of it has 0.
OutputLine = tuple[int, str]
Note = tuple[int, Literal["error", "output", "bad bytes"], str]


class Findings:
    """`lines` is how many the chunk has.

    With a limit or context, `stops` has the last line of each selected subject. `nearby` has every subject that could
    be context, here or for another chunk. `rewritten` is the whole chunk, for a replacement in place.

    Where a job counts, `matched` has the first line of each subject that matched, whatever a condition made of it, and
    `entries` that of each entry.
    """

    def __init__(self) -> None:
        self.lines = self.selected = 0
        self.stops: list[int] = []
        self.rows: list[Row] = []
        self.nearby: list[OutputLine] = []
        self.notes: list[Note] = []
        self.rewritten = b""
        self.matched: list[int] = []
        self.entries: list[int] | None = None
        self.rejects: list[OutputLine] = []
        self._last = sys.maxsize

    @property
    def searched(self) -> int:
        """How many subjects there were."""
        if self.entries is None:
            return max(0, min(self.lines, self._last))
        return bisect_right(self.entries, self._last)

    def keep_first(self, count: int) -> None:
        """Forget what lies beyond the selected subject of that rank."""
        self.selected = count
        self.keep_until(self.stops[count - 1] if count else -1)

    def keep_until(self, last: int) -> None:
        self.stops = [stop for stop in self.stops if stop <= last]
        self.rows = [row for row in self.rows if row[0] <= last]
        self.notes = [note for note in self.notes if note[0] <= last]
        self.matched = [first for first in self.matched if first <= last]
        self.rejects = [subject for subject in self.rejects if subject[0] <= last]
        self._last = last
