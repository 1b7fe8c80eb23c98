"""The state of running scripts: where they are, and what they may still use."""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.vm.store import UNSET, Store

ScriptValue = Any

MAX_SCRIPT_STEPS = 5_000_000
MAX_SCRIPT_BYTES = 400 * 2**20
FLOAT_LIMIT = "float size limit of about 1.8e308"
TRAIL_ENTRY_BYTES = 120
STEPS_BETWEEN_CHECKS = 200
BYTES_PER_STEP = 256


class ScriptRejection(Exception):
    """Carries a `reject` out of the functions that the script has called."""


class ScriptRun:
    """What the scripts of one match attempt share. `at` is the line and the text of the statement that runs."""

    def __init__(self, store: Store) -> None:
        self.store, self.variables, self.trail = store, store.variables, store.trail
        self.meter = SimpleNamespace(used=0)
        self.epoch = object()
        self.saved: set[object] = set()
        self.push_places: dict[tuple[str, str], int] = {}
        self.steps = self.depth = self.keys_added = self.written = 0
        self.last_step, self.next_check = MAX_SCRIPT_STEPS, STEPS_BETWEEN_CHECKS
        self.receiver: ScriptValue = UNSET
        self.at = 0, ""

    def step(self, line: int, statement: str, count: int = 1) -> bool:
        """Count the statements of a block, which starts with this one. True, so that it can stand in a condition."""
        self.at = line, statement
        self.steps += count
        if self.steps > self.next_check:
            self.check_limits()
        return True

    def work(self, size: int) -> None:
        """Charge the budget for going through this many bytes."""
        self.next_check -= 1 + size // BYTES_PER_STEP
        if self.steps > self.next_check:
            self.check_limits()

    def check_limits(self) -> None:
        due = STEPS_BETWEEN_CHECKS + self.steps - self.next_check
        self.next_check += due
        if self.steps > self.last_step:
            raise self.past_limit(f"step limit of {MAX_SCRIPT_STEPS:,} statements")
        self.need_room(0)
        self.store.budget.spend(due, self.at[0])

    def need_room(self, size: int) -> None:
        if self.meter.used + len(self.trail) * TRAIL_ENTRY_BYTES + size > MAX_SCRIPT_BYTES:
            raise self.past_limit(f"memory limit of {MAX_SCRIPT_BYTES >> 20} MB")

    def error(self, message: str) -> MatchError:
        return MatchError(f"{message}, in `{self.at[1]}`", self.at[0])

    def past_limit(self, limit: str) -> LimitError:
        return LimitError(f"the script went past the {limit}, in `{self.at[1]}`", self.at[0])

    def assign(self, name: str, value: ScriptValue) -> None:
        if name not in self.saved:
            self.saved.add(name)
            self.trail.append((self.variables, name, self.variables.get(name, UNSET)))
        self.variables[name] = value


def beryl_script(body: Callable[[ScriptRun], bool]) -> Callable[[Store], bool]:
    """Make a transpiled script into the function that a pattern calls. It returns False for `reject`."""

    def script(store: Store) -> bool:
        run = store.script_run = store.script_run or ScriptRun(store)
        run.store, run.epoch, run.last_step = store, object(), run.steps + MAX_SCRIPT_STEPS
        run.saved.clear()
        try:
            return body(run)
        except ScriptRejection:
            return False
        except OverflowError:
            raise run.past_limit(FLOAT_LIMIT) from None
        except RecursionError:
            raise run.past_limit("call depth limit that Python's stack sets") from None
        finally:
            del run.store  # the two would keep each other, and the subject, until the next collection

    return script
