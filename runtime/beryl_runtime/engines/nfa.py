"""Thompson's NFA for a regex, as the transpiler writes one: no flags but `(?s)` and `(?a)`, and no backreferences.

A node's successors stand in the order in which backtracking would try them, which gives leftmost-first matches.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any, NamedTuple

_REGEX_TOKEN = re.compile(
    r"(?s)\(\?P=\w+\)|\((?:\?(?:P<\w+>|<?[=!]|i?:|>|\(\w+\)))?|([*+?]|\{[\d,]+\})([?+]?)"
    r"|\[(?:\\.|[^\]])*\]|\\(?:[pP]\{[^}]*\}|x..|u.{4}|U.{8}|.)|."
)
_SPELT_OUT = {
    r"\A": "(?<!.)",
    r"\Z": "(?!.)",
    r"\b": r"(?<=\w)(?!\w)|(?<!\w)(?=\w)",
    r"\B": r"(?<=\w)(?=\w)|(?<!\w)(?!\w)",
}

# The atoms, such as `a` and `[0-9]`, that a character matches. Beyond the subject's ends there is only "".
CharClass = frozenset[str]


class Bracketed(NamedTuple):
    opening: str
    options: list[list[Any]]


class Quantified(NamedTuple):
    body: Any
    least: int
    most: int | None
    mode: str


def parsed_regex(source: str) -> Bracketed:
    """It also reads backreferences and conditions, which the compiled core can run."""
    groups = [Bracketed("(?:", [[]])]
    for token in _REGEX_TOKEN.finditer(re.sub(r"^\(\?[as]+\)", "", source)):
        text, items = token[0], groups[-1].options[-1]
        if token[1]:
            counts = {"*": "0,", "+": "1,", "?": "0,1"}.get(token[1], token[1][1:-1]).split(",")
            items[-1] = Quantified(items[-1], int(counts[0]), int(counts[-1]) if counts[-1] else None, token[2])
        elif text[0] == "(" and not text.startswith("(?P="):
            groups.append(Bracketed(text, [[]]))
            items.append(groups[-1])
        elif text == "|":
            groups[-1].options.append([])
        elif text == ")":
            groups.pop()
        else:
            items.append(parsed_regex(_SPELT_OUT[text]) if text in _SPELT_OUT else text)
    return groups[0]


class Neighbour(NamedTuple):
    """A lookaround of one character."""

    atom: str
    behind: bool
    negated: bool


class Lookaround(NamedTuple):
    """Whether a path leads from `start` to `goal`; backwards if `behind`."""

    start: int
    goal: int
    behind: bool
    negated: bool
    has_tags: bool = False


class Tag(NamedTuple):
    """Where a group opens or closes. `\\K` opens the group "", which is the whole match."""

    name: str
    closes: bool


class Nfa:
    """Nodes are numbers. One labelled with an atom takes a character; the others take none.

    The pattern at index `i` of `sources` accepts at node `i`.
    """

    def __init__(self, *sources: str) -> None:
        self.labels: list[str | Neighbour | Lookaround | Tag | None] = []
        self.following: list[tuple[int, ...]] = []
        # The atoms that a test can ask of the character that has just been passed.
        self.context: set[str] = set()
        self._guarded: set[int] = set()
        accepts = [self._node(None) for _ in sources]
        self.entry = self._node(None, *map(self._built, map(parsed_regex, sources), accepts))
        # A search runs `(entry, late, again)`: `late` stands between the first start's threads and later ones.
        self.late, self.restart = self._node("", len(self.labels)), len(self.labels)
        self.again = self._node(None, self._node(".", self.entry, self.restart))

    def _node(self, label: Any, *following: int) -> int:
        self.labels.append(label)
        self.following.append(following)
        return len(self.labels) - 1

    def _built(self, item: Any, then: int) -> int:
        if isinstance(item, str):
            return self._node(Tag("", False) if item == r"\K" else item, then)
        if isinstance(item, Quantified):
            if item.mode == "+" and not isinstance(item.body, str):
                return self._built(Bracketed("(?>", [[item._replace(mode="")]]), then)
            return self._loop(item, then)
        if item.opening[-1] in "=!":
            return self._node(self._lookaround(item), then)
        name, first = item.opening[4:-1], len(self.labels)
        end = then if item.opening == "(?:" else self._node(Tag(name, True) if name else None, then)
        entries = []
        for option in item.options:
            entry = end
            for part in reversed(option):
                entry = self._built(part, entry)
            entries.append(entry)
        entry = entries[0] if len(entries) == 1 else self._node(None, *entries)
        if item.opening == "(?>":
            self._commit(entry, end)
            self.context.update(label for label in self.labels[first:] if isinstance(label, str))
        return self._node(Tag(name, False), entry) if name else entry

    def _loop(self, loop: Quantified, then: int) -> int:
        stop, entry, least, step = then, then, loop.least, -1 if loop.mode == "?" else 1
        if loop.mode == "+":
            self.context.add(loop.body)
            stop = self._node(Neighbour(loop.body, False, True), then)
        if loop.most is None:
            choice = self._node(None)
            body = self._ending_if_empty(self._built(loop.body, choice), choice, then)
            self.following[choice] = (body, stop)[::step]
            entry, least = body if least else choice, least - 1
        for _ in range((loop.most or 0) - loop.least):
            entry = self._node(None, *(self._built(loop.body, entry), stop)[::step])
        for _ in range(least):
            entry = self._built(loop.body, entry)
        return entry

    def _ending_if_empty(self, body: int, choice: int, then: int) -> int:
        """An empty repetition ends the loop, so the nodes before the body's first character get copies that do."""
        before = self._reached(body, choice, past_atoms=False)
        if body != choice and not any(choice in self.following[node] for node in before):
            return body
        copies = {node: self._node(self.labels[node]) for node in before} | {choice: then}
        for node in before:
            self.following[copies[node]] = tuple(copies.get(each, each) for each in self.following[node])
        self._guarded.update([copies[node] for node in before if node in self._guarded])
        return copies[body]

    def _reached(self, start: int, end: int, *, past_atoms: bool) -> list[int]:
        seen, pending, reached = {end}, [start], []
        while pending:
            if (node := pending.pop()) not in seen and (past_atoms or not isinstance(self.labels[node], str)):
                seen.add(node)
                reached.append(node)
                pending += self.following[node]
        return reached

    def _commit(self, entry: int, end: int) -> None:
        """Make a group atomic: a choice takes a later way only where no earlier one gets to the group's end."""
        for choice in self._reached(entry, end, past_atoms=True):
            if len(self.following[choice]) > 1 and choice not in self._guarded:
                *earlier, rest = self.following[choice]
                for way in reversed(earlier):
                    guard = self._node(Lookaround(self._node(None, way), end, False, True), rest)
                    self._guarded.add(rest := self._node(None, way, guard))
                self.following[choice] = (rest,)

    def _lookaround(self, item: Bracketed) -> Neighbour | Lookaround:
        behind, negated, first = "<" in item.opening, "!" in item.opening, len(self.labels)
        match item.options:
            case [[str(atom)]]:
                self.context.add(atom)
                return Neighbour(atom, behind, negated)
        end = self._node(None)
        start = self._node(None, self._built(item._replace(opening="(?:"), end))
        self.context.update(label for label in self.labels[first:] if isinstance(label, str))
        has_tags = not negated and any(isinstance(label, Tag) for label in self.labels[first:])
        return Lookaround(*((end, start) if behind else (start, end)), behind, negated, has_tags)

    @cached_property
    def preceding(self) -> list[list[int]]:
        preceding: list[list[int]] = [[] for _ in self.labels]
        for node, following in enumerate(self.following):
            for each in following:
                preceding[each].append(node)
        return preceding

    def moves(
        self,
        threads: Iterable[int],
        goals: Collection[int],
        backwards: bool,
        sides: tuple[CharClass, CharClass],
        failing: Collection[int] = (),
    ) -> tuple[list[int], list[int]]:
        """The nodes after these that take the next character, and the goals, as backtracking would come to them.

        `sides` are the characters before and after the cursor. The second result lists the lookarounds on the way that
        those two do not decide; each is taken to pass, unless it is among the `failing`.
        """
        edges, taken = (self.preceding, sides[0]) if backwards else (self.following, sides[1])
        moves, undecided, seen = [], [], set(failing)
        pending = [node for thread in threads for node in edges[thread]][::-1]
        while pending:
            if (node := pending.pop()) in seen:
                continue
            seen.add(node)
            label = self.labels[node]
            if node in goals or isinstance(label, str):
                if node in goals or label in taken:
                    moves.append(node)
                continue
            if isinstance(label, Neighbour) and (label.atom in sides[not label.behind]) == label.negated:
                continue
            # Whether an atomic group has a solution does not depend on its own guards.
            if isinstance(label, Lookaround) and label.goal not in goals:
                if (matches := self._matches(label, sides)) is None:
                    undecided.append(node)
                elif matches == label.negated:
                    continue
            pending += reversed(edges[node])
        return moves, undecided

    def _matches(self, look: Lookaround, sides: tuple[CharClass, CharClass]) -> bool | None:
        """`None` unless the characters beside the cursor settle it."""
        moves, undecided = self.moves([look.start], [look.goal], look.behind, sides)
        edges = self.preceding if look.behind else self.following
        if not undecided and any(look.goal == node or look.goal in edges[node] for node in moves):
            return True
        return None if moves else False
