"""Exploring a DFA, and merging the states that no text tells apart (Hopcroft's algorithm)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from beryl_transpile.limits import MAX_TABLE_STATES
from beryl_transpile.rx.nfa import TooLarge

State = TypeVar("State", bound=Hashable)


class Rows(NamedTuple):
    """By state: the next state for each class of characters, and what the state says."""

    following: list[tuple[int, ...]]
    labels: list[int]


class Explored(Generic[State]):
    """Every state that the `starts` lead to. Raises `TooLarge`."""

    def __init__(self, starts: Iterable[State], successors: Callable[[State], Iterable[State]]) -> None:
        numbers = {state: number for number, state in enumerate(dict.fromkeys(starts))}
        self.states = list(numbers)
        self.following: list[tuple[int, ...]] = []
        for state in self.states:
            row = []
            for successor in successors(state):
                row.append(numbers.setdefault(successor, len(numbers)))
                if len(numbers) > len(self.states):
                    self.states.append(successor)
            self.following.append(tuple(row))
            if len(numbers) > MAX_TABLE_STATES:
                raise TooLarge

    def minimal(self, label: Callable[[State], int]) -> tuple[Rows, dict[State, int]]:
        """The rows, numbered in the order in which they were come to, and the row of each state."""
        labels = list(map(label, self.states))
        blocks = _equivalent(self.following, labels)
        numbers = {block: number for number, block in enumerate(dict.fromkeys(blocks))}
        merged = [numbers[block] for block in blocks]
        chosen = {number: state for state, number in enumerate(merged)}.values()
        rows = [tuple(merged[each] for each in self.following[state]) for state in chosen]
        return Rows(rows, [labels[state] for state in chosen]), dict(zip(self.states, merged, strict=True))


def _equivalent(following: Sequence[tuple[int, ...]], labels: Sequence[int]) -> list[int]:
    """A number for each state, the same for those that are equivalent."""
    preceding: list[list[tuple[int, int]]] = [[] for _ in following]
    for state, row in enumerate(following):
        for column, target in enumerate(row):
            preceding[target].append((column, state))
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    block_of = [numbers[label] for label in labels]
    blocks: list[set[int]] = [set() for _ in numbers]
    for state, block in enumerate(block_of):
        blocks[block].add(state)
    pending = list(range(len(blocks)))
    while pending:
        by_column = defaultdict(list)
        for target in blocks[pending.pop()]:
            for column, state in preceding[target]:
                by_column[column].append(state)
        for states in by_column.values():
            touched = defaultdict(set)
            for state in states:
                touched[block_of[state]].add(state)
            for block, inside in touched.items():
                if len(inside) < len(blocks[block]):
                    smaller = inside if 2 * len(inside) <= len(blocks[block]) else blocks[block] - inside
                    blocks[block] -= smaller
                    for state in smaller:
                        block_of[state] = len(blocks)
                    pending.append(len(blocks))
                    blocks.append(smaller)
    return block_of
