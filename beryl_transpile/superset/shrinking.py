"""A smaller regex that matches more, for one that an engine would not compile."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import all_characters, first_characters, width
from beryl_transpile.rx.references import group_names
from beryl_transpile.superset.near import BEYOND_ASCII


def shrunk(node: rx.Node, size: int, depth: int = 0) -> rx.Node:
    """Counts, texts, classes, choices and nesting all stay in proportion to `size`."""
    if depth > 8 * size:
        return _run_like(node, size)
    match node:
        case rx.Look():
            return node
        case rx.Chars() if len(node.set.ranges) > size and node.set.overlaps(BEYOND_ASCII):
            return rx.chars(node.set | BEYOND_ASCII)
        case rx.Text() if len(node.text) > size:
            return rx.seq(rx.text(node.text[:size], node.caseless), _run_like(node, size))
        case rx.Seq() if len(node.items) > 8 * size and not group_names(node):
            return rx.seq(
                shrunk(rx.seq(*node.items[:size]), size, depth + 1), _run_like(rx.seq(*node.items[size:]), size)
            )
        case rx.Alt() if len(node.options) > 8 * size and not group_names(node) and width(node).least:
            rest = rx.loop(rx.chars(all_characters(node)), 0, None)
            return shrunk(rx.seq(rx.chars(first_characters(node)), rest), size)
        case rx.Loop() if max(node.least, node.most or 0) > size:
            body = shrunk(node.body, size, depth + 1)
            return rx.loop(body, min(node.least, size), None, node.lazy) if width(body).least else _run_like(node, size)
    return rx.rebuilt(node, [shrunk(child, size, depth + 1) for child in rx.children(node)])


def _run_like(node: rx.Node, size: int) -> rx.Node:
    return rx.loop(shrunk(rx.chars(all_characters(node)), size), min(width(node).least, 1), None)
