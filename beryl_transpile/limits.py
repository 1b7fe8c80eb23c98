"""The most that a program may ask of the compiler. Each limit is named in the diagnostic that enforces it."""

from __future__ import annotations

import gc
import sys
import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from beryl_transpile.diagnostics import CompileError, Diagnostic, Source, Span

MAX_NESTING = 200
MAX_SOURCE_CHARACTERS = 2_000_000
MAX_TEXT_CHARACTERS = 100_000
MAX_INSTRUCTIONS = 50_000
MAX_AMOUNT = 1_000_000_000
MAX_REFERENCE = 10**18
MAX_EDITS = 100
MAX_ENTRIES = 1_000_000
MAX_DICTIONARY_BYTES = 100 << 20
MAX_ERRORS = 100
MAX_TABLE_STATES = 20_000

_RECURSION_LIMIT = 12_000
# The passes keep most of what they make, so Python's usual 700 would spend a fifth of the time on finding no garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 500_000
_STACK_BYTES = 64 << 20
# Before 3.11 every Python call takes C stack, and running out of that kills the process.
_CALLS_TAKE_STACK = sys.version_info < (3, 11)
_DEEP_THREAD = "beryl passes"
_lock = threading.Lock()
_earlier_limits: list[tuple[int, tuple[int, ...]]] = []

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class deep_recursion:
    """Room for passes that recurse through `MAX_NESTING` levels. The last user to leave restores Python's settings.

    Only as a decorator can it give them a larger stack too.
    """

    def __enter__(self) -> None:
        with _lock:
            _earlier_limits.append((depth := sys.getrecursionlimit(), thresholds := gc.get_threshold()))
            sys.setrecursionlimit(max(depth, _RECURSION_LIMIT))
            gc.set_threshold(thresholds[0] and max(thresholds[0], _OBJECTS_BETWEEN_COLLECTIONS))

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        with _lock:
            depth, thresholds = _earlier_limits.pop()
            sys.setrecursionlimit(depth)
            gc.set_threshold(*thresholds)
        if isinstance(error, RecursionError):  # 3.12 has a lower limit of its own on calls through C
            message, help = "the program nests too deeply for this Python", "drop needless brackets and groups"
            raise CompileError([Diagnostic("E120", message, Span(Source(""), 0, 0), help)]) from None

    def __call__(self, function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @wraps(function)
        def roomy(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
            with self:
                if _CALLS_TAKE_STACK and threading.current_thread().name != _DEEP_THREAD:
                    return _on_a_large_stack(lambda: function(*arguments, **options))
                return function(*arguments, **options)

        return roomy


def _on_a_large_stack(function: Callable[[], Result]) -> Result:
    results: list[Result] = []
    errors: list[Any] = []

    def run() -> None:
        try:
            results.append(function())
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run, name=_DEEP_THREAD, daemon=True)
    with _lock:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            thread.start()
        finally:
            threading.stack_size(usual)
    thread.join()
    if errors:
        raise errors.pop()
    return results[0]
