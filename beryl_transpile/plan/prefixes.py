"""What text a plan needs before it runs any script or reads any variable. Passing over other text changes nothing."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.facts import facts, has_solid_members, is_constant, window_amounts
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import bare, depth, first_characters, items_of, kinds_in, width
from beryl_transpile.rx.words import word_edge

_DEEPEST_PREFIX = 20
_MOST_CALLS_FOLLOWED = 3


class Prefix(NamedTuple):
    """`pattern` matches wherever a solution starts. If `is_whole`, it can end wherever the solution does."""

    pattern: rx.Node = rx.EMPTY
    is_whole: bool = False


_NOTHING_AT_ALL = Prefix(rx.EMPTY, True)


class Prefixes:
    def __init__(self, definitions: Mapping[model.Name, plan.Node]) -> None:
        self.definitions = definitions
        self.of_calls: dict[tuple[model.Name, bool], Prefix] = {}
        self.calls_open = 0

    def of(self, node: plan.Node, *, pinned: bool) -> Prefix:
        """With `pinned`, the pattern matches at the cursor rather than at the start."""
        prefix = self._of(node, pinned)
        if depth(prefix.pattern) <= _DEEPEST_PREFIX:
            return prefix
        return Prefix(rx.chars(first_characters(prefix.pattern))) if width(prefix.pattern).least else Prefix()

    def _of(self, node: plan.Node, pinned: bool) -> Prefix:
        match node:
            case plan.Leaf():
                return _relaxed(node.pattern)
            case plan.InContext() if all(facts(neighbour.sought).pure for neighbour in node.neighbours):
                return self._in_context(node, pinned)
            case plan.Instruction():
                pattern, is_whole = self.of(node.body, pinned=pinned)
                return Prefix(pattern, is_whole and not (node.source and node.source.script))
            case plan.Chain():
                return self._chain(node, pinned)
            case plan.Or() | plan.Either():
                return _any_of([self.of(member, pinned=pinned) for member in node.members])
            case plan.Nothing() | plan.Not() if facts(node).pure:
                return _NOTHING_AT_ALL
            case plan.Atomic() | plan.OncePerStart() | plan.TestsFirst() | plan.Consuming():
                return self.of(node.body, pinned=pinned)
            case plan.Search() if not pinned:
                return self.of(node.body, pinned=False)
            case plan.Window() if is_constant(*window_amounts(node.window)) and not (
                pinned and node.window.releases_pin
            ):
                return self.of(node.body, pinned=pinned)
            case plan.Repeat(counts=model.Between(int(least), int() | None as most)):
                body = self.of(node.body, pinned=True)
                if body.is_whole and width(body.pattern).least:
                    return Prefix(rx.loop(body.pattern, least, most), True)
                return Prefix(body.pattern if least else rx.EMPTY)
            case plan.RepeatSet() if facts(node).pure and facts(node).consumes:
                return Prefix(self.of(node.body, pinned=True).pattern)
            case plan.Scattered() if facts(node).pure and facts(node).consumes and not pinned:
                return Prefix(self.of(node.body, pinned=False).pattern)
            case plan.Unordered() if has_solid_members(node) and (node.tight or not pinned):
                return Prefix(_any_of([self.of(member, pinned=False) for member in node.members]).pattern)
            case plan.Conditional(searching=False) if all(facts(test).pure for test, _ in node.branches if test):
                return _any_of([self.of(body, pinned=True) for _, body in node.branches])
            case plan.Call():
                return self._call(node.name, pinned)
        return Prefix()

    def _in_context(self, node: plan.InContext, pinned: bool) -> Prefix:
        pattern, is_whole = self.of(node.body, pinned=pinned)
        if not (node.words and facts(node).starts and facts(node).gapless):
            return Prefix(pattern, is_whole)
        start, end = (word_edge(pattern, at_start=each, running=True) for each in (True, False))
        return Prefix(rx.seq(start, pattern, end if is_whole else rx.EMPTY), is_whole)

    def _chain(self, node: plan.Chain, pinned: bool) -> Prefix:
        if not pinned and not facts(node.members[0]).starts:
            return Prefix()
        patterns = []
        for index, member in enumerate(node.members):
            pattern, is_whole = self.of(member, pinned=pinned or index > 0)
            patterns.append(pattern)
            if not is_whole:
                return Prefix(rx.seq(*patterns))
        return Prefix(rx.seq(*patterns), True)

    def _call(self, name: model.Name, pinned: bool) -> Prefix:
        if (name, pinned) not in self.of_calls and self.calls_open < _MOST_CALLS_FOLLOWED:
            self.calls_open += 1
            pattern = self.of(self.definitions[name], pinned=pinned).pattern
            self.calls_open -= 1
            self.of_calls[name, pinned] = Prefix(
                rx.chars(first_characters(pattern)) if width(pattern).least else rx.EMPTY
            )
        return self.of_calls.get((name, pinned), Prefix())


def _any_of(prefixes: list[Prefix]) -> Prefix:
    return Prefix(rx.alt(*(pattern for pattern, _ in prefixes)), all(is_whole for _, is_whole in prefixes))


def _relaxed(pattern: rx.Node) -> Prefix:
    """A regex, made to match whatever the window's end is, and cut before what no engine can run."""
    items = items_of(bare(pattern.body if isinstance(pattern, rx.Longest) else pattern))
    unrunnable = {rx.Backref, rx.IfSet, rx.Fuzzy, rx.Longest}
    cut = next((index for index, item in enumerate(items) if kinds_in(item) & unrunnable), len(items))
    return Prefix(rx.seq(*map(without_commitments, items[:cut])), cut == len(items))


def without_commitments(node: rx.Node) -> rx.Node:
    """Matches wherever the node does, whatever the window's end is."""
    if isinstance(node, rx.Look):
        return rx.EMPTY if node.windowed else node
    if not kinds_in(node) & {rx.Look, rx.Atomic}:
        return node
    parts = [without_commitments(child) for child in rx.children(node)]
    return parts[0] if isinstance(node, rx.Atomic) else rx.rebuilt(node, parts)
