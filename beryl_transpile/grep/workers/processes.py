"""Workers that are processes of this machine.

Each has a pipe of its own, so its death is an end of file. With the standard pools, whose workers share one queue, a
worker that is killed as it writes leaves the reader waiting for good.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import sysconfig
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from queue import SimpleQueue

from beryl_transpile.grep.chunks import Chunk
from beryl_transpile.grep.job import Job
from beryl_transpile.grep.search import search_chunks
from beryl_transpile.grep.workers.local import TaskFindings, WorkerError, Workers

_SPELL_SECONDS = 0.1


class Processes(Workers):
    def __init__(self, job: Job, count: int) -> None:
        super().__init__(job)
        self.backlog = 2 * count
        self._processes: list[multiprocessing.Process] = []
        self._connections: list[Connection] = []
        self._idle: SimpleQueue[Connection] = SimpleQueue()
        # Its threads start with the first task, which is after the last fork.
        self._couriers = ThreadPoolExecutor(count)
        try:
            with _away_from_current_directory():
                for _ in range(count):
                    self._start_one()
        except OSError as error:
            self.close()
            raise WorkerError(f"cannot start {count} processes: {error.strerror}") from None

    def _start_one(self) -> None:
        ours, theirs = multiprocessing.Pipe()
        self._connections.append(ours)
        with theirs:
            process = multiprocessing.Process(target=_serve, args=(self.job, theirs, self._connections), daemon=True)
            process.start()
        self._processes.append(process)
        self._idle.put(ours)

    def submit(self, chunks: Sequence[Chunk]) -> Callable[[], TaskFindings]:
        return partial(_awaited, self._couriers.submit(self._exchange, chunks))

    def _exchange(self, chunks: Sequence[Chunk]) -> TaskFindings:
        connection = self._idle.get()
        try:
            connection.send_bytes(pickle.dumps(chunks))  # a failed `send` leaves a buffer that 3.14 complains of
            outcomes: TaskFindings = connection.recv()
        except (EOFError, OSError):
            raise WorkerError("a worker process died, so the output is incomplete") from None
        finally:
            self._idle.put(connection)
        return outcomes

    def close(self) -> None:
        for process in self._processes:
            process.kill()
            process.join()
        self._couriers.shutdown(cancel_futures=True)
        for connection in self._connections:
            connection.close()


@contextmanager
def _away_from_current_directory() -> Iterator[None]:
    """The fork server, the resource tracker and a spawned worker are `python -c`, which imports from where it starts.

    So they start in the standard library, and chunks name files by absolute paths. PYTHONSAFEPATH would not do:
    Python 3.10 lacks it, and `-E` ignores it.
    """
    with ExitStack() as way_back:
        if (here := _current_directory(way_back)) is not None:
            os.chdir(sysconfig.get_path("stdlib"))
            way_back.callback(os.chdir, here)
        yield


def _current_directory(cleanup: ExitStack) -> int | str | None:
    """A descriptor, if possible, as it leads back where no path does. None if it is closed to us, and so to imports."""
    if os.chdir not in os.supports_fd:
        return os.getcwd()
    try:
        descriptor = os.open(os.curdir, getattr(os, "O_PATH", os.O_RDONLY))
    except PermissionError:
        return None
    cleanup.callback(os.close, descriptor)
    return descriptor


def _awaited(task: Future[TaskFindings]) -> TaskFindings:
    """Waits in short spells: one long wait would miss a Ctrl-C that came just before it."""
    while not task.done():
        wait([task], _SPELL_SECONDS)
    return task.result()


def _serve(job: Job, connection: Connection, parents_ends: Sequence[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for inherited in parents_ends:  # while one is open here, the parent's death goes unnoticed
        inherited.close()
    with suppress(EOFError, ConnectionError):
        while True:
            connection.send(search_chunks(job, connection.recv()))
