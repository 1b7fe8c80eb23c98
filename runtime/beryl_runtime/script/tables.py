"""Arrays and maps. Backtracking undoes each change at a constant cost, and `a + [x]` does not copy `a`."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from itertools import chain
from typing import Any

from beryl_runtime.script.boundary import SIZE_OF_AN_ITEM
from beryl_runtime.script.run import BYTES_PER_STEP, ScriptRun, ScriptValue
from beryl_runtime.script.undo import Metered, Undoable, bytes_of_items, trail_length, trail_place
from beryl_runtime.script.values import ScriptObject, TableKey, op_equal, wrong_kind
from beryl_runtime.vm.store import UNSET

MAX_TABLE_ITEMS = 2_000_000
TABLE_BYTES = 250
MAP_ENTRY_BYTES = 140


def check_item_count(run: ScriptRun, count: int) -> None:
    if count > MAX_TABLE_ITEMS:
        raise run.past_limit(f"size limit of {MAX_TABLE_ITEMS:,} items in an array or a map")


class ArrayCells(Metered):
    """Items that several arrays share: each is a prefix of the next, and only the last writes here.

    The earlier arrays use the first `shared` items. `overwritten` keeps what they have to see there.
    """

    __slots__ = ("items", "overwritten", "shared")

    def __init__(self, run: ScriptRun, items: list[ScriptValue], size: int) -> None:
        check_item_count(run, len(items))
        super().__init__(run, TABLE_BYTES + size)
        self.items = items
        self.shared = 0
        self.overwritten: list[tuple[int, ScriptValue]] = []

    def bytes_of_first(self, count: int) -> int:
        """An estimate that saves going through the items."""
        return count and (self.size - TABLE_BYTES) * count // len(self.items)

    def extend(self, run: ScriptRun, items: list[ScriptValue], size: int) -> None:
        check_item_count(run, len(self.items) + len(items))
        self.grow(run, size)
        if self.born is not run.epoch:
            trail_length(run, self.items)
        self.items += items

    def put(self, run: ScriptRun, index: int, value: ScriptValue) -> None:
        old = self.items[index]
        if self.born is not run.epoch:
            trail_place(run, self.items, index, old)
        if index < self.shared:
            if self.born is not run.epoch:
                trail_length(run, self.overwritten)
            self.overwritten.append((index, old))
            self.grow(run, MAP_ENTRY_BYTES + sys.getsizeof(value))
        else:
            self.grow(run, sys.getsizeof(value) - sys.getsizeof(old))
        self.items[index] = value


class MapEntries(Metered):
    """Each value stands with the rank of its key, so undoing a deletion restores the order too."""

    __slots__ = ("ranked",)

    def __init__(self, run: ScriptRun, pairs: Iterable[tuple[TableKey, ScriptValue]]) -> None:
        super().__init__(run, TABLE_BYTES)
        self.ranked: dict[TableKey, tuple[int, ScriptValue]] = {}
        for key, value in pairs:
            self.put(run, key, value)

    def get(self, key: TableKey) -> ScriptValue:
        entry = self.ranked.get(key)
        return None if entry is None else entry[1]

    def pairs(self) -> Iterable[tuple[TableKey, ScriptValue]]:
        # No two ranks are equal, so the values beside them are never compared.
        return ((key, self.ranked[key][1]) for key in sorted(self.ranked, key=self.ranked.__getitem__))

    def put(self, run: ScriptRun, key: TableKey, value: ScriptValue) -> None:
        old = self.ranked.get(key, UNSET)
        if old is UNSET:
            check_item_count(run, len(self.ranked) + 1)
            rank = run.keys_added = run.keys_added + 1
            self.grow(run, MAP_ENTRY_BYTES + sys.getsizeof(key) + sys.getsizeof(value))
        else:
            rank = old[0]
            self.grow(run, sys.getsizeof(value) - sys.getsizeof(old[1]))
        if self.born is not run.epoch:
            trail_place(run, self.ranked, key, old)
        self.ranked[key] = rank, value

    def delete(self, run: ScriptRun, key: TableKey) -> None:
        old = self.ranked.pop(key, None)
        if old is None:
            return
        if self.born is not run.epoch:
            # Undoing an addition needs the key to be there, so additions and deletions are all trailed.
            run.trail.append((self.ranked, key, old))
            run.saved.discard((id(self.ranked), key))
        self.grow(run, -MAP_ENTRY_BYTES - sys.getsizeof(key) - sys.getsizeof(old[1]))


class ScriptTable(Undoable, ScriptObject):
    """An array or a map. An array becomes a map when it is given a string key, and stays the same object.

    `outgrown_at` is None while an array may write to its cells; later, how many of them had been overwritten by then.
    """

    __slots__ = ("body", "length", "outgrown_at")

    def __init__(self, run: ScriptRun, body: ArrayCells | MapEntries) -> None:
        self.born = run.epoch
        self.body = body
        self.length = len(body.items) if isinstance(body, ArrayCells) else 0
        self.outgrown_at: int | None = None

    def __len__(self) -> int:
        return self.length if isinstance(self.body, ArrayCells) else len(self.body.ranked)

    @property
    def is_array(self) -> bool:
        return isinstance(self.body, ArrayCells)

    def kind(self) -> str:
        return "array" if self.is_array else "map"

    def plain(self, copier: Any, depth: int) -> object:
        depth += 1
        if id(self) in copier.copies:
            plain, size, height = copier.copies[id(self)]
            copier.count(size, depth + height)
            return plain
        size_before, deepest_before, copier.deepest = copier.size, copier.deepest, 0
        copier.count(SIZE_OF_AN_ITEM * len(self), depth)
        plain = values = self.values()
        for index, value in enumerate(values):
            values[index] = copier.copy(value, depth)
        if not self.is_array:
            plain = {copier.copy(key): value for (key, _), value in zip(self.pairs(), values, strict=True)}
        copier.copies[id(self)] = plain, copier.size - size_before, copier.deepest - depth
        copier.count(0, deepest_before)
        return plain

    def equals(self, run: ScriptRun, other: ScriptTable) -> bool:
        return tables_are_equal(run, self, other)

    def values(self) -> list[ScriptValue]:
        if isinstance(self.body, MapEntries):
            return [value for _, value in self.body.pairs()]
        items = self.body.items[: self.length]
        if self.outgrown_at is not None:
            for index, old in reversed(self.body.overwritten[self.outgrown_at :]):
                if index < self.length:
                    items[index] = old
        return items

    def pairs(self) -> Iterable[tuple[TableKey, ScriptValue]]:
        return self.body.pairs() if isinstance(self.body, MapEntries) else enumerate(self.values())

    def get(self, run: ScriptRun, key: TableKey) -> ScriptValue:
        """The value, or null if there is none."""
        body = self.body
        if isinstance(body, MapEntries):
            return body.get(key)
        if isinstance(key, str) or not 0 <= key < self.length:
            return None
        if self.outgrown_at is not None and self.outgrown_at != len(body.overwritten):
            body = self._own_cells(run, self.values())
        return body.items[key]

    def put(self, run: ScriptRun, key: TableKey, value: ScriptValue) -> None:
        """An index past the end of an array fills the gap with nulls."""
        body = self.body
        if isinstance(body, MapEntries):
            body.put(run, key, value)
        elif isinstance(key, str):
            self.change(run, "body", MapEntries(run, chain(self.pairs(), [(key, value)])))
        else:
            if self.outgrown_at is not None or len(body.overwritten) > self.length:
                body = self._own_cells(run, self.values())
            if key < self.length:
                body.put(run, key, value)
            else:
                check_item_count(run, key + 1)
                added = [None] * (key - self.length) + [value]
                body.extend(run, added, bytes_of_items(added))
                self.change(run, "length", key + 1)

    def remove(self, run: ScriptRun, index: int) -> None:
        items = self.values()
        del items[index]
        self.refill(run, items)

    def refill(self, run: ScriptRun, items: list[ScriptValue]) -> None:
        """Become an array of these items."""
        self._own_cells(run, items)
        self.change(run, "length", len(items))

    def followed_by(self, run: ScriptRun, other: ScriptTable) -> ScriptTable:
        """A new array with the items of both arrays."""
        cells = self.body
        assert isinstance(cells, ArrayCells) and isinstance(other.body, ArrayCells)
        items, size = other.values(), other.body.bytes_of_first(other.length)
        if self.outgrown_at is not None:
            return ScriptTable(run, ArrayCells(run, self.values() + items, cells.bytes_of_first(self.length) + size))
        cells.extend(run, items, size)
        # Not trailed: a bound that is too high only costs a little time.
        cells.shared = max(cells.shared, self.length)
        self.change(run, "outgrown_at", len(cells.overwritten))
        return ScriptTable(run, cells)

    def _own_cells(self, run: ScriptRun, items: list[ScriptValue]) -> ArrayCells:
        cells = ArrayCells(run, items, bytes_of_items(items))
        self.change(run, "body", cells)
        self.change(run, "outgrown_at", None)
        return cells


def script_array(run: ScriptRun, items: list[ScriptValue]) -> ScriptTable:
    return ScriptTable(run, ArrayCells(run, items, bytes_of_items(items)))


def script_map(run: ScriptRun, pairs: Iterable[tuple[TableKey, ScriptValue]]) -> ScriptTable:
    return ScriptTable(run, MapEntries(run, pairs))


def as_table(run: ScriptRun, value: ScriptValue) -> ScriptTable:
    if type(value) is ScriptTable:
        return value
    raise wrong_kind(run, "an array or a map", value)


def tables_are_equal(run: ScriptRun, left: ScriptTable, right: ScriptTable) -> bool:
    """Each pair of tables is looked at once, so shared and cyclic ones are no harder than others."""
    waiting = [(left, right)]
    met = {(id(left), id(right))}
    while waiting:
        left, right = waiting.pop()
        if len(left) != len(right) or (len(left) and left.is_array != right.is_array):
            return False
        run.work(BYTES_PER_STEP * (1 + len(left)))
        run.need_room(BYTES_PER_STEP * len(met))
        others = right.body
        if isinstance(others, MapEntries) and any(key not in others.ranked for key, _ in left.pairs()):
            return False
        for key, one in left.pairs():
            other = right.get(run, key)
            if type(one) is not ScriptTable or type(other) is not ScriptTable:
                if not op_equal(run, one, other):
                    return False
            elif (id(one), id(other)) not in met:
                met.add((id(one), id(other)))
                waiting.append((one, other))
    return True
