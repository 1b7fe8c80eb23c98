"""This process and one forked partner, for counting a literal: work too short to pay for a pool's start-up."""

from __future__ import annotations

import gc
import os
import pickle
import signal
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO

from beryl_transpile.scan.job import Job
from beryl_transpile.scan.pieces import Piece, Stretch, size_of
from beryl_transpile.scan.search import search_pieces
from beryl_transpile.scan.workers import Outcomes, Workers

# Forking takes as long as searching a few megabytes.
_BYTES_BEFORE_FORKING = 1 << 22


def can_have_partner() -> bool:
    return hasattr(os, "sched_getaffinity") and len(os.sched_getaffinity(0)) > 1


class Partnership(Workers):
    """The partner takes every other stretch of a large file. Whatever it fails to answer is searched here."""

    backlog = 8

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._bytes = self._turn = self._pid = 0
        self._pipes: tuple[IO[bytes], IO[bytes]] | None = None
        self._unanswered: deque[list[Outcomes]] = deque()

    def submit(self, pieces: Sequence[Piece]) -> Callable[[], Outcomes]:
        here = super().submit(pieces)
        # One stretch is a short message, so writing it never waits for a partner that waits to write.
        if len(pieces) > 1 or not isinstance(pieces[0], Stretch):
            return here
        self._bytes += size_of(pieces[0])
        self._turn += 1
        if self._bytes < _BYTES_BEFORE_FORKING or self._turn % 2:
            return here
        try:
            tasks, answers = self._pipes = self._pipes or self._fork()
            tasks.write(pickle.dumps(pieces))
        except OSError:
            return here
        answer: list[Outcomes] = []
        self._unanswered.append(answer)

        def wait() -> Outcomes:
            with suppress(EOFError, pickle.UnpicklingError):
                while not answer:
                    self._unanswered[0].append(pickle.load(answers))
                    self._unanswered.popleft()
            return answer[0] if answer else here()

        return wait

    def _fork(self) -> tuple[IO[bytes], IO[bytes]]:
        """The pipes for tasks and for answers. The partner ends when the first is closed, or on any error."""
        (tasks_out, tasks_in), (answers_out, answers_in) = os.pipe(), os.pipe()
        with open(tasks_out, "rb") as tasks, open(answers_in, "wb") as answers:
            ours = open(tasks_in, "wb", buffering=0), open(answers_out, "rb")  # noqa: SIM115
            gc.freeze()  # or the collection at exit would touch, and fault in, every page that the fork shared
            self._pid = os.fork()
            if self._pid:
                return ours
            try:
                for pipe in ours:
                    pipe.close()
                while True:
                    pickle.dump(search_pieces(self.job, pickle.load(tasks)), answers)
                    answers.flush()
            finally:
                os._exit(0)

    def close(self) -> None:
        if self._pid:
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
        for pipe in self._pipes or ():
            pipe.close()
