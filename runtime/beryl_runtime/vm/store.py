"""The variables of one match, and the trail by which backtracking undoes changes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from beryl_runtime.budget import Budget
from beryl_runtime.errors import MatchError
from beryl_runtime.host import Functions, Namespaces
from beryl_runtime.match import Capture

UNSET: Any = object()


class DeferredText:
    """A script's string that is kept in pieces, so that appending to it is cheap. `str()` joins them."""

    __slots__ = ()


class Store:
    """Whoever changes `container[key]` first appends `(container, key, old)` to the trail; `UNSET` if there was none.

    `output` holds what scripts wrote; `pushes` holds `(namespace, name, value)` until the whole match succeeds.
    `noted` holds, in a run that records, each capture or a function that gives several.
    """

    __slots__ = ("budget", "functions", "namespaces", "noted", "output", "pushes", "script_run", "trail", "variables")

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
        self.noted: Any = None
        self.script_run: Any = None

    def assign(self, name: str, value: Any) -> None:
        variables = self.variables
        self.trail.append((variables, name, variables.get(name, UNSET)))
        variables[name] = value

    def note(self, captured: Capture | Callable[[], list[Capture]]) -> None:
        if self.noted is None:
            self.noted = []
        self.trail.append((self.noted, len(self.noted), UNSET))
        self.noted.append(captured)

    def note_assignments(self, length: int) -> None:
        """Note what a script has set since the trail had this length."""
        for name in {name: None for container, name, _ in self.trail[length:] if container is self.variables}:
            self.note((name, -1, -1, self.variables[name]))

    def captures(self, leave: Callable[[Store], dict[str, Any]]) -> list[Capture]:
        """`leave` gives a store's variables as the host is to see them."""
        captures = [each for noted in self.noted or () for each in (noted() if callable(noted) else [noted])]
        for index, (name, start, end, value) in enumerate(captures):
            if start < 0:
                captures[index] = name, start, end, leave(Store({name: value}, None, None, self.budget))[name]
        return captures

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
