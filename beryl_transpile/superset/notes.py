"""What a superset leaves out, and where in the user's own program."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from beryl_transpile.check import model
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.diagnostics import Span


@dataclass(frozen=True)
class Relaxation:
    """A construct that is not enforced, as a noun phrase. Without a `span` it concerns the whole pattern."""

    reason: str
    span: Span | None


class Notes:
    def __init__(self) -> None:
        self.found: list[Relaxation] = []
        self.place: Span | None = None

    def add(self, reason: str, span: Span | None = None) -> None:
        self.found.append(Relaxation(reason, span if span and not is_standard(span) else self.place))

    @contextmanager
    def within(self, source: model.Instruction | None) -> Iterator[None]:
        """What is noted inside the standard library goes to the instruction or field that uses it."""
        outer = self.place
        self.place = source.span if source and not is_standard(source.span) else outer
        yield
        self.place = outer
