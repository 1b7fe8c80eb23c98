"""Workers of a Dask cluster. A task only reads, so Dask can run it again when a worker is lost."""

from __future__ import annotations

import asyncio
import hashlib
import pickle
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, lru_cache, partial
from importlib import metadata, resources
from pathlib import Path
from time import monotonic
from typing import Any

from beryl_transpile.grep.chunks import Chunk
from beryl_transpile.grep.job import Job
from beryl_transpile.grep.search import search_chunks
from beryl_transpile.grep.workers.local import TaskFindings, WorkerError, Workers

CONNECT_SECONDS = 10.0
# How long a cluster may be without workers: it may be starting, or replacing them.
PATIENCE_SECONDS = 30.0
_LOOKS_IN_THAT_TIME = 30
_TIMEOUTS = (TimeoutError, asyncio.TimeoutError)


class Cluster(Workers):
    def __init__(self, job: Job, address: str) -> None:
        super().__init__(job)
        try:
            from distributed import Client
        except ImportError:
            raise WorkerError("--cluster needs the extra beryl-transpile[cluster]: pip install distributed") from None
        # An archive's bytes can only travel in the tasks, so the user could not follow that advice.
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, *_TIMEOUTS) as error:
            raise WorkerError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self.backlog = 4 * max(2, sum(self._client.nthreads().values()))
        # The result of a task, unlike scattered data, survives the loss of the workers that hold it.
        self._job = self._client.submit(bytes, pickle.dumps(job), pure=False)
        self._task = _portable_task(build())

    def submit(self, chunks: Sequence[Chunk]) -> Callable[[], TaskFindings]:
        future = _reporting(self._client.submit, self._task, self._job, pickle.dumps(chunks), pure=False)
        return partial(self._outcomes, future)

    def _outcomes(self, future: Any) -> TaskFindings:
        answer = _reporting(self._awaited, future)
        if isinstance(answer, str):
            raise WorkerError(f"every worker needs beryl-transpile {build()}, as here, but one has {answer}")
        outcomes: TaskFindings = pickle.loads(answer)
        return outcomes

    def _awaited(self, future: Any) -> Any:
        deadline = None
        while True:
            with suppress(*_TIMEOUTS):
                return future.result(timeout=PATIENCE_SECONDS / _LOOKS_IN_THAT_TIME)
            deadline = None if self._client.nthreads() else deadline or monotonic() + PATIENCE_SECONDS
            if deadline and monotonic() >= deadline:
                raise RuntimeError(f"it has no workers, after a wait of {PATIENCE_SECONDS:g} seconds")

    def close(self) -> None:
        with suppress(OSError, *_TIMEOUTS):  # the scheduler may be gone
            self._client.close(timeout=CONNECT_SECONDS)


def _portable_task(wanted: str) -> Callable[[bytes, bytes], bytes | str]:
    """A local function is pickled as its code, so the scheduler can unpickle it without this package.

    It must use no global name. It gives the findings, pickled, or else says what the worker has in place of `wanted`.
    """

    def search(job: bytes, chunks: bytes) -> bytes | str:
        from importlib import import_module, util

        if util.find_spec("beryl_transpile") is None:
            return "none"
        try:
            here = import_module("beryl_transpile.grep.workers.cluster")
            theirs = str(here.build())
        except (ImportError, AttributeError):
            return "another version"
        return bytes(here.search_pickled(job, chunks)) if theirs == wanted else f"version {theirs}"

    return search


@cache
def build() -> str:
    """The version, with a digest of the code that a worker runs: clones can differ under one version number."""
    digest = hashlib.sha256()
    for package in ("beryl_runtime", "beryl_transpile.grep"):
        for path in sorted(Path(str(resources.files(package))).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_text("utf-8").encode())
    return f"{metadata.version('beryl-transpile')} (build {digest.hexdigest()[:8]})"


def search_pickled(job: bytes, chunks: bytes) -> bytes:
    return pickle.dumps(search_chunks(_loaded_job(job), pickle.loads(chunks)))


_loaded_job = lru_cache(maxsize=4)(pickle.loads)


def _reporting(action: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Dask raises whatever went wrong on a worker, the scheduler or the way there."""
    try:
        return action(*arguments, **options)
    except (Exception, asyncio.CancelledError) as error:
        reason = str(error) or type(error).__name__
        raise WorkerError(f"the cluster failed, so the output is incomplete: {reason}") from None
