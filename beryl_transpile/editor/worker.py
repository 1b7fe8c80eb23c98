"""Runs functions in another process, which can be stopped whatever it is doing."""

from __future__ import annotations

import asyncio
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar, cast

from beryl_transpile.limits import deep_recursion

Result = TypeVar("Result")

# With `-m`, a `regex.py` in the user's project would be imported in place of ours.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
# From Python 3.13, `-c` imports `linecache` before it runs the command. `-P` came with 3.11.
_SAFE_PATH = ["-P"] if sys.version_info >= (3, 11) else []


class WorkerError(Exception):
    """A call gave no result."""


class Worker:
    """Calls run one at a time, in order. One that takes more than `patience` seconds ends the process."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._queue = ThreadPoolExecutor(1)
        self._process: subprocess.Popen[bytes] | None = None
        self._lock, self._is_closed = threading.Lock(), False

    async def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Cancelling drops a call that has not started."""
        return cast(Result, await asyncio.wrap_future(self._queue.submit(self._call, function, arguments)))

    def prepare(self, function: Callable[..., None], *arguments: object) -> None:
        """Starts the process and has it run a function, without waiting."""
        self._queue.submit(self._call, function, arguments)

    def _start(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._is_closed:
                raise WorkerError("the server is stopping")
            if self._process is None:
                command = [sys.executable, *_SAFE_PATH, "-c", _START, *sys.path]
                self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            return self._process

    def close(self) -> None:
        self._is_closed = True
        self._queue.shutdown(wait=False, cancel_futures=True)
        self._stop()

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()

    def _call(self, function: Callable[..., object], arguments: tuple[object, ...]) -> Any:
        process = self._start()
        assert process.stdin and process.stdout
        alarm = threading.Timer(self._patience, process.kill)
        alarm.start()
        try:
            pickle.dump((function, arguments), process.stdin)
            process.stdin.flush()
            result, problem = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._stop()
            raise WorkerError(f"it took more than {self._patience:g} seconds, or its process was ended") from None
        finally:
            alarm.cancel()
        if problem:
            raise WorkerError(problem)
        return result


def serve() -> None:
    """The other process. It ends when the server's end of the pipe closes."""
    requests, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            function, arguments = pickle.load(requests)
            with deep_recursion():  # which also puts off collecting garbage until the answer has gone
                try:
                    answer = function(*arguments), ""
                except Exception as error:
                    traceback.print_exc()
                    answer = None, f"{type(error).__name__}: {error}"
                pickle.dump(answer, answers)
                answers.flush()
