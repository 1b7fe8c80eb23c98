"""Arrays and maps. Backtracking undoes each change at a constant cost, and `a + [x]` does not copy `a`."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from itertools import chain

from beryl_runtime.script.run import Metered, ScriptRun, ScriptValue, Undoable
from beryl_runtime.vm.store import UNSET

TableKey = str | int

MAX_TABLE_ITEMS = 2_000_000
TABLE_BYTES = 250
ARRAY_ITEM_BYTES = 8
MAP_ENTRY_BYTES = 140


def bytes_of_items(items: list[ScriptValue]) -> int:
    return len(items) * ARRAY_ITEM_BYTES + sum(map(sys.getsizeof, items))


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
            run.save_length(self.items)
        self.items += items

    def put(self, run: ScriptRun, index: int, value: ScriptValue) -> None:
        old = self.items[index]
        if self.born is not run.epoch:
            run.save(self.items, index, old)
        if index < self.shared:
            if self.born is not run.epoch:
                run.save_length(self.overwritten)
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
            run.save(self.ranked, key, old)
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


class ScriptTable(Undoable):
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
