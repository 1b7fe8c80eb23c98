"""The state of running scripts: where they are, what they may still use, and how their changes are undone."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, final

from beryl_runtime.errors import LimitError, MatchError
from beryl_runtime.vm.store import UNSET, Store

ScriptValue = Any

MAX_SCRIPT_STEPS = 5_000_000
MAX_SCRIPT_CALL_DEPTH = 500
MAX_SCRIPT_BYTES = 400 * 2**20
TRAIL_ENTRY_BYTES = 120
STEPS_BETWEEN_CHECKS = 200
BYTES_PER_STEP = 256


class ScriptRejection(Exception):
    """Carries a `reject` out of the functions that the script has called."""


class MemoryMeter:
    __slots__ = ("used",)

    def __init__(self) -> None:
        self.used = 0


class ScriptRun:
    """What the scripts of one match attempt share.

    Backtracking never stops inside a script. So one run of a script trails only the first change to each place
    (`saved`), and nothing about the objects that it made itself (those born in this `epoch`).
    """

    def __init__(self, store: Store) -> None:
        self.variables = store.variables
        self.trail = store.trail
        self.budget = store.budget
        self.namespaces = store.namespaces
        self.functions = store.functions
        self.output = store.output
        self.pushes = store.pushes
        self.push_places: dict[tuple[str, str], int] = {}
        self.written = 0
        self.meter = MemoryMeter()
        self.epoch = object()
        self.saved: set[object] = set()
        self.steps = self.depth = self.keys_added = 0
        self.last_step = MAX_SCRIPT_STEPS
        self.next_check = STEPS_BETWEEN_CHECKS
        self.receiver: ScriptValue = UNSET
        self.line = 0
        self.statement = ""

    def step(self, line: int, statement: str) -> bool:
        """Note the statement that runs next. Always true, so that it can stand first in a condition."""
        self.line = line
        self.statement = statement
        self.steps += 1
        if self.steps > self.next_check:
            self.check_limits()
        return True

    def work(self, size: int) -> None:
        """Bring the next look at the clock nearer, as this many bytes take time to go through."""
        self.next_check -= 1 + size // BYTES_PER_STEP
        if self.steps > self.next_check:
            self.check_limits()

    def check_limits(self) -> None:
        self.next_check = self.steps + STEPS_BETWEEN_CHECKS
        if self.steps > self.last_step:
            raise self.past_limit(f"step limit of {MAX_SCRIPT_STEPS:,} statements")
        self.need_room(0)
        self.budget.check(self.line)

    def need_room(self, size: int) -> None:
        if self.meter.used + len(self.trail) * TRAIL_ENTRY_BYTES + size > MAX_SCRIPT_BYTES:
            raise self.past_limit(f"memory limit of {MAX_SCRIPT_BYTES >> 20} MB")

    def error(self, message: str) -> MatchError:
        return MatchError(f"{message}, in `{self.statement}`", self.line)

    def past_limit(self, limit: str) -> LimitError:
        return LimitError(f"the script went past the {limit}, in `{self.statement}`", self.line)

    def assign(self, name: str, value: ScriptValue) -> None:
        if name not in self.saved:
            self.saved.add(name)
            self.trail.append((self.variables, name, self.variables.get(name, UNSET)))
        self.variables[name] = value

    def save(self, container: Any, key: object, old: object) -> None:
        """Trail a place that is about to change, unless this run of the script has done so."""
        place = id(container), key
        if place not in self.saved:
            self.saved.add(place)
            self.trail.append((container, key, old))

    def save_length(self, items: list[Any]) -> None:
        """Trail a list that is about to grow."""
        if id(items) not in self.saved:
            self.saved.add(id(items))
            self.trail.append((items, slice(len(items), None), UNSET))


class Undoable:
    """An object whose fields the trail can restore."""

    __slots__ = ("born",)
    born: object

    def __setitem__(self, field: str, value: object) -> None:
        setattr(self, field, value)

    def change(self, run: ScriptRun, field: str, value: object) -> None:
        if self.born is not run.epoch:
            run.save(self, field, getattr(self, field))
        setattr(self, field, value)


class Metered(Undoable):
    """An object whose `size` counts towards the memory limit for as long as anything refers to it."""

    __slots__ = ("charged", "meter")

    def __init__(self, run: ScriptRun, size: int) -> None:
        self.born = run.epoch
        self.meter = run.meter
        self.charged = size
        self.meter.used += size
        run.need_room(0)
        run.work(size)

    def __del__(self) -> None:
        # Running out of stack can leave an object without its fields.
        if hasattr(self, "charged"):
            self.meter.used -= self.charged

    @property
    def size(self) -> int:
        return self.charged

    @size.setter
    def size(self, size: int) -> None:
        self.meter.used += size - self.charged
        self.charged = size

    def grow(self, run: ScriptRun, size: int) -> None:
        if size:
            run.need_room(size)
            run.work(abs(size))
            self.change(run, "size", self.charged + size)


@final
class CallFrame(dict[str, ScriptValue]):
    """The local variables of one call. `outer` is the call in which an anonymous function was made."""

    __slots__ = ("caller", "outer", "run")

    def __init__(self, run: ScriptRun, parameters: dict[str, ScriptValue], outer: CallFrame | None = None) -> None:
        self["result"] = None
        self.update(parameters)
        self.run = run
        self.outer = outer
        self.caller = run.line, run.statement

    def __enter__(self) -> CallFrame:
        if self.run.depth >= MAX_SCRIPT_CALL_DEPTH:
            raise self.run.past_limit(f"call depth limit of {MAX_SCRIPT_CALL_DEPTH}")
        self.run.depth += 1
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self.run.depth -= 1
        if failure is None:
            self.run.line, self.run.statement = self.caller


def beryl_script(body: Callable[[ScriptRun], bool]) -> Callable[[Store], bool]:
    """Make a transpiled script into the function that a pattern calls. It returns False for `reject`."""

    def script(store: Store) -> bool:
        run: ScriptRun | None = store.script_run
        if run is None:
            run = store.script_run = ScriptRun(store)
        else:
            run.epoch = object()
            run.saved.clear()
            run.last_step = run.steps + MAX_SCRIPT_STEPS
        try:
            return body(run)
        except ScriptRejection:
            return False
        except RecursionError:
            raise run.past_limit("call depth limit that Python's stack sets") from None

    return script
