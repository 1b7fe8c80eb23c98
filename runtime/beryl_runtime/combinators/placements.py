"""A quick proof that the members of an unordered AND cannot all be placed."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from beryl_runtime.combinators.search import Starts
from beryl_runtime.vm.machine import Run


def have_distinct_starts(members: Sequence[Starts], run: Run) -> bool:
    """Whether each member can have a possible start to itself: a bipartite matching, by augmenting paths."""
    holder_of: dict[int, int] = {}
    held_by: dict[int, int] = {}
    for newcomer in range(len(members)):
        wanted_by: dict[int, int] = {}
        waiting = deque([newcomer])
        free: int | None = None
        while waiting and free is None:
            run.budget.spend(len(members))
            member = waiting.popleft()
            start = members[member].next_start(run, run.pos)
            while 0 <= start < run.limit and free is None:
                if start not in wanted_by:
                    wanted_by[start] = member
                    if start in holder_of:
                        waiting.append(holder_of[start])
                    else:
                        free = start
                if free is None:
                    start = members[member].next_start(run, start + 1)
        if free is None:
            return False
        while free is not None:
            member = holder_of[free] = wanted_by[free]
            given_up, held_by[member] = held_by.get(member), free
            free = given_up
    return True
