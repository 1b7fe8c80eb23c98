"""`#name` in a pattern, a window, a count or a condition."""

from __future__ import annotations

from typing import Any, NamedTuple

from beryl_runtime.errors import MatchError
from beryl_runtime.vm.machine import Run


class Variable(NamedTuple):
    """Read when the pattern runs. `line` is the Beryl line, for errors."""

    name: str
    line: int | None = None

    def read(self, run: Run, kind: type, described: str) -> Any:
        run.consulted += 1
        value = run.read(self.name, self.line)
        if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
            raise MatchError(f"the variable #{self.name} must hold {described}", self.line)
        return value


Amount = int | Variable


def amount_of(amount: Amount, run: Run, *, signed: bool = False) -> int:
    if isinstance(amount, int):
        return amount
    value: int = amount.read(run, int, "an integer")
    if value < 0 and not signed:
        raise MatchError(f"the variable #{amount.name} must not be negative", amount.line)
    return value


def require_natural(**amounts: object) -> None:
    for name, amount in amounts.items():
        if not isinstance(amount, int | Variable | None):
            raise TypeError(f"{name} must be an int, not {type(amount).__name__}")
        if isinstance(amount, int) and amount < 0:
            raise ValueError(f"{name} must not be negative, and is {amount}")
