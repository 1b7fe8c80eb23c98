"""SNOBOL's cursor assignment and unevaluated patterns."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from beryl_runtime.by_hand.fusing import with_regex_leaves
from beryl_runtime.combinators.pattern import (
    Pattern,
    PString,
    Target,
    checked_target,
    deliver,
)
from beryl_runtime.combinators.recursion import PCall
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope


class PCursor(Pattern):
    """The empty string. It assigns the cursor's position, counted from 1, at once and for good."""

    def __init__(self, target: Target) -> None:
        self.target = checked_target(target)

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
        self.source = checked_target(source)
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
