"""When the first match of a pattern is also its longest, as LEXER requires."""

from __future__ import annotations

from beryl_transpile.dialects.emptiness import Emptiness
from beryl_transpile.ir import rx
from beryl_transpile.ir.charset import NO_CHAR, CharSet


def longest_first(node: rx.Node) -> rx.Node | None:
    """The pattern in a form whose first solution is the longest, if we can find one."""
    words = [option for option in rx.children(node) if isinstance(option, rx.Text | rx.Chars)]
    if isinstance(node, rx.Alt) and len(words) == len(node.options):
        return rx.Alt(tuple(sorted(words, key=lambda word: -len(word.text) if isinstance(word, rx.Text) else -1)))
    return node if _opening(node, NO_CHAR, Emptiness(node)) is not None else None


def _opening(node: rx.Node, following: CharSet, emptiness: Emptiness) -> CharSet | None:
    """What can come first in the node and what follows it; `None` unless that character settles every choice."""
    match node:
        case rx.Text():
            return rx.single_char(rx.text(node.text[0], node.caseless))
        case rx.Chars():
            return node.set
        case rx.Seq():
            opening: CharSet | None = following
            for item in reversed(node.items):
                opening = None if opening is None else _opening(item, opening, emptiness)
            return opening
        case rx.Alt() if emptiness.comes_last(node):
            return _disjoint_union([_opening(option, following, emptiness) for option in node.options])
        case rx.Loop() if not emptiness.is_possible(node.body):
            either = _disjoint_union([first := _first_characters(node.body, emptiness), following])
            if (
                either is not None
                and _opening(node.body, following if node.most == 1 else either, emptiness) is not None
            ):
                return first if node.least else either
    return None


def _first_characters(node: rx.Node, emptiness: Emptiness) -> CharSet:
    if isinstance(node, rx.Text | rx.Chars):
        return _opening(node, NO_CHAR, emptiness) or NO_CHAR
    parts = []
    for child in rx.children(node):
        parts.append(_first_characters(child, emptiness))
        if isinstance(node, rx.Seq) and not emptiness.is_possible(child):
            break
    return CharSet.union(parts)


def _disjoint_union(sets: list[CharSet | None]) -> CharSet | None:
    known = [members for members in sets if members is not None]
    union = CharSet.union(known)
    return union if len(known) == len(sets) and len(union) == sum(map(len, known)) else None
