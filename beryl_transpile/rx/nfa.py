"""Questions about the ways through regexes, answered by a product construction over the runtime's NFA.

Tests of context and atomic groups are left out. They only take solutions away, so every "can" errs towards True.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from beryl_runtime.engines.nfa import Nfa
from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.measures import bare, characters_of, kinds_in
from beryl_transpile.rx.print.text import RegexWriter, boundary_text

_MOST_POSITIONS = 1_500
_MOST_POSITIONS_FOR_AMBIGUITY = 600
_MOST_COPIES = 20
_PLAIN_KINDS = {rx.Text, rx.Chars, rx.Seq, rx.Alt, rx.Loop, rx.Group, rx.Mark, rx.Gap}
_MOST_STATES = 4_000
_TESTS: frozenset[type] = frozenset({rx.Look, rx.Edge, rx.Boundary, rx.Atomic})


class TooLarge(Exception):
    """The answer would take too long to find."""


class Position:
    """Takes one of `members`, and goes on at each of `following` in turn: twice, if there are two ways to."""

    def __init__(self, members: CharSet | None = None) -> None:
        self.members = members
        self.following: list[Position] = []


_END = Position()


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


def nfa_of(*patterns: rx.Node) -> tuple[Nfa, dict[str, CharSet]]:
    """The NFA that the runtime would build, and the characters of each of its atoms."""
    writer = _AtomWriter(rx.EMPTY, "automaton")
    return Nfa(*map(writer.alternatives, patterns)), writer.atoms


class _AtomWriter(RegexWriter):
    """Writes each set of characters as a number."""

    def __init__(self, root: rx.Node, flavor: str) -> None:
        super().__init__(root, flavor)
        self.atoms, self.names = {".": ANY_CHAR}, {ANY_CHAR: "."}

    def visit_chars(self, node: rx.Chars) -> str:
        name = self.names.setdefault(node.set, f"[{len(self.names)}]")
        self.atoms[name] = node.set
        return name

    def visit_text(self, node: rx.Text) -> str:
        return "".join(self.visit_chars(rx.Chars(characters_of(node, char))) for char in node.text)

    def visit_boundary(self, node: rx.Boundary) -> str:
        return boundary_text(self.visit_chars(rx.Chars(node.word)), node.negated)


@kept_on_node
def nfa_size(node: rx.Node) -> int:
    """About how many nodes its NFA has."""
    inner = len(node.text) if isinstance(node, rx.Text) else 1 + sum(map(nfa_size, rx.children(node)))
    return inner * max(1, node.least, node.most or 0) if isinstance(node, rx.Loop) else inner


class PositionAutomaton:
    """The NFA without its empty moves, for a pattern without captures. Raises `TooLarge`."""

    def __init__(self, pattern: rx.Node, most_positions: int = _MOST_POSITIONS) -> None:
        if nfa_size(pattern) > most_positions:
            raise TooLarge
        self.is_plain = is_plain(pattern)
        nfa, atoms = nfa_of(without_tests(pattern))
        labels = enumerate(nfa.labels[: nfa.entry])
        positions = {node: Position(atoms[label]) for node, label in labels if isinstance(label, str)}
        self.positions = list(positions.values())

        def reached(node: int) -> list[Position]:
            found: list[Position] = []
            pending = list(reversed(nfa.following[node]))
            for _ in range(2 * most_positions):
                if not pending:
                    return found
                if (node := pending.pop()) == 0 or node in positions:
                    found.append(positions.get(node, _END))
                else:
                    pending += reversed(nfa.following[node])
            raise TooLarge

        self.starts = reached(nfa.entry)
        for node, position in positions.items():
            position.following = reached(node)

    def first_is_longest(self) -> bool:
        """No solution is longer than the one that backtracking finds first."""
        lists = [self.starts, *(position.following for position in self.positions)]
        forks = ((frozenset(ways[:index]), way) for ways in lists for index, way in enumerate(ways) if index)
        return not _compared(forks, self.is_plain, until_outrun=True).outruns

    def against(self, other: PositionAutomaton) -> Comparison:
        """What the other can do beside this one."""
        ahead = frozenset(self.starts)
        return _compared(((ahead, way) for way in other.starts), self.is_plain)

    def has_two_paths(self) -> bool:
        """Whether two walks over the same text can part and meet again."""
        pending = [(position, position, False) for position in self.positions]
        seen = set(pending)
        while pending:
            left, right, have_parted = pending.pop()
            for (index, one), (other_index, other) in product(enumerate(left.following), enumerate(right.following)):
                parts = have_parted or index != other_index
                if one.members is None or other.members is None:
                    continue
                if parts and one is other:
                    return True
                if (one, other, parts) not in seen and one.members.overlaps(other.members):
                    seen.add((one, other, parts))
                    pending.append((one, other, parts))
        return False


def is_ambiguous(loop: rx.Loop) -> bool:
    """Whether it can split the same text in two ways, as `(a|aa)+` and `(a+)+` can.

    Errs towards False: it says nothing of a body that is large, looks round or is partly atomic.
    """
    if (loop.most is not None and loop.most <= _MOST_COPIES) or kinds_in(loop) - _PLAIN_KINDS:
        return False

    def unbounded(node: rx.Node) -> rx.Node:
        is_wide = isinstance(node, rx.Loop) and node.least != node.most and (node.most or 0) > _MOST_COPIES
        return rx.Loop(node.body, min(node.least, 1), None) if is_wide and isinstance(node, rx.Loop) else node

    try:
        repeated = rx.Loop(rx.rewrite(bare(loop.body), unbounded), 1, None)
        return PositionAutomaton(repeated, _MOST_POSITIONS_FOR_AMBIGUITY).has_two_paths()
    except TooLarge:
        return False


@kept_on_node
def moves_if_unambiguous(pattern: rx.Node) -> int | None:
    """How many moves its NFA has, if no text can be matched in two ways. Errs towards None."""
    if kinds_in(pattern) - _PLAIN_KINDS:
        return None
    try:
        # The characters round it show walks that part at the start, or meet at the end.
        automaton = PositionAutomaton(rx.seq(rx.ANY, bare(pattern), rx.ANY), _MOST_POSITIONS_FOR_AMBIGUITY)
    except TooLarge:
        return None
    return None if automaton.has_two_paths() else sum(len(position.following) for position in automaton.positions)


def _compared(
    starts: Iterable[tuple[frozenset[Position], Position]], are_sure: bool, *, until_outrun: bool = False
) -> Comparison:
    """Each start is some preferred ways and one other. `are_sure`: no test can stop the preferred ones."""
    outruns = ties = escapes = False
    seen: set[tuple[frozenset[Position], Position, bool]] = set()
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
                if outruns and until_outrun:
                    return Comparison(True, True, True)
            else:
                for moved in _moves(preferred, way.members):
                    pending += [(moved, following, has_ended or ends) for following in way.following]
    return Comparison(outruns, ties, escapes)


def _moves(positions: frozenset[Position], members: CharSet) -> list[frozenset[Position]]:
    """Where the positions can stand after one and the same character of `members`."""
    following: dict[CharSet, list[Position]] = {}
    for position in positions:
        if position.members is not None:
            following.setdefault(position.members, []).extend(position.following)
    classes = character_classes(frozenset(following), members)
    return [frozenset().union(*(following[each] for each in holders)) for _, holders in classes]


# A counted loop has many positions, but they take the same few sets.
@lru_cache(maxsize=4096)
def character_classes(sets: frozenset[CharSet], members: CharSet) -> list[tuple[CharSet, tuple[CharSet, ...]]]:
    """`members`, split until no set holds only a part of a class, each with the sets that hold it."""
    classes: list[tuple[CharSet, tuple[CharSet, ...]]] = [(members, ())]
    for taken in filter(members.overlaps, sets):
        halves = (
            ((chars & taken, (*holders, taken)), (chars - taken, holders))
            if chars.overlaps(taken)
            else ((chars, holders),)
            for chars, holders in classes
        )
        classes = [half for pair in halves for half in pair if half[0]]
    return classes
