"""SNOBOL's assignments and unevaluated patterns, for patterns built by hand."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from beryl_runtime.machine import Run, Step
from beryl_runtime.pattern import Pattern, PString, PWrapper, link_measured
from beryl_runtime.recursion import PCall
from beryl_runtime.scope import Scope

Target = str | Callable[[Any], object]


def _checked_target(target: Target) -> Target:
    if not isinstance(target, str) and not callable(target):
        raise TypeError(f"the target must be a variable's name or a function, not {type(target).__name__}")
    return target


def deliver(target: Target, value: object, variables: dict[str, Any]) -> None:
    if isinstance(target, str):
        variables[target] = value
    else:
        target(value)


class _PAssignment(PWrapper):
    def __init__(self, body: Pattern | str, target: Target) -> None:
        super().__init__(body)
        self.target = _checked_target(target)

    def note(self, run: Run, text: str) -> None:
        raise NotImplementedError

    def link(self, scope: Scope, then: Step) -> Step:
        def finish(run: Run, start: int | None) -> Step:
            self.note(run, "" if start is None else run.text[start : run.pos])
            return then

        return link_measured(scope, self.body.placed(), finish)


class PCapture(_PAssignment):
    """`p.capture(target)`."""

    def note(self, run: Run, text: str) -> None:
        run.log = ((self.target, text), run.log)


class PImmediate(_PAssignment):
    """`p.immediate(target)`."""

    def note(self, run: Run, text: str) -> None:
        run.consulted += 1
        deliver(self.target, text, run.variables)


class PCursor(Pattern):
    """The empty string. It assigns the cursor's position, counted from 1, at once and for good."""

    def __init__(self, target: Target) -> None:
        self.target = _checked_target(target)

    def link(self, scope: Scope, then: Step) -> Step:
        def step(run: Run) -> Step:
            run.consulted += 1
            deliver(self.target, run.pos + 1, run.variables)
            return then

        return step


class PRef(PCall):
    """The pattern or string that a variable holds, or a function returns, at the moment the match gets here.

    A function with one required parameter is given the match's variables.
    """

    places_itself = False

    def __init__(self, source: str | Callable[..., Pattern | str]) -> None:
        self.source = _checked_target(source)
        self.wants_variables = not isinstance(source, str) and not _takes_no_argument(source)

    def callee(self, run: Run) -> Pattern:
        run.consulted += 1
        source: Any = self.source
        if isinstance(source, str):
            value = run.read(source, None)
        else:
            value = source(run.variables) if self.wants_variables else source()
        if isinstance(value, Pattern):
            return value
        if not isinstance(value, str):
            raise TypeError(f"PRef({source!r}) gave {type(value).__name__}, which is neither a pattern nor a str")
        return _string_pattern(value)

    def prepared(self, callee: Pattern) -> Pattern:
        from beryl_runtime.fusing import with_regex_leaves

        return with_regex_leaves(callee)


_string_pattern = lru_cache(maxsize=256)(PString)


def _takes_no_argument(function: Callable[..., object]) -> bool:
    try:
        inspect.signature(function).bind()
    except TypeError:
        return False
    except ValueError:  # a built-in without a signature
        pass
    return True
