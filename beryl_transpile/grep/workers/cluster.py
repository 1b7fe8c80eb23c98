"""Workers of a Dask cluster. A task only reads, so Dask can run it again when a worker is lost."""

from __future__ import annotations

import asyncio
import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from beryl_transpile.grep.chunks import Chunk
from beryl_transpile.grep.job import Job
from beryl_transpile.grep.search import search_chunks
from beryl_transpile.grep.workers.local import TaskFindings, WorkerError, Workers

CONNECT_SECONDS = 10.0
# How long a cluster may be without workers: it may be starting, or replacing them.
PATIENCE_SECONDS = 30.0
_TIMEOUTS = (TimeoutError, asyncio.TimeoutError)


class Cluster(Workers):
    def __init__(self, job: Job, address: str) -> None:
        super().__init__(job)
        try:
            from distributed import Client
        except ImportError:
            raise WorkerError("--cluster needs the extra beryl-transpile[cluster]: pip install distributed") from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, *_TIMEOUTS) as error:
            raise WorkerError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self.backlog = 4 * max(2, sum(self._client.nthreads().values()))
        # The result of a task, unlike scattered data, survives the loss of the workers that hold it.
        self._job = self._client.submit(pickle.loads, pickle.dumps(job), pure=False)

    def submit(self, chunks: Sequence[Chunk]) -> Callable[[], TaskFindings]:
        # In a partial, Dask does not take the chunks for a graph to look into.
        task = partial(search_chunks, chunks=chunks)
        return partial(self._outcomes, _reporting(self._client.submit, task, self._job, pure=False))

    def _outcomes(self, future: Any) -> TaskFindings:
        outcomes: TaskFindings = _reporting(self._awaited, future)
        return outcomes

    def _awaited(self, future: Any) -> Any:
        had_workers = True
        while True:
            with suppress(*_TIMEOUTS):
                return future.result(timeout=PATIENCE_SECONDS / 2)
            has_workers = bool(self._client.nthreads())
            if not (has_workers or had_workers):
                raise RuntimeError("it has no workers")
            had_workers = has_workers

    def close(self) -> None:
        with suppress(OSError, *_TIMEOUTS):  # the scheduler may be gone
            self._client.close(timeout=CONNECT_SECONDS)


def _reporting(action: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Dask raises whatever went wrong on a worker, the scheduler or the way there."""
    try:
        return action(*arguments, **options)
    except (Exception, asyncio.CancelledError) as error:
        reason = str(error) or type(error).__name__
        raise WorkerError(f"the cluster failed, so the output is incomplete: {reason}") from None
