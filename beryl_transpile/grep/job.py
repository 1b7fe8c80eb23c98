"""What is asked of each chunk, and what comes back. Both travel between processes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from beryl_transpile.grep import literals
from beryl_transpile.grep.output.formats import Format

if TYPE_CHECKING:
    from beryl_transpile.matcher import Matcher

# What is reported of a subject: the line, its first match, each match, the rules it meets, or its tokens.
View = Literal["line", "match", "matches", "rules", "tokens"]


class Job(NamedTuple):
    """`format` is None where subjects are only counted. Then a literal that suffices needs no `matcher`.

    `by_rules`: a subject is selected if it meets a rule. `limit`: the most that are selected in one file.
    `numbered`: line numbers are printed. `writes`: a script may write.
    """

    matcher: Matcher | None
    literal: literals.Literal | None
    format: Format | None
    view: View = "line"
    whole: bool = False
    by_rules: bool = False
    invert: bool = False
    passthru: bool = False
    template: str | None = None
    limit: int | None = None
    numbered: bool = False
    writes: bool = False


# The first member of each is a line, counted from 1 in the chunk; a note about all of it has 0.
OutputLine = tuple[int, str]
Note = tuple[int, Literal["error", "output", "bad bytes"], str]


class Findings:
    """`lines` can be left at 0 if no line number will be needed. With a limit, `stops` has each selected line."""

    def __init__(self) -> None:
        self.lines = self.selected = 0
        self.stops: list[int] = []
        self.rows: list[OutputLine] = []
        self.notes: list[Note] = []

    def keep_first(self, count: int) -> None:
        """Forget what lies beyond the selected line of that rank."""
        last = self.stops[count - 1]
        self.selected = count
        self.rows = [row for row in self.rows if row[0] <= last]
        self.notes = [note for note in self.notes if note[0] <= last]
