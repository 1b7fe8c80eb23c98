"""One run over many files: hands out their chunks, and reports the findings in the order of the input."""

from __future__ import annotations

import errno
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from beryl_runtime.text.reading import EncodingError
from beryl_transpile.grep.chunks import SMALLEST_CHUNK, Chunk, Chunks, Cutter
from beryl_transpile.grep.inputs import STANDARD_INPUT, Selection
from beryl_transpile.grep.output.report import FileState, Report
from beryl_transpile.grep.workers.local import TaskFindings, Workers

# Small files share a task until they make up a chunk, or there are this many steps.
_MOST_STEPS_IN_A_TASK = 128

# What is to be reported next: the findings in a chunk, or anything else, as a call.
_Step = tuple[FileState, Chunk] | Callable[[], None]


class Session:
    def __init__(self, workers: Workers, report: Report, selection: Selection, cutter: Cutter) -> None:
        self.workers, self.report, self.selection, self.cutter = workers, report, selection, cutter
        self.tasks: deque[tuple[list[_Step], Callable[[], TaskFindings]]] = deque()
        self.steps: list[_Step] = []
        self.step_bytes = 0

    def run(self, paths: Iterable[str | None]) -> None:
        """None stands for all that is under the current directory, named without `./`."""
        for file in self.selection.files(paths):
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
            for chunk in self._chunks(file):
                file.is_open = True
                if chunk:
                    self._add((file, chunk))
                else:
                    self._catch_up(0)
                    self.report.progress.clear()
                if file.is_done or self.report.is_settled:
                    break
            file.is_open = True  # an empty stream has no chunks
        except _Unreadable as failure:
            self._add(partial(self.report.failure, file, failure.args[0]))
        self._add(partial(self.report.end_of, file))

    def _chunks(self, file: FileState) -> Chunks:
        """Errors in reading are wrapped, to tell them from errors in writing."""

        def warn(message: str) -> None:
            self.steps.append(partial(self.report.warning, file, message))

        def recut(chunks: Chunks) -> Chunks:
            return entries.recut(chunks) if (entries := self.workers.job.entries) else chunks

        try:
            if file.name != STANDARD_INPUT:
                with open(file.name, "rb") as stream:
                    self.report.refuse_own_output(stream)
                    yield from recut(self.cutter.file_chunks(stream, file.name, warn))
            elif sys.stdin is None:
                raise OSError(errno.EBADF, "it is closed")
            else:
                standard_input: Any = sys.stdin.buffer
                self.report.refuse_own_output(standard_input)
                yield from recut(self.cutter.stream_chunks(standard_input, file.name, warn))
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
                    self.report.outcome(*step, next(outcomes))


class _Unreadable(Exception):
    pass
