"""The subset construction, with lookarounds.

A thread is an NFA node with a condition on the text to come, which is how a lookahead that has not been settled yet
travels with it. Each lookbehind has threads of its own, which start at every position.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from beryl_runtime.engines.nfa import CharClass, Lookaround, Neighbour, Nfa
from beryl_transpile.optimise.table.conditions import ALWAYS, NEVER, Claim, Condition, Conditions
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.nfa import character_classes

Threads = tuple[tuple[int, Condition], ...]
# What the lookbehinds know: the atoms that the last character matched, and the threads of each longer one.
Past = tuple[CharClass, tuple[Threads, ...]]
# The goal of a rule's own threads, which is any rule's accepting node.
_ANY_RULE = -1


def alphabet_of(atoms: Mapping[str, CharSet]) -> list[tuple[CharSet, CharClass]]:
    """The classes of characters that no atom tells apart, each with the atoms that match it."""
    names = {members: name for name, members in atoms.items()}
    classes = sorted(character_classes(frozenset(names), ANY_CHAR), key=lambda each: each[0].ranges)
    return [(members, CharClass(map(names.__getitem__, holders))) for members, holders in classes]


class Subsets:
    def __init__(self, nfa: Nfa, rules: int) -> None:
        self.nfa, self.rules, self.conditions = nfa, rules, Conditions()
        behind = [label for label in nfa.labels if isinstance(label, Neighbour | Lookaround) and label.behind]
        self.lookbehinds = list(dict.fromkeys(label for label in behind if isinstance(label, Lookaround)))
        self.neighbours = CharClass(label.atom for label in behind if isinstance(label, Neighbour))
        self._steps: dict[tuple[Past, CharClass], Step] = {}
        self.closures: dict[Past, dict[Claim, Threads]] = {}
        self.settled: dict[tuple[Past, CharClass], dict[Condition, Condition]] = {}
        self.beginning = self.step((CharClass(), ((),) * len(self.lookbehinds)), CharClass()).past

    def step(self, past: Past, taken: CharClass) -> Step:
        """The empty class stands for either end of the text."""
        return self._steps.get((past, taken)) or self._steps.setdefault((past, taken), Step(self, past, taken))


class Step:
    """The place just after one character, of the class `taken`."""

    def __init__(self, subsets: Subsets, before: Past, taken: CharClass) -> None:
        self.subsets, self.nfa, self.conditions, self.taken = subsets, subsets.nfa, subsets.conditions, taken
        self._earlier = dict(zip(subsets.lookbehinds, before[1], strict=True))
        self._closures: dict[Claim, Threads] = {}
        self._settled: dict[Condition, Condition] = {}
        self._lookbehinds: dict[Lookaround, Threads] = {}
        self.past: Past = taken & subsets.neighbours, tuple(map(self._behind, subsets.lookbehinds))
        # What lies ahead does not depend on how this past came about.
        self._closures = subsets.closures.setdefault(self.past, self._closures)
        self._settled = subsets.settled.setdefault((self.past, taken), self._settled)

    def started(self) -> Threads:
        """The threads of a token that starts here."""
        return self.closure(self.nfa.entry)

    def advanced(self, threads: Threads, goal: int = _ANY_RULE) -> Threads:
        return self._joined(
            self._under(self.settled(condition), self.closure(self.nfa.following[node][0], goal))
            for node, condition in threads
            if self.nfa.labels[node] in self.taken
        )

    def settled(self, condition: Condition) -> Condition:
        """What is left of a condition from before the character."""
        return self.conditions.substituted(condition, self._claim_left, self._settled)

    def _claim_left(self, claim: Claim) -> Condition:
        node, goal = claim
        if goal == _ANY_RULE:  # just "the next character is this one"
            return ALWAYS if self._atom(node) in self.taken else NEVER
        return self._reaches(self.nfa.following[node][0], goal) if self._atom(node) in self.taken else NEVER

    def _atom(self, node: int) -> object:
        label = self.nfa.labels[node]
        return label.atom if isinstance(label, Neighbour) else label

    def closure(self, node: int, goal: int = _ANY_RULE) -> Threads:
        """The atoms and goals that the node leads to without taking a character."""
        if node == goal or node < self.subsets.rules or isinstance(self.nfa.labels[node], str):
            return ((node, ALWAYS),)
        if (node, goal) not in self._closures:
            ways = self._joined(self.closure(each, goal) for each in self.nfa.following[node])
            self._closures[node, goal] = self._under(self._test(node, goal), ways)
        return self._closures[node, goal]

    def _test(self, node: int, goal: int) -> Condition:
        match label := self.nfa.labels[node]:
            case Neighbour(behind=True):
                holds = ALWAYS if label.atom in self.taken else NEVER
            case Neighbour():
                holds = self.conditions.branch((node, _ANY_RULE))
            case Lookaround(behind=True):
                holds = dict(self._behind(label)).get(label.start, NEVER)
            # Whether an atomic group has a solution does not depend on its own guards.
            case Lookaround() if label.goal != goal:
                holds = self._reaches(label.start, label.goal)
            case _:
                return ALWAYS
        return self.conditions.choice(holds, NEVER, ALWAYS) if label.negated else holds

    def _reaches(self, start: int, goal: int) -> Condition:
        choice, either = self.conditions.choice, NEVER
        # Highest first: each claim then goes on top of the diagram, and is not carried down through all the others.
        for node, condition in reversed(self.closure(start, goal)):
            rest = ALWAYS if node == goal else self.conditions.branch((node, goal))
            either = choice(choice(condition, rest, NEVER), ALWAYS, either)
        return either

    def _behind(self, look: Lookaround) -> Threads:
        """It is read forwards here, so from its `goal` to its `start`."""
        if look not in self._lookbehinds:
            ways = self.advanced(self._earlier[look], look.start), self.closure(look.goal, look.start)
            self._lookbehinds[look] = self._joined(ways)
        return self._lookbehinds[look]

    def _under(self, condition: Condition, threads: Threads) -> Threads:
        if condition == ALWAYS:
            return threads
        return tuple((node, both) for node, own in threads if (both := self.conditions.choice(condition, own, NEVER)))

    def _joined(self, parts: Iterable[Threads]) -> Threads:
        joined: dict[int, Condition] = {}
        for threads in parts:
            for node, condition in threads:
                joined[node] = self.conditions.choice(joined[node], ALWAYS, condition) if node in joined else condition
        return tuple(sorted(joined.items()))
