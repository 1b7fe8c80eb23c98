"""The variables of one match, and the trail by which backtracking undoes changes."""

from __future__ import annotations

from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.errors import MatchError
from beryl_runtime.host import Functions, Namespaces

UNSET: Any = object()


class DeferredText:
    """A script's string that is kept in pieces, so that appending to it is cheap. `str()` joins them."""

    __slots__ = ()


class Store:
    """Whoever changes `container[key]` first appends `(container, key, old)` to the trail; `UNSET` if there was none.

    `output` holds what scripts wrote; `pushes` holds `(namespace, name, value)` until the whole match succeeds.
    """

    __slots__ = ("budget", "functions", "namespaces", "output", "pushes", "script_run", "trail", "variables")

    def __init__(
        self, variables: dict[str, Any], namespaces: Namespaces | None, functions: Functions | None, budget: Budget
    ) -> None:
        self.variables = variables
        self.namespaces = namespaces
        self.functions = functions
        self.budget = budget
        self.trail: list[tuple[Any, Any, Any]] = []
        self.output: list[str] = []
        self.pushes: list[tuple[str, str, Any]] = []
        self.script_run: Any = None

    def assign(self, name: str, value: Any) -> None:
        variables = self.variables
        self.trail.append((variables, name, variables.get(name, UNSET)))
        variables[name] = value

    def read(self, name: str, line: int | None) -> Any:
        value = self.variables.get(name, UNSET)
        if value is UNSET:
            raise MatchError(f"the variable #{name} is not set", line)
        return str(value) if isinstance(value, DeferredText) else value

    def undo(self, length: int) -> None:
        """Take back the changes made since the trail had this length."""
        trail = self.trail
        while len(trail) > length:
            container, key, old = trail.pop()
            if old is UNSET:
                del container[key]
            else:
                container[key] = old
