"""A lazy DFA: sets of NFA nodes become states when a subject first leads to them.

A state learns that there was a match one character late, which lets `\\b` and `$` see that character. Longer
lookarounds are asked of DFAs of their own. Threads can share all this: each entry of the cache is whole when it is
stored, and one that is lost is worked out again.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from itertools import chain
from typing import Any, Literal

import regex

from beryl_runtime.budget import Budget
from beryl_runtime.engines.nfa import CharClass, Lookaround, Nfa
from beryl_runtime.loading import compiled_core

# The cache is emptied at this many words of memory.
_MOST_CELLS = 3_000_000
_STATE_CELLS = 100
_TRANSITION_CELLS = 8
_MOST_CHARACTERS_CLASSIFIED = 100_000
_MOST_LOOKS_KEPT = 20_000
# A scan stops at each multiple of this to consult the memo and the budget. The core walks faster, and so further.
_CHECKPOINT = 64
_FURTHER_IN_THE_CORE = 16
# A state that leads back to itself skips ahead, but never over a multiple of this.
_FURTHEST_SKIP = 2_048
_MOST_LOOPING = 200

# Which match a scan looks for: the one that backtracking finds first, the longest, or any at all.
MatchKind = Literal["first", "longest", "any"]


class Subject:
    """One text, and what scans have learnt of it. The `memo` keeps them from passing over the same text in vain."""

    __slots__ = ("budget", "looks", "memo", "text")

    def __init__(self, text: str, budget: Budget | None = None) -> None:
        self.text, self.budget = text, budget
        self.memo: dict[object, Any] = {}
        # The latest outcomes of lookarounds. Without them, each level of nesting would multiply the time.
        self.looks: dict[tuple[object, int], bool] = {}


class DfaState:
    """`threads` are the nodes that took the last character, and `context` is what tests can ask of it.

    `goal` is the one that was reached before that character, or -1. `row` maps a character to the next state's row,
    but only where a scan has nothing to note; "" leads back to the state. `looping` characters stay in the row.
    """

    __slots__ = ("by_class", "context", "goal", "is_dead", "looping", "paths", "row", "threads")

    def __init__(self, threads: tuple[int, ...], context: CharClass, goal: int, is_dead: bool) -> None:
        self.threads, self.context, self.goal, self.is_dead = threads, context, goal, is_dead
        self.row: Any = None
        self.looping = ""
        self.by_class: dict[object, Any] = {}
        self.paths: dict[object, Any] = {}


class DfaCache:
    """The DFAs of one NFA, which share its character classes and one limit on memory."""

    def __init__(self, nfa: Nfa) -> None:
        self.nfa, self.cells = nfa, 0
        self.dfas: dict[object, Dfa] = {}
        self.atoms = {label for label in nfa.labels if isinstance(label, str)} | nfa.context
        self.tests = [(atom, _atom_test(atom)) for atom in self.atoms if len(atom) > 1]
        self.classes: dict[str, tuple[CharClass, CharClass]] = {"": (CharClass([""]), CharClass())}
        self.shared: dict[CharClass, tuple[CharClass, CharClass]] = {}
        self.core = compiled_core()
        self.walk, self.checkpoint, self.columns = _walk_rows, _CHECKPOINT, b""
        if self.core:
            numbers: dict[CharClass, int] = {}
            self.columns = bytes(numbers.setdefault(self.classify(chr(code))[0], len(numbers)) for code in range(256))
            self.walk = self.core.walk
            if not any(isinstance(label, Lookaround) for label in nfa.labels):  # each is a step in Python
                self.checkpoint *= _FURTHER_IN_THE_CORE
        self.state_cells = _STATE_CELLS + len(set(self.columns))

    def new_row(self, state: DfaState) -> Any:
        return self.core.Row(state, self.columns) if self.core else {"": state}

    def dfa(self, goal: int, kind: MatchKind, backwards: bool = False) -> Dfa:
        key = goal, kind, backwards
        return self.dfas.get(key) or self.dfas.setdefault(key, Dfa(self, [goal], kind, backwards))

    def classify(self, char: str) -> tuple[CharClass, CharClass]:
        """The character's class, and as much of that as tests can ask about."""
        if (known := self.classes.get(char)) is None:
            atoms = CharClass(["", ".", *{char} & self.atoms, *(atom for atom, test in self.tests if test(char))])
            known = self.shared.setdefault(atoms, (atoms, atoms & self.nfa.context))
            if len(self.classes) < _MOST_CHARACTERS_CLASSIFIED:
                self.classes[char] = known
        return known

    def charge(self, cells: int) -> None:
        self.cells += cells
        if self.cells > _MOST_CELLS:
            self.cells = 0
            for dfa in list(self.dfas.values()):
                dfa.forget()

    def passes(self, look: Any, subject: Subject, position: int) -> bool:
        if (matches := subject.looks.get(key := (id(look), position))) is None:
            dfa = self.dfa(look.goal, "any", look.behind)
            end, _, _ = dfa.scan(subject, (look.start,), position, 0 if look.behind else len(subject.text))
            if len(subject.looks) > _MOST_LOOKS_KEPT:
                subject.looks.clear()
            matches = subject.looks[key] = end >= 0
        return bool(matches != look.negated)


def _walk_rows(row: Any, text: str, position: int, edge: int) -> tuple[DfaState, int]:
    """Towards the edge, forwards or backwards, for as long as the moves are known: the state, and where that is."""
    chars: Any = iter(text[position:edge]) if position <= edge else reversed(text[edge:position])
    try:
        for char in chars:
            row = row[char]
    except KeyError:
        left = chars.__length_hint__() + 1
        return row[""], edge - left if position <= edge else edge + left
    return row[""], edge


def _atom_test(atom: str) -> Any:
    return regex.compile(atom, regex.V0).match if re.search(r"\\[pP]\{", atom) else re.compile(atom, re.ASCII).match


class Dfa:
    def __init__(self, cache: DfaCache, goals: Collection[int], kind: MatchKind, backwards: bool = False) -> None:
        self.cache, self.nfa, self.goals, self.kind, self.backwards = cache, cache.nfa, goals, kind, backwards
        self.states: dict[object, DfaState] = {}
        self.starts: dict[object, DfaState] = {}
        # By the characters on both sides, then by thread: its moves, and the lookarounds that they hang on.
        self.steps: dict[object, tuple[dict[int, list[int]], dict[int, list[int]]]] = {}

    def forget(self) -> None:
        states, self.states, self.starts, self.steps = self.states, {}, {}, {}
        for state in list(states.values()):
            # A scan may be in the old row, so that is replaced, not emptied.
            state.row, state.by_class, state.paths = self.cache.new_row(state), {}, {}

    def start(self, threads: tuple[int, ...], text: str, position: int) -> DfaState:
        passed = text[position : position + 1] if self.backwards else text[position - 1] if position else ""
        if (state := self.starts.get((threads, passed))) is None:
            self.cache.charge(2 * _TRANSITION_CELLS)
            state = self.starts[threads, passed] = self.state(threads, self.cache.classify(passed)[1], -1)
        return state

    def state(self, threads: tuple[int, ...], context: CharClass, goal: int) -> DfaState:
        if (state := self.states.get(key := (threads, context, goal))) is None:
            self.cache.charge(self.cache.state_cells + len(threads))
            state = DfaState(*key, threads in ((), (self.nfa.late,)))
            state.row = self.cache.new_row(state)
            self.states[key] = state
        return state

    def target(self, state: DfaState, taken: CharClass) -> DfaState | tuple[int, ...]:
        """The state after a character of this class, or else the lookarounds that it depends on."""
        sides = self._sides(state, taken)
        moves, asks = self.steps.setdefault(sides, ({}, {}))
        for thread in [thread for thread in state.threads if thread not in moves]:
            reached, undecided = self._moves([thread], sides)
            if looks := [look for look in undecided if self._moves([look], sides)[0]]:
                asks[thread] = looks
            moves[thread] = reached
            self.cache.charge(2 * _TRANSITION_CELLS + len(reached))
        if asks and (asked := tuple(dict.fromkeys(look for each in state.threads for look in asks.get(each, ())))):
            return asked
        return self._after(chain.from_iterable(map(moves.__getitem__, state.threads)), taken)

    def _sides(self, state: DfaState, taken: CharClass) -> tuple[CharClass, CharClass]:
        return (taken, state.context) if self.backwards else (state.context, taken)

    def _moves(self, threads: Iterable[int], sides: Any, failing: Collection[int] = ()) -> tuple[list[int], list[int]]:
        return self.nfa.moves(threads, self.goals, self.backwards, sides, failing)

    def _after(self, moves: Iterable[int], taken: CharClass) -> DfaState:
        distinct = dict.fromkeys(moves)
        goal = max((goal for goal in self.goals if goal in distinct), default=-1)
        if self.kind == "first":
            threads = list(distinct)
            threads = threads[: threads.index(goal)] if goal >= 0 else threads
        else:
            threads = [] if goal >= 0 and self.kind == "any" else sorted(distinct.keys() - self.goals)
        return self.state(tuple(threads), taken & self.nfa.context, goal)

    def advance(self, state: DfaState, char: str, subject: Subject, position: int) -> DfaState:
        """The state after the character at the cursor; "" is the subject's end."""
        cache = self.cache
        taken = (cache.classes.get(char) or cache.classify(char))[0]
        following: Any = state.by_class.get(taken)
        if following is None:
            if subject.budget:
                subject.budget.spend(0)
            cache.charge(_TRANSITION_CELLS)
            following = state.by_class[taken] = self.target(state, taken)
        if type(following) is tuple:
            failing = tuple([look for look in following if not cache.passes(self.nfa.labels[look], subject, position)])
            if (following := state.by_class.get((taken, failing))) is None:
                cache.charge(2 * _TRANSITION_CELLS + len(failing))
                moves, _ = self._moves(state.threads, self._sides(state, taken), failing)
                following = state.by_class[taken, failing] = self._after(moves, taken)
        elif char and not following.is_dead and (state.goal < 0 or following.goal >= 0):
            cache.charge(_TRANSITION_CELLS)
            state.row[char] = following.row
            if following is state and not cache.core and len(state.looping) < _MOST_LOOPING:
                state.looping += char
        result: DfaState = following
        return result

    def scan(
        self, subject: Subject, threads: tuple[int, ...], position: int, stop: int, pause: tuple[int, ...] | None = None
    ) -> tuple[int, DfaState | None, int]:
        """Where the match ends, or -1; the state that says so, unless the memo did; and how far the scan went.

        It ends early at a checkpoint where its threads are `pause`.
        """
        text, memo, step = subject.text, subject.memo, -1 if self.backwards else 1
        state = self.start(threads, text, position)
        end, ending, trail, is_over = -1, None, [], False
        walk, checkpoint = self.cache.walk, self.cache.checkpoint
        while True:
            entered = state
            if step > 0:
                edge = min(position - position % checkpoint + checkpoint, stop)
            else:
                edge = max(position - 1 - (position - 1) % checkpoint, stop)
            while True:
                state, position = walk(state.row, text, position, edge)
                if position == edge != stop:
                    break
                if state.goal >= 0:
                    end, ending = position - step, state
                char = text[position : position + 1] if step > 0 else text[position - 1] if position else ""
                state = self.advance(state, char, subject, position)
                if state.is_dead or position == stop:
                    if state.goal >= 0:
                        end, ending = position, state
                    is_over = True
                    break
                position += step
            if is_over:
                break
            if state.goal >= 0:
                end, ending = position - step, state
            if state.threads == pause:
                break
            if subject.budget:
                subject.budget.spend(0)
            # A search that has found nothing yet is not repeated, so it leaves no trail.
            if not (threads[-1] == self.nfa.again and end < 0):
                if (known := memo.get(key := (self, stop, position, state.threads))) is not None:
                    end, ending = (end, ending) if known < 0 else (known, None)
                    break
                trail.append(key)
            if state is entered and state.looping:
                position = self._skipped(text, position, stop, state.looping)
        if trail:
            if len(memo) > len(text) // 4 + 1_000:
                memo.clear()
            memo.update((key, end if end >= 0 and (end - key[2]) * step >= 0 else -1) for key in trail)
        return end, ending, position

    def _skipped(self, text: str, position: int, stop: int, looping: str) -> int:
        if self.backwards:
            edge = max(position - 1 - (position - 1) % _FURTHEST_SKIP, stop)
            return edge + len(text[edge:position].rstrip(looping))
        edge = min(position - position % _FURTHEST_SKIP + _FURTHEST_SKIP, stop)
        return edge - len(text[position:edge].lstrip(looping))
