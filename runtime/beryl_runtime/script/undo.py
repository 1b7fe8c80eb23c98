"""How changes inside values are undone, and how values count towards the memory limit.

Backtracking never stops inside a script. So one run of a script trails only the first change to each place, and nothing
about the objects that it made itself (those born in the run's `epoch`).
"""

from __future__ import annotations

import sys
from typing import Any

from beryl_runtime.script.run import ScriptRun, ScriptValue
from beryl_runtime.vm.store import UNSET

ARRAY_ITEM_BYTES = 8


def bytes_of_items(items: list[ScriptValue]) -> int:
    return len(items) * ARRAY_ITEM_BYTES + sum(map(sys.getsizeof, items))


def trail_place(run: ScriptRun, container: Any, key: object, old: object) -> None:
    """Trail a place that is about to change, unless this run of the script has done so."""
    place = id(container), key
    if place not in run.saved:
        run.saved.add(place)
        run.trail.append((container, key, old))


def trail_length(run: ScriptRun, items: list[Any]) -> None:
    """Trail a list that is about to grow."""
    if id(items) not in run.saved:
        run.saved.add(id(items))
        run.trail.append((items, slice(len(items), None), UNSET))


class Undoable:
    """An object whose fields the trail can restore."""

    __slots__ = ("born",)
    born: object

    def __setitem__(self, field: str, value: object) -> None:
        setattr(self, field, value)

    def change(self, run: ScriptRun, field: str, value: object) -> None:
        if self.born is not run.epoch:
            trail_place(run, self, field, getattr(self, field))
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
