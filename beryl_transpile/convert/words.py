"""A part that matches only a few texts, as the list of them: `colou?r|[Hh]ue` is `ES : (colour color Hue hue)`."""

from __future__ import annotations

from collections.abc import Container
from itertools import product

from beryl_transpile.convert.outline import Instruction
from beryl_transpile.convert.spelling import IGNORE_CASE, any_of, is_writable, symbol
from beryl_transpile.rx import nodes as rx

# A product of choices soon has more words than anyone reads, and a class of three may be a range.
_MOST_COMBINATIONS = 8
_LARGEST_LISTED_CLASS = 2


def word_list(node: rx.Node, observed: Container[str]) -> Instruction | None:
    """`observed` holds the groups whose text is used, which a list cannot set."""
    texts = _texts(node, observed)
    if not texts or "" in texts or not all(map(is_writable, texts)):
        return None
    leaves = [part for part in rx.walk(node) if isinstance(part, rx.Text | rx.Chars)]
    caseless = any(isinstance(leaf, rx.Text) and leaf.caseless for leaf in leaves)
    if caseless and not all(map(_ignores_case, leaves)):
        return None
    return any_of(map(symbol, dict.fromkeys(texts)), *[IGNORE_CASE] * caseless)


def _ignores_case(leaf: rx.Text | rx.Chars) -> bool:
    return (
        leaf == rx.text(leaf.text, caseless=True) if isinstance(leaf, rx.Text) else rx.in_any_case(leaf.set) == leaf.set
    )


def _texts(node: rx.Node, observed: Container[str]) -> list[str] | None:
    """What the node matches, in the order in which it tries them."""
    match node:
        case rx.Text():
            return [node.text]
        case rx.Chars() if len(node.set) <= _LARGEST_LISTED_CLASS:
            return list(node.set)
        case rx.Group() if node.name not in observed:
            return _texts(node.body, observed)
        case rx.Loop(body, 0, 1) if (texts := _texts(body, observed)) and "" not in texts:
            return ["", *texts] if node.lazy else [*texts, ""]
        case rx.Seq() | rx.Alt():
            found = [] if isinstance(node, rx.Alt) else [""]
            for child in rx.children(node):
                if (texts := _texts(child, observed)) is None:
                    return None
                if isinstance(node, rx.Alt):
                    found += texts
                elif len(found := list(map("".join, product(found, texts)))) > _MOST_COMBINATIONS:
                    return None
            return found
    return None
