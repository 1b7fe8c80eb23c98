"""A shortest text that some regexes all match whole. With lookaheads in them, that can ask any Boolean question.

This is an A* search of the subset construction. A state has one thread of each regex, and one condition for all their
lookaheads, so only what stands in a lookahead is made deterministic. A state is dropped if its condition implies those
that were met before at the same threads, as in the antichain algorithm for language inclusion.
"""

from __future__ import annotations

import heapq
import math
import string
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import count, product
from typing import NamedTuple

from beryl_runtime.engines.nfa import CharClass, Nfa
from beryl_transpile.limits import MAX_TABLE_STATES
from beryl_transpile.optimise.engines import MOST_NODES
from beryl_transpile.optimise.table.conditions import ALWAYS, NEVER, Condition
from beryl_transpile.optimise.table.subsets import Past, Step, Subsets, alphabet_of
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import LAST_CODE_POINT, CharSet, unicode_property
from beryl_transpile.rx.nfa import TooLarge, nfa_of, nfa_size

ANY_TEXT = rx.loop(rx.ANY, 0, None)
_MARKED = CharSet(((LAST_CODE_POINT + 1, LAST_CODE_POINT + 1),))
# Holds at the positions that the search chooses to mark. With it a lookahead can ask where another pattern ends.
MARK = rx.Look(rx.Chars(_MARKED))

_PLAIN = string.ascii_lowercase + "1234567890" + string.ascii_uppercase + " .-_" + string.punctuation
_CONDITIONS_FOR_A_STATE = 50


class _State(NamedTuple):
    nodes: tuple[int, ...]
    condition: Condition
    past: Past


def shortest_text(*patterns: rx.Node, most_states: int = MAX_TABLE_STATES) -> str | None:
    """`None` if there is none. Of texts that are equally short, it prefers readable ones. Raises `TooLarge`."""
    if rx.FAIL in patterns:
        return None
    if sum(map(nfa_size, patterns)) > MOST_NODES:
        raise TooLarge
    return _Search(patterns).run(most_states)


@lru_cache(maxsize=4096)
def most_readable(members: CharSet) -> tuple[int, str]:
    """A rank, which is below `len(_PLAIN)` for visible ASCII and the space, and the member that has it."""
    for rank, char in enumerate(_PLAIN + "é\n\t\r"):
        if char in members:
            return rank, char
    letters = members & unicode_property("L")
    choices = (char for char in letters or members - unicode_property("C") or members)
    return 2 * len(_PLAIN), next(choices)


class _Search:
    def __init__(self, patterns: Sequence[rx.Node]) -> None:
        self.nfa, atoms = nfa_of(*patterns)
        self.subsets = Subsets(self.nfa, len(patterns))
        self.conditions = self.subsets.conditions
        self.ends = tuple(range(len(patterns)))
        self.distances = _distances(self.nfa, self.ends)
        self.marks = [CharClass(), *(CharClass([name]) for name, members in atoms.items() if members == _MARKED)]
        classes = sorted((*most_readable(members), taken) for members, taken in alphabet_of(atoms))
        self.alphabet = [(rank, char, taken | mark) for rank, char, taken in classes for mark in self.marks]
        self.takers = cache(lambda labels: [entry for entry in self.alphabet if labels <= entry[2]])

    def run(self, most_states: int) -> str | None:
        # An entry without `moves` is a state to visit. With them it is one that has more characters to try, which
        # wait their turn, so that a search that goes straight to its goal tries one character in each state.
        queue: list[tuple[float, int, int, int, str, _State, Iterator[tuple[int, str, CharClass]] | None]] = []
        met: dict[tuple[tuple[int, ...], Past], Condition] = {}
        order, visited, choice = count(), 0, self.conditions.choice

        def enqueue(states: Iterator[_State], text: str, oddness: int) -> None:
            for state in states:
                length = len(text) + max(self.distances[node] for node in state.nodes)
                if choice(met.get((state.nodes, state.past), NEVER), NEVER, state.condition) and length < math.inf:
                    heapq.heappush(queue, (length, oddness, -len(text), next(order), text, state, None))

        beginning = self.subsets.step(self.subsets.beginning, CharClass())
        enqueue(self._states(beginning, self.nfa.following[self.nfa.entry], ALWAYS), "", 0)
        while queue:
            length, oddness, depth, _, text, state, moves = heapq.heappop(queue)
            if moves is None:
                before = met.get((state.nodes, state.past), NEVER)
                if not choice(before, NEVER, state.condition):
                    continue
                met[state.nodes, state.past] = choice(before, ALWAYS, state.condition)
                if state.nodes == self.ends and self._can_end(state):
                    return text
                visited += 1
                moves = iter(self.takers(frozenset(self.nfa.labels[node] for node in state.nodes)))
            if visited > most_states or len(self.conditions) > most_states * _CONDITIONS_FOR_A_STATE:
                raise TooLarge
            if move := next(moves, None):
                rank, char, taken = move
                step = self.subsets.step(state.past, taken)
                onward = [self.nfa.following[node][0] for node in state.nodes]
                states = self._states(step, onward, step.settled(state.condition))
                enqueue(states, text + char, oddness + (rank >= len(_PLAIN)))
                heapq.heappush(queue, (length, oddness, depth, next(order), text, state, moves))
        return None

    def _can_end(self, state: _State) -> bool:
        return any(self.subsets.step(state.past, mark).settled(state.condition) for mark in self.marks)

    def _states(self, step: Step, nodes: Sequence[int], condition: Condition) -> Iterator[_State]:
        for threads in product(*map(step.closure, nodes)) if condition else ():
            joint = condition
            for _, own in threads:
                joint = self.conditions.choice(own, joint, NEVER)
            if joint:
                yield _State(tuple(node for node, _ in threads), joint, step.past)


def _distances(nfa: Nfa, ends: Sequence[int]) -> list[float]:
    """For each node, the fewest characters from it to an end, if every test passes."""
    distances = [math.inf] * len(nfa.labels)
    pending = deque((end, 0) for end in ends)
    while pending:
        node, distance = pending.popleft()
        if distances[node] == math.inf:
            distances[node] = distance
            for earlier in nfa.preceding[node]:
                if isinstance(nfa.labels[earlier], str):
                    pending.append((earlier, distance + 1))
                else:
                    pending.appendleft((earlier, distance))
    return distances
