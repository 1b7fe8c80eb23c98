"""Who searches the pieces. The default is this process."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from beryl_transpile.scan.job import Findings, Job
from beryl_transpile.scan.pieces import Piece
from beryl_transpile.scan.search import search_pieces

Outcomes = list[Findings | OSError]


class WorkerError(Exception):
    """The search cannot go on."""


class Workers:
    """`backlog` is how many tasks may be ahead of the output, which bounds the memory that their results take."""

    backlog = 0

    def __init__(self, job: Job) -> None:
        self.job = job

    def submit(self, pieces: Sequence[Piece]) -> Callable[[], Outcomes]:
        """Calling the result waits for the task, and may raise `WorkerError`."""
        return lambda: search_pieces(self.job, pieces)

    def close(self) -> None:
        """Abandon whatever is still running."""
