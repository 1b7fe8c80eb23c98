"""Answers for `--check`, which asks of every rule and must stay quick: small searches, and tests of single texts."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from beryl_runtime.engines.automaton import Automaton
from beryl_runtime.text.folding import simple_fold
from beryl_transpile.caching import kept_on_node
from beryl_transpile.optimise.engines import automaton_obstacle
from beryl_transpile.optimise.table.shortest import shortest_text
from beryl_transpile.plan.literals import required_literals
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.nfa import TooLarge, nfa_size
from beryl_transpile.rx.print.text import regex_text

Answer = TypeVar("Answer")

# Nearly every question is answered within a few hundred states. After a few that are not, the rest get only those.
_STATES, _STATES_LATER, _MOST_OVERRUNS = 2_000, 200, 5
_LARGE_CHOICE = 50


class Searches:
    """Each method raises `TooLarge`."""

    def __init__(self) -> None:
        self._overruns = 0

    def run(self, search: Callable[[int], Answer]) -> Answer:
        """The search is told how many states it may visit."""
        try:
            return search(_STATES if self._overruns < _MOST_OVERRUNS else _STATES_LATER)
        except TooLarge:
            self._overruns += 1
            raise

    def some_text(self, pattern: rx.Node) -> str | None:
        """One that it matches whole. Building the NFA takes most of the time, so a part of it is tried first."""
        if automaton_obstacle(pattern):
            raise TooLarge
        small = _narrowed(pattern)
        text = self.run(lambda states: shortest_text(small, most_states=states))
        if text is None and small is not pattern:
            return self.run(lambda states: shortest_text(pattern, most_states=states))
        return text


@kept_on_node
def _narrowed(node: rx.Node) -> rx.Node:
    """With only the smallest option of each large choice. It matches nothing that the node does not."""
    if isinstance(node, rx.Alt) and nfa_size(node) > _LARGE_CHOICE:
        return _narrowed(min(node.options, key=nfa_size))
    return rx.rebuilt(node, map(_narrowed, rx.children(node))) if isinstance(node, rx.Seq | rx.Loop) else node


def matches(pattern: rx.Node, text: str) -> bool:
    """At the start of the text. Most rules need a literal that it lacks, and then no automaton is built."""
    folded = _folded(text)
    for choice in _literals(pattern):
        if not any(map(folded.__contains__, choice)):
            return False
    automaton = _automaton(pattern)
    return automaton.match_at(automaton.subject(text), 0) is not None


@kept_on_node
def _literals(pattern: rx.Node) -> list[list[str]]:
    choices = ([_folded(literal.text) for literal in choice] for choice in required_literals(pattern))
    return sorted(choices, key=lambda choice: -min(map(len, choice)))


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else "".join(simple_fold(char).lower() for char in text)


@kept_on_node
def _automaton(pattern: rx.Node) -> Automaton:
    return Automaton(regex_text(pattern, "automaton"))
