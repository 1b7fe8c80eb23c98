"""Calls of a script's functions, and functions as values."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn, final

from beryl_runtime.errors import MatchError
from beryl_runtime.script.run import ScriptRun, ScriptValue
from beryl_runtime.script.undo import Metered, bytes_of_items
from beryl_runtime.script.values import ScriptObject

MAX_SCRIPT_CALL_DEPTH = 500
CALL_STEPS = 2
CLOSURE_BYTES = 500


class ScriptCall:
    """Counts a call towards the depth limit, and then lets errors name the caller's statement again."""

    def __init__(self, run: ScriptRun) -> None:
        self.run, self.caller = run, run.at

    def __enter__(self) -> Any:
        run = self.run
        if run.depth >= MAX_SCRIPT_CALL_DEPTH:
            raise run.past_limit(f"call depth limit of {MAX_SCRIPT_CALL_DEPTH}")
        run.depth += 1
        run.next_check -= CALL_STEPS
        return self

    def __exit__(self, failure: object, error: object, traceback: object) -> None:
        self.run.depth -= 1
        if failure is None:
            self.run.at = self.caller


@final
class CallFrame(ScriptCall, dict[str, ScriptValue]):
    """A call, with the locals that cannot be Python's. `outer` is the call in which an anonymous function was made."""

    def __init__(self, run: ScriptRun, parameters: dict[str, ScriptValue], outer: CallFrame | None = None) -> None:
        self.run, self.caller, self.outer = run, run.at, outer
        self["result"] = None
        self.update(parameters)


def exported_script_function(*_: object) -> NoReturn:
    """What the host gets in place of a function that a script made."""
    raise MatchError("a script's function can only be called by a script of the same match")


class ScriptFunction(Metered, ScriptObject):
    """A function as a value. `most` is None for any number of arguments; `outer` has the locals that it can read."""

    __slots__ = ("code", "least", "most", "name", "outer")

    def __init__(
        self,
        run: ScriptRun,
        name: str,
        code: Callable[..., ScriptValue],
        least: int,
        most: int | None,
        outer: CallFrame | None = None,
    ) -> None:
        super().__init__(run, 0 if outer is None else CLOSURE_BYTES + bytes_of_items([*outer, *outer.values()]))
        self.name = name
        self.code = code
        self.least = least
        self.most = most
        self.outer = outer

    def kind(self) -> str:
        return "function"

    def plain(self, copier: Any, depth: int) -> object:
        return exported_script_function

    def equals(self, run: ScriptRun, other: ScriptFunction) -> bool:
        return self.code is other.code and self.outer is other.outer


class HostFunction(ScriptObject):
    __slots__ = ("code", "name")

    def __init__(self, name: str, code: Callable[..., object]) -> None:
        self.name = name
        self.code = code

    def kind(self) -> str:
        return "function"

    def plain(self, copier: Any, depth: int) -> object:
        return self.code

    def equals(self, run: ScriptRun, other: HostFunction) -> bool:
        return self.code is other.code


FUNCTION_TYPES = ScriptFunction, HostFunction


def described_arity(least: int, most: int | None) -> str:
    amount = f"at least {least}" if most is None else str(least) if least == most else f"{least} to {most}"
    return f"{amount} argument" + ("" if (most or least) == 1 else "s")
