"""When the first match of a pattern is also its longest, as LEXER requires."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import NO_CHAR, CharSet
from beryl_transpile.rx.measures import first_characters, width


def longest_first(node: rx.Node) -> rx.Node | None:
    """The pattern in a form whose first solution is the longest, if we can find one."""
    if isinstance(node, rx.Alt) and all(width(option).is_fixed for option in node.options):
        return rx.Alt(tuple(sorted(node.options, key=lambda option: -width(option).least)))
    return node if width(node).is_fixed or _is_predictable(node, NO_CHAR) else None


def _is_predictable(node: rx.Node, following: CharSet) -> bool:
    """The next character settles every choice but that of stopping, which is tried last."""
    match node:
        case rx.Seq():
            for item in reversed(node.items):
                if not _is_predictable(item, following):
                    return False
                following = _opening(item, following)
        case rx.Alt():
            return (
                all(width(option).least for option in node.options[:-1])
                and _are_disjoint([_opening(option, following) for option in node.options])
                and all(_is_predictable(option, following) for option in node.options)
            )
        case rx.Loop():
            first = first_characters(node.body)
            after_body = following if node.most == 1 else following | first
            return (
                width(node.body).least > 0 and not first.overlaps(following) and _is_predictable(node.body, after_body)
            )
    return True


def _opening(node: rx.Node, following: CharSet) -> CharSet:
    return first_characters(node) if width(node).least else first_characters(node) | following


def _are_disjoint(sets: list[CharSet]) -> bool:
    return len(CharSet.union(sets)) == sum(map(len, sets))
