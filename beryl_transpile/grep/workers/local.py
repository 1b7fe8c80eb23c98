"""Who searches the chunks. The default is this process."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from beryl_transpile.grep.chunks import Chunk
from beryl_transpile.grep.job import Findings, Job
from beryl_transpile.grep.search import search_chunks

TaskFindings = list[Findings | OSError]


class WorkerError(Exception):
    """The search cannot go on."""


class Workers:
    """`backlog` is how many tasks may be ahead of the output, which bounds the memory that their results take."""

    backlog = 0

    def __init__(self, job: Job) -> None:
        self.job = job

    def submit(self, chunks: Sequence[Chunk]) -> Callable[[], TaskFindings]:
        """Calling the result waits for the task, and may raise `WorkerError`."""
        return lambda: search_chunks(self.job, chunks)

    def close(self) -> None:
        """Abandon whatever is still running."""
