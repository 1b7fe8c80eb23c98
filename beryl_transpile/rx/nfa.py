"""Which of two ways through regexes gets further on the same text, found by running them side by side as automata.

Tests of context and atomic groups are left out. They only take solutions away, so every "can" errs towards True.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.measures import characters_of, kinds_in

_MOST_PLACES = 1_500
_MOST_STATES = 4_000
_TESTS: frozenset[type] = frozenset({rx.Look, rx.Edge, rx.Boundary, rx.Atomic})


class TooLarge(Exception):
    """The answer would take too long to find."""


class State:
    """Takes one of `members`, and goes on at each of `following` in turn. Without `members`, it only leads there."""

    def __init__(self, members: CharSet | None = None, following: Sequence[State] = ()) -> None:
        self.members, self.following = members, following


_END = State()


class Comparison(NamedTuple):
    """What the second way can do: end later than the first, end just where it does, or end where it does not."""

    outruns: bool
    ties: bool
    escapes: bool


def is_plain(pattern: rx.Node) -> bool:
    """Whether it matches a text wherever that stands."""
    return not kinds_in(pattern) & _TESTS


def without_tests(pattern: rx.Node) -> rx.Node:
    return rx.rewrite(
        pattern, lambda node: node.body if isinstance(node, rx.Atomic) else rx.EMPTY if type(node) in _TESTS else node
    )


class Nfa:
    """For a pattern without captures whose loops always consume. Raises `TooLarge`."""

    def __init__(self, pattern: rx.Node) -> None:
        self.is_plain = is_plain(pattern)
        self.places: list[State] = []
        self.starts = _reached([self._entry(without_tests(pattern), _END)])
        self.places = [place for place in self.places if place.members is not None]
        for place in self.places:
            place.following = _reached(place.following)

    def first_is_longest(self) -> bool:
        """No solution is longer than the one that backtracking finds first."""
        lists = [self.starts, *(place.following for place in self.places)]
        forks = ((frozenset(ways[:index]), way) for ways in lists for index, way in enumerate(ways) if index)
        return not _race(forks, self.is_plain).outruns

    def against(self, other: Nfa) -> Comparison:
        """What the other can do beside this one."""
        ahead = frozenset(self.starts)
        return _race(((ahead, way) for way in other.starts), self.is_plain)

    def _place(self, members: CharSet | None, *following: State) -> State:
        if len(self.places) > _MOST_PLACES:
            raise TooLarge
        self.places.append(State(members, following))
        return self.places[-1]

    def _entry(self, node: rx.Node, then: State) -> State:
        match node:
            case rx.Chars():
                return self._place(node.set, then)
            case rx.Alt():
                return self._place(None, *(self._entry(option, then) for option in node.options))
            case rx.Loop():
                return self._loop(node, then)
            case rx.Text():
                for char in reversed(node.text):
                    then = self._place(characters_of(node, char), then)
        for item in reversed(rx.children(node)):
            then = self._entry(item, then)
        return then

    def _loop(self, node: rx.Loop, after: State) -> State:
        then = after
        for _ in range(1 if node.most is None else node.most - node.least):
            choice = self._place(None)
            again = self._entry(node.body, choice if node.most is None else then)
            choice.following, then = (after, again) if node.lazy else (again, after), choice
        for _ in range(node.least):
            then = self._entry(node.body, then)
        return then


def _reached(places: Sequence[State]) -> list[State]:
    """The places that take a character, and the end, in the order in which backtracking comes to them."""
    reached: list[State] = []
    pending = list(reversed(places))
    for _ in range(2 * _MOST_PLACES):
        if not pending:
            return reached
        place = pending.pop()
        if place.members is None and place is not _END:
            pending += reversed(place.following)
        else:
            reached.append(place)
    raise TooLarge


def _race(starts: Iterable[tuple[frozenset[State], State]], are_sure: bool) -> Comparison:
    """Each start is some preferred ways and one other. `are_sure`: no test can stop the preferred ones."""
    outruns = ties = escapes = False
    seen: set[tuple[frozenset[State], State, bool]] = set()
    for start in starts:
        pending = [(*start, False)]
        while pending:
            if (state := pending.pop()) in seen:
                continue
            seen.add(state)
            if len(seen) > _MOST_STATES:
                raise TooLarge
            preferred, way, has_ended = state
            ends = _END in preferred
            if way.members is None or not preferred:
                is_beyond = not (ends and are_sure)
                outruns, ties, escapes = outruns or (has_ended and is_beyond), ties or ends, escapes or is_beyond
            else:
                for moved in _moves(preferred, way.members):
                    pending += [(moved, following, has_ended or ends) for following in way.following]
    return Comparison(outruns, ties, escapes)


def _moves(places: frozenset[State], members: CharSet) -> Iterator[frozenset[State]]:
    """Where the places can stand after one and the same character of `members`."""
    classes: list[tuple[CharSet, tuple[State, ...]]] = [(members, ())]
    for place in places:
        if (taken := place.members) is None or not taken.overlaps(members):
            continue
        refined = []
        for chars, reached in classes:
            if chars == taken or len(chars) == 1:
                refined.append((chars, (*reached, *place.following) if chars.overlaps(taken) else reached))
            else:
                refined += [(chars & taken, (*reached, *place.following)), (chars - taken, reached)]
        classes = [each for each in refined if each[0]]
    return (frozenset(reached) for _, reached in classes)
