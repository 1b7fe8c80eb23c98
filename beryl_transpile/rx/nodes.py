"""The regex-level IR: patterns that start at the cursor and backtrack as in Perl.

Build nodes with the lower-case constructors, which simplify. No node depends on a flag: `.`, `$` and the like are
spelt out as sets and lookarounds, and an emitter recognises the shapes that its flavour has a short form for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter, is_
from typing import Any, Literal, get_args

from beryl_runtime.text.folding import cased_characters, cases_of
from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx.charset import ANY_CHAR, CharSet


@dataclass(frozen=True, slots=True)
class Text:
    """Literal text, not empty; `caseless` is Unicode simple case folding. It has slots, as each listed word is one."""

    text: str
    caseless: bool = False


@dataclass(frozen=True)
class Chars:
    """One character of a set."""

    set: CharSet


@dataclass(frozen=True)
class Seq:
    items: tuple[Node, ...]


@dataclass(frozen=True)
class Alt:
    """The options in order of preference."""

    options: tuple[Node, ...]

    @kept_on_node
    def __hash__(self) -> int:
        return hash(self.options)


@dataclass(frozen=True)
class Loop:
    """A quantifier. Once `least` is reached, an empty repetition counts and ends an unbounded loop, as in PCRE."""

    body: Node
    least: int
    most: int | None
    lazy: bool = False


@dataclass(frozen=True)
class Atomic:
    """Only the body's first solution."""

    body: Node


@dataclass(frozen=True)
class Longest:
    """The body's solutions, one for each length, longest first."""

    body: Node


@dataclass(frozen=True)
class Look:
    """An atomic lookaround. It sees the whole subject unless it is `windowed`, which only a lookahead can be."""

    body: Node
    behind: bool = False
    negated: bool = False
    windowed: bool = False


@dataclass(frozen=True)
class Edge:
    """The very start or the very end of the subject."""

    side: Literal["start", "end"]


@dataclass(frozen=True)
class Boundary:
    """A place with a character of `word` on exactly one side."""

    word: CharSet
    negated: bool = False


@dataclass(frozen=True)
class Group:
    """A capture. A name of digits is a regex's numbered group; any other is a variable, so a named group is both."""

    body: Node
    name: str


@dataclass(frozen=True)
class Backref:
    """The text of the numbered group `name`; fails where that is not set."""

    name: str
    caseless: bool = False


@dataclass(frozen=True)
class IfSet:
    """`yes` where the numbered group `name` is set, otherwise `no`."""

    name: str
    yes: Node
    no: Node


@dataclass(frozen=True)
class Fuzzy:
    """Non-empty text within `edits` of the word: fewest edits first, then longest."""

    word: str
    edits: int
    transpose: bool = False
    caseless: bool = False


@dataclass(frozen=True)
class Gap:
    """Characters passed over on the way to a match. They are not consumed, so `{ }` and ER do not count them."""

    body: Node


@dataclass(frozen=True)
class Distance:
    """Tests how far the cursor is from where the search began."""

    least: int
    most: int | None


@dataclass(frozen=True)
class Keep:
    r"""`\K`: the match starts here."""


@dataclass(frozen=True)
class Mark:
    """Notes the span of the body, from which `results` is rebuilt."""

    body: Node
    part: object


Wrapper = Loop | Atomic | Longest | Look | Group | Gap | Mark
Node = Text | Chars | Seq | Alt | Edge | Boundary | Backref | IfSet | Fuzzy | Distance | Keep | Wrapper

EMPTY = Seq(())
FAIL = Alt(())
ANY = Chars(ANY_CHAR)
START = Edge("start")
END = Edge("end")


def text(value: str, caseless: bool = False) -> Node:
    return Text(value, caseless and any(len(cases_of(char)) > 1 for char in value)) if value else EMPTY


def chars(members: CharSet) -> Node:
    if not members:
        return FAIL
    low, high = members.ranges[0][0], members.ranges[-1][1]
    return Text(chr(low)) if low == high else Chars(members)


def seq(*items: Node) -> Node:
    """Neighbouring texts become one."""
    joined: list[Node] = []
    texts: list[Text] = []
    for item in [inner for each in items for inner in (each.items if isinstance(each, Seq) else (each,))]:
        if texts and not (isinstance(item, Text) and item.caseless == texts[0].caseless):
            joined.append(_as_one(texts))
            texts = []
        if isinstance(item, Text):
            texts.append(item)
        elif isinstance(item, Alt) and not item.options:
            return FAIL
        else:
            joined.append(item)
    if texts:
        joined.append(_as_one(texts))
    return joined[0] if len(joined) == 1 else Seq(tuple(joined))


def _as_one(texts: list[Text]) -> Text:
    return texts[0] if len(texts) == 1 else Text("".join(each.text for each in texts), texts[0].caseless)


def alt(*options: Node) -> Node:
    """Neighbours that each match one character become one set."""
    flat = [inner for option in options for inner in (option.options if isinstance(option, Alt) else (option,))]
    joined: list[Node] = []
    for is_single, run in groupby(flat, lambda option: single_char(option) is not None):
        members = list(run)
        if is_single and len(members) > 1:
            joined.append(chars(CharSet.union(filter(None, map(single_char, members)))))
        else:
            joined += members
    return joined[0] if len(joined) == 1 else Alt(tuple(joined))


def loop(body: Node, least: int, most: int | None, lazy: bool = False) -> Node:
    if most == 0 or body == EMPTY:
        return EMPTY
    if body == FAIL:
        return FAIL if least else EMPTY
    return body if least == most == 1 else Loop(body, least, most, lazy and least != most)


def atomic(body: Node) -> Node:
    return body if _has_one_way(body) else Atomic(body)


def look(body: Node, *, behind: bool = False, negated: bool = False, windowed: bool = False) -> Node:
    if body in (EMPTY, FAIL):
        return EMPTY if (body == EMPTY) != negated else FAIL
    return Look(body, behind, negated, windowed)


def _has_one_way(node: Node) -> bool:
    match node:
        case Seq() | Group() | Gap() | Mark():
            return all(map(_has_one_way, children(node)))
        case Loop():
            return node.least == node.most and _has_one_way(node.body)
        case Alt():
            return not node.options
    return not isinstance(node, Longest | Fuzzy | IfSet)


def single_char(node: Node) -> CharSet | None:
    """The set, for a node that is no more than one character of it."""
    if isinstance(node, Text) and len(node.text) == 1:
        return CharSet.of(cases_of(node.text) if node.caseless else node.text)
    return node.set if isinstance(node, Chars) else None


def in_any_case(members: CharSet) -> CharSet:
    """The set closed under simple case folding."""
    few = len(members) < len(cased_characters())
    cased = members if few else (char for char in cased_characters() if char in members)
    return members | CharSet.of(other for char in cased for other in cases_of(char))


_CHILDREN: dict[type, Callable[[Any], tuple[Node, ...]]] = {
    Seq: attrgetter("items"),
    Alt: attrgetter("options"),
    IfSet: attrgetter("yes", "no"),
    **dict.fromkeys(get_args(Wrapper), lambda node: (node.body,)),
}


def children(node: Node) -> tuple[Node, ...]:
    return _CHILDREN[kind](node) if (kind := type(node)) in _CHILDREN else ()


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, parents first, left to right."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        if type(current) in _CHILDREN:
            pending += children(current)[::-1]


def rebuilt(node: Node, parts: Iterable[Node]) -> Node:
    """The same kind of node over other children, simplified. Over its own it is itself, and keeps its analyses."""
    parts, before = tuple(parts), children(node)
    if len(parts) == len(before) and all(map(is_, parts, before)):
        return node
    match node:
        case Seq():
            return seq(*parts)
        case Alt():
            return alt(*parts)
        case IfSet():
            return IfSet(node.name, *parts)
    if not isinstance(node, Wrapper):
        return node
    (body,) = parts
    match node:
        case Loop():
            return loop(body, node.least, node.most, node.lazy)
        case Atomic():
            return atomic(body)
        case Look():
            return look(body, behind=node.behind, negated=node.negated, windowed=node.windowed)
    return FAIL if body == FAIL else replace(node, body=body)


def rewrite(node: Node, rule: Callable[[Node], Node]) -> Node:
    """Apply a rule to every node, children first."""
    if type(node) not in _CHILDREN:
        return rule(node)
    parts = [rewrite(child, rule) for child in children(node)]
    whole = rebuilt(node, parts)
    # Where simplifying left just a child, that has had its turn.
    return whole if id(whole) in map(id, parts) else rule(whole)
