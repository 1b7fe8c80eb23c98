"""What can be said of a regex without running it: its width, its characters, its size."""

from __future__ import annotations

import math
from collections.abc import Callable, Set
from functools import lru_cache
from typing import NamedTuple

from beryl_runtime.text.folding import cases_of
from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, NO_CHAR, CharSet

_LONG = 300
_WORD_LIST = {rx.Alt, rx.Seq, rx.Text, rx.Chars}
_COMMON_CHARACTERS = "etaoinsrhld0123456789.,:-/=_()\"'\n"


class Width(NamedTuple):
    """No match is shorter than `least` or longer than `most`, which can be infinite."""

    least: int
    most: float

    @property
    def is_fixed(self) -> bool:
        return self.least == self.most


@kept_on_node
def width(node: rx.Node) -> Width:
    match node:
        case rx.Text():
            return Width(len(node.text), len(node.text))
        case rx.Chars():
            return Width(1, 1)
        case rx.Backref():
            return Width(0, math.inf)
        case rx.Fuzzy():
            return Width(max(1, len(node.word) - node.edits), len(node.word) + node.edits)
        case rx.Loop():
            least, most = width(node.body)
            return Width(least * node.least, most and (math.inf if node.most is None else _times(most, node.most)))
        case rx.Alt() | rx.IfSet():
            widths = [width(option) for option in rx.children(node)] or [Width(0, 0)]
            return Width(min(least for least, _ in widths), max(most for _, most in widths))
        case rx.Look():
            return Width(0, 0)
    widths = [width(item) for item in rx.children(node)]
    return Width(sum(least for least, _ in widths), sum(most for _, most in widths))


def _times(most: float, count: int) -> float:
    return math.inf if most > 2**53 // count else most * count


@kept_on_node
def always_consumes(node: rx.Node) -> bool:
    """Every match consumes a character; gaps do not count. Errs towards False."""
    match node:
        case rx.Text() | rx.Chars() | rx.Fuzzy():
            return True
        case rx.Look() | rx.Gap():
            return False
        case rx.Loop():
            return node.least > 0 and always_consumes(node.body)
        case rx.Alt() | rx.IfSet():
            return all(map(always_consumes, rx.children(node)))
    return any(map(always_consumes, rx.children(node)))


@kept_on_node
def never_consumes(node: rx.Node) -> bool:
    if isinstance(node, rx.Text | rx.Chars | rx.Fuzzy | rx.Backref):
        return False
    return isinstance(node, rx.Look | rx.Gap) or all(map(never_consumes, rx.children(node)))


def characters_of(text: rx.Text, part: str) -> CharSet:
    return CharSet.of("".join(map(cases_of, part)) if text.caseless else part)


@kept_on_node
def first_characters(node: rx.Node) -> CharSet:
    """The first set: what a match that is not empty can start with. Errs towards more."""
    match node:
        case rx.Text():
            return characters_of(node, node.text[0])
        case rx.Seq():
            solid = next((index for index, item in enumerate(node.items) if width(item).least), len(node.items))
            return CharSet.union(map(first_characters, node.items[: solid + 1]))
        case rx.Chars() | rx.Backref() | rx.Fuzzy() | rx.Look():
            return all_characters(node)
    return CharSet.union(map(first_characters, rx.children(node)))


@kept_on_node
def last_characters(node: rx.Node) -> CharSet:
    """What a match that is not empty can end with. Errs towards more."""
    match node:
        case rx.Text():
            return characters_of(node, node.text[-1])
        case rx.Seq():
            solid = max((index for index, item in enumerate(node.items) if width(item).least), default=0)
            return CharSet.union(map(last_characters, node.items[solid:]))
        case rx.Chars() | rx.Backref() | rx.Fuzzy() | rx.Look():
            return all_characters(node)
    return CharSet.union(map(last_characters, rx.children(node)))


@kept_on_node
def all_characters(node: rx.Node) -> CharSet:
    """What a match can hold. Errs towards more."""
    match node:
        case rx.Text():
            return characters_of(node, node.text)
        case rx.Chars():
            return node.set
        case rx.Backref() | rx.Fuzzy():
            return ANY_CHAR
        case rx.Look():
            return NO_CHAR
        case rx.Alt() if kinds_in(node) <= _WORD_LIST:
            # A set for each word and each branch of a trie would take far longer.
            leaves = [part for part in rx.walk(node) if isinstance(part, rx.Text | rx.Chars)]
            letters = {(char, leaf.caseless) for leaf in leaves if isinstance(leaf, rx.Text) for char in leaf.text}
            classes = (leaf.set for leaf in leaves if isinstance(leaf, rx.Chars))
            return CharSet.union([*classes, *(all_characters(rx.Text(*letter)) for letter in letters)])
    return CharSet.union(map(all_characters, rx.children(node)))


@kept_on_node
def depth(node: rx.Node) -> int:
    return 1 + max(map(depth, rx.children(node)), default=0)


@kept_on_node
def written_size(node: rx.Node) -> int:
    """How many nodes it has, counting a shared one each time it stands."""
    return 1 + sum(map(written_size, rx.children(node)))


@kept_on_node
def unrolled(node: rx.Node) -> int:
    """How many nodes `regex` adds by writing out each quantifier's minimum."""
    inner = sum(map(unrolled, rx.children(node)))
    if isinstance(node, rx.Loop) and node.least > 1:
        return node.least * (inner + written_size(node.body))
    if isinstance(node, rx.Loop) and node.least == 1:
        # `X+` becomes `XX*`. One such copy is harmless, but nested ones double.
        return 2 * inner + (written_size(node.body) if inner else 1)
    return inner


@kept_on_node
def sees_ahead(node: rx.Node) -> bool:
    """Whether it tests text beyond the window's end, which a regex's `endpos` would hide."""
    if isinstance(node, rx.Boundary) or node == rx.END:
        return True
    if isinstance(node, rx.Look) and not node.behind and not node.windowed:
        return True
    return any(map(sees_ahead, rx.children(node)))


@kept_on_node
def kinds_in(node: rx.Node) -> frozenset[type]:
    return _shared(frozenset({type(node)}).union(*map(kinds_in, rx.children(node))))


@lru_cache(maxsize=1024)
def _shared(kinds: frozenset[type]) -> frozenset[type]:
    """A word list has a node for each word, and all can share a few sets."""
    return kinds


def rewrite_kinds(node: rx.Node, kinds: Set[type], rule: Callable[[rx.Node], rx.Node]) -> rx.Node:
    """`rx.rewrite` for a rule that changes only these kinds of node. It passes over the parts that have none."""
    if kinds_in(node).isdisjoint(kinds):
        return node
    parts = [rewrite_kinds(child, kinds, rule) for child in rx.children(node)]
    whole = rx.rebuilt(node, parts)
    return whole if id(whole) in map(id, parts) else rule(whole)


def items_of(node: rx.Node) -> tuple[rx.Node, ...]:
    return node.items if isinstance(node, rx.Seq) else (node,)


@kept_on_node
def bare(node: rx.Node) -> rx.Node:
    """The pattern without its captures, marks and the distinction of gaps."""
    if not kinds_in(node) & {rx.Group, rx.Mark, rx.Gap}:
        return node
    if isinstance(node, rx.Group | rx.Mark | rx.Gap):
        return bare(node.body)
    return rx.rebuilt(node, map(bare, rx.children(node)))


def is_long(node: rx.Node) -> bool:
    """Its width has no bound, or one that is as good as none."""
    return width(node).most > max(_LONG, 2 * width(node).least)


@kept_on_node
def has_long_part(node: rx.Node) -> bool:
    return is_long(node) or any(map(has_long_part, rx.children(node)))


@kept_on_node
def has_lazy_loop(node: rx.Node) -> bool:
    return (isinstance(node, rx.Loop) and node.lazy) or any(map(has_lazy_loop, rx.children(node)))


def is_run(node: rx.Node) -> bool:
    return isinstance(node, rx.Loop) and rx.single_char(node.body) is not None


def rarity(text: str) -> float:
    """A guess at how seldom prose, code and logs hold the text."""
    return sum(0.2 if char == " " else 1 if char.lower() in _COMMON_CHARACTERS else 2.5 for char in text)
