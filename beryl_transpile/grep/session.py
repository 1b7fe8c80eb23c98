"""One run over many files: hands out their chunks, and reports the findings in the order of the input."""

from __future__ import annotations

import errno
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import IO, Any

from beryl_runtime.text.reading import EncodingError
from beryl_transpile.grep.chunks import SMALLEST_CHUNK, Chunk, Chunks, Cutter
from beryl_transpile.grep.inputs import STANDARD_INPUT, status_of
from beryl_transpile.grep.output.report import FileState, Report
from beryl_transpile.grep.workers.local import TaskFindings, Workers

# Small files share a task until they make up a chunk, or there are this many steps.
_MOST_STEPS_IN_A_TASK = 128

# What is to be reported next: the findings in a chunk, with how far into its file that is; or anything else, as a call.
_Step = tuple[FileState, Chunk, int] | Callable[[], None]


class Session:
    def __init__(self, workers: Workers, report: Report, cutter: Cutter) -> None:
        self.workers, self.report, self.cutter = workers, report, cutter
        self.tasks: deque[tuple[list[_Step], Callable[[], TaskFindings]]] = deque()
        self.steps: list[_Step] = []
        self.step_bytes = 0

    def run(self, files: Iterable[str | OSError]) -> None:
        for file in files:
            if isinstance(file, OSError):
                self._add(partial(self.report.failure, FileState(file.filename), file))
            else:
                self._search(FileState(file))
            if self.report.is_settled:
                return
        self._catch_up(0)

    def _search(self, file: FileState) -> None:
        if not os.path.isfile(file.name):
            self._catch_up(0)  # opening or reading it may wait for long
        try:
            for chunk, position in self._chunks(file):
                file.is_open = True
                if chunk:
                    self._add((file, chunk, position))
                else:
                    self._catch_up(0)
                    self.report.progress.clear()
                if file.is_done or self.report.is_settled:
                    break
            file.is_open = True  # an empty stream has no chunks
        except _Unreadable as failure:
            self._add(partial(self.report.failure, file, failure.args[0]))
        self._add(partial(self.report.end_of, file))

    def _chunks(self, file: FileState) -> Iterator[tuple[Chunk | None, int]]:
        """Errors in reading are wrapped, to tell them from errors in writing."""

        def warn(message: str) -> None:
            self.steps.append(partial(self.report.warning, file, message))

        def placed(stream: IO[bytes], chunks: Chunks) -> Iterator[tuple[Chunk | None, int]]:
            self.report.refuse_own_output(stream)
            status = status_of(stream)
            file.size, modified, read = status.st_size if status else 0, status.st_mtime if status else None, 0
            for chunk in entries.recut(chunks) if (entries := self.workers.job.entries) else chunks:
                read += chunk.size if chunk else 0
                was_read = file.size and chunk and isinstance(chunk.content, bytes)
                yield chunk and chunk._replace(modified=modified), stream.tell() if was_read else read

        try:
            if file.name != STANDARD_INPUT:
                with open(file.name, "rb") as stream:
                    yield from placed(stream, self.cutter.file_chunks(stream, file.name, warn))
            elif sys.stdin is None:
                raise OSError(errno.EBADF, "it is closed")
            else:
                standard_input: Any = sys.stdin.buffer
                yield from placed(standard_input, self.cutter.stream_chunks(standard_input, file.name, warn))
        except (OSError, EncodingError) as error:
            raise _Unreadable(error) from None

    def _add(self, step: _Step) -> None:
        self.steps.append(step)
        self.step_bytes += step[1].size if isinstance(step, tuple) else 0
        is_full = self.step_bytes >= SMALLEST_CHUNK or len(self.steps) >= _MOST_STEPS_IN_A_TASK
        if is_full or not self.workers.backlog:
            self._catch_up(self.workers.backlog)

    def _catch_up(self, backlog: int) -> None:
        """Hand out the steps gathered so far, and report tasks until only `backlog` of them are left."""
        if self.steps:
            chunks = [step[1] for step in self.steps if isinstance(step, tuple)]
            self.tasks.append((self.steps, self.workers.submit(chunks) if chunks else list))
            self.steps, self.step_bytes = [], 0
        while len(self.tasks) > backlog and not self.report.is_settled:
            steps, wait = self.tasks.popleft()
            is_wanted = any(isinstance(step, tuple) and not step[0].is_done for step in steps)
            outcomes = iter(wait() if is_wanted else ())
            for step in steps:
                if self.report.is_settled:
                    return
                if not isinstance(step, tuple):
                    step()
                elif is_wanted:
                    self.report.outcome(step[0], step[2], next(outcomes))


class _Unreadable(Exception):
    pass
