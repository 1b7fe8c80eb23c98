"""How a module refers to the Beryl that it came from: in comments, and by the lines that errors name."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from beryl_transpile.check import model
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.check.widths import embeds
from beryl_transpile.diagnostics import Source, Span
from beryl_transpile.emit.layout import INDENT, LINE_WIDTH, columns
from beryl_transpile.emit.python_text import comment_text, string

_MOST_LINES_QUOTED = 4
_WIDEST_QUOTED = LINE_WIDTH - len(f"{INDENT}# ")
_WIDEST_BESIDE = 96


def _cut(line: str, room: int) -> str:
    shown = comment_text(line[: room + 1])
    if columns(shown) <= room:
        return shown.rstrip()
    while columns(shown) > room - 4:
        shown = shown[: min(len(shown) - 1, room - 4)]
    return f"{shown} ..."


def first_uses(program: model.Program, main: Source) -> dict[Span, Span]:
    """For the body of each included definition, the first instruction of the main file that leads to it."""
    bodies = [program.main, *(rule.body for rule in program.rules), *program.definitions.values()]
    own = (body for body in bodies if isinstance(body, model.Item) and body.span.source is main)
    pending = sorted((each for body in own for each in embeds(body)), key=lambda each: -each[1].start)
    uses: dict[Span, Span] = {}
    while pending:
        name, use = pending.pop()
        if (body := program.definitions[name]).span.source is not main and body.span not in uses:
            uses[body.span] = use
            pending += [(inner, use) for inner, _ in embeds(body)]
    return uses


class Sources:
    """A line of the `main` file is counted from the last of the `landmarks` before it, so a new rule moves none."""

    def __init__(
        self,
        main: Source | None = None,
        landmarks: Mapping[str, Span] | None = None,
        uses: Mapping[Span, Span] | None = None,
    ) -> None:
        self._main, self._uses = main, uses or {}
        self._landmarks = sorted((span.start, span.line, name) for name, span in (landmarks or {}).items())
        self._used: dict[str, int] = {}

    def file_of(self, span: Span) -> str:
        """The name of an included file, as seen from the main one's folder; for the main file, nothing."""
        path = span.source.path
        if path is None or self._main is None or span.source is self._main:
            return ""
        if not is_standard(span) and self._main.path:
            with suppress(ValueError):  # on another drive
                path = Path(os.path.relpath(path, self._main.path.parent))
        return comment_text(path.name if path.is_absolute() else path.as_posix())

    def quoted(self, span: Span) -> list[str]:
        """As the text of comments. None opens with the user's words, so none can be a directive."""
        first, *others = span.source.text[span.start : min(span.end, span.start + 2_000)].split("\n")
        if len(others) >= _MOST_LINES_QUOTED:
            first, others = f"{first.rstrip()} ...", []
        margin = min((len(line) - len(line.lstrip()) for line in others if line.strip()), default=0)
        return [
            self._opened(span, line, _WIDEST_QUOTED) for line in (first, *(f"    {line[margin:]}" for line in others))
        ]

    def quoted_briefly(self, span: Span) -> str:
        return self._opened(
            span, " ".join(span.source.text[span.start : min(span.end, span.start + 400)].split()), _WIDEST_BESIDE
        )

    def _opened(self, span: Span, line: str, room: int) -> str:
        opening = f"from {file} | " if (file := self.file_of(span)) else "| "
        return (opening + _cut(line, max(room - len(opening), 40))).rstrip()

    def line(self, span: Span) -> str:
        """Code for the number of its first line; in an included definition, of the user's own that leads there."""
        uses = (
            use
            for body, use in self._uses.items()
            if body.source is span.source and body.start <= span.start < body.end
        )
        span = next(uses, span)
        index = bisect_right(self._landmarks, (span.start + 1,)) if span.source is self._main else 0
        if not index:
            return str(span.line)
        _, first, name = self._landmarks[index - 1]
        self._used[name] = first
        return f"_LINE[{string(name)}]" + (f" + {span.line - first}" if span.line > first else "")

    def distances(self) -> dict[str, int]:
        """How many lines each landmark that `line` has named stands after the one before."""
        used = [("", 0), *sorted(self._used.items(), key=lambda entry: entry[::-1])]
        return {name: line - before for (_, before), (name, line) in pairwise(used)}
