"""Patterns that are too large for an engine to compile. Every estimate errs towards larger."""

from __future__ import annotations

import re
from itertools import accumulate
from math import prod

from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import ANY_CHAR, CharSet
from beryl_transpile.rx.flavors.catalog import JS, PCRE2, POSTGRES, RE2, REGEX, RUST, Flavor
from beryl_transpile.rx.guards import NoRegex
from beryl_transpile.rx.measures import all_characters, characters_of, items_of, unrolled
from beryl_transpile.rx.print.characters import class_text

_MOST_PCRE2_BYTES = 65_000
_MOST_PCRE2_LOOKBEHINDS = 2_000
_MOST_RE2_INSTRUCTIONS = 500_000
_LARGEST_RE2_COUNT = 1_000
_MOST_RUST_STATES = 200_000
_LARGEST_POSTGRES_COUNT = 255
_MOST_POSTGRES_STATES = 10_000
_MOST_POSTGRES_PATHS = 200
_MOST_UNROLLED_BY_REGEX = 1_000_000
_LONGEST_JS_TEXT = 32_767


def require_fit(pattern: rx.Node, flavor: Flavor) -> None:
    """Raises `NoRegex`."""
    if flavor is PCRE2:
        behind = (node for node in rx.walk(pattern) if isinstance(node, rx.Look) and node.behind)
        branches = sum(len(rx.children(part)) for node in behind for part in rx.walk(node) if _has_branches(part))
        fits = _pcre2_bytes(pattern) <= _MOST_PCRE2_BYTES and branches <= _MOST_PCRE2_LOOKBEHINDS
    elif flavor is RE2:
        fits = _instructions(pattern, 1, flavor) <= _MOST_RE2_INSTRUCTIONS
    elif flavor is RUST:
        fits = _instructions(pattern, 1, flavor) <= _MOST_RUST_STATES
    elif flavor is POSTGRES:
        fits = _postgres_states(pattern) <= _MOST_POSTGRES_STATES and _most_empty_paths(pattern) <= _MOST_POSTGRES_PATHS
    elif flavor is JS:
        fits = all(len(node.text) <= _LONGEST_JS_TEXT // 2 for node in rx.walk(pattern) if isinstance(node, rx.Text))
    else:
        fits = flavor is not REGEX or unrolled(pattern) <= _MOST_UNROLLED_BY_REGEX
    if not fits:
        raise NoRegex(f"a pattern larger than {flavor.title} compiles")


def require_shallow(text: str, flavor: Flavor) -> None:
    """Raises `NoRegex`."""
    depth = 0
    for token in re.findall(r"\\.|\[(?:\\.|[^]\\])*\]|[()]", text):
        depth += (token == "(") - (token == ")")
        if depth > flavor.deepest:
            raise NoRegex(f"more than the {flavor.deepest} levels of parentheses that {flavor.title} compiles")


def _has_branches(node: rx.Node) -> bool:
    return isinstance(node, rx.Look | rx.Alt | rx.Group | rx.Atomic | rx.Loop)


def _pcre2_bytes(node: rx.Node) -> int:
    """In the usual build, whose links are of two bytes. A repeated group is copied for each count."""
    inner = sum(map(_pcre2_bytes, rx.children(node)))
    match node:
        case rx.Text() if node.caseless:
            return sum(_caseless_bytes(characters_of(node, char)) for char in node.text)
        case rx.Text():
            return len(node.text) + len(node.text.encode(errors="replace"))
        case rx.Chars():
            return _class_bytes(node.set)
        case rx.Boundary():
            return 4 * _class_bytes(node.word) + 48
        case rx.Loop() if rx.single_char(node.body) is not None:
            return 2 * inner + 6 if isinstance(node.body, rx.Text) else inner + 8
        case rx.Loop():
            return (inner + 6) * (node.least or 1) + (inner + 13) * ((node.most or node.least) - node.least) + 1
        case rx.Alt():
            return inner + 3 * len(node.options) + 3
        case rx.Seq() | rx.Mark():
            return inner
    return inner + 12


def _caseless_bytes(cases: CharSet) -> int:
    return 3 if next(iter(cases)).isascii() else _class_bytes(cases)


def _class_bytes(members: CharSet) -> int:
    if members == ANY_CHAR:
        return 1
    entries = re.findall(r"\\[NpP]|[^\0-\x7f]", class_text(members, "pcre2"))
    return 38 + 5 * len(entries) if entries else 33


def _instructions(node: rx.Node, copies: int, flavor: Flavor) -> int:
    """RE2 and Rust write out every count, and every class as the bytes of its UTF-8."""
    if isinstance(node, rx.Loop):
        copies *= node.most or node.least or 1
        if copies > _LARGEST_RE2_COUNT and flavor is RE2:
            raise RE2.lacks(f"more than {_LARGEST_RE2_COUNT:,} counted repetitions")
    if isinstance(node, rx.Text):
        return copies * len(node.text.encode(errors="replace")) * (4 if node.caseless else 1)
    if isinstance(node, rx.Chars):
        return copies * sum(2 if high < 0x80 else 12 for _, high in all_characters(node).ranges)
    return 2 * copies + sum(_instructions(child, copies, flavor) + copies for child in rx.children(node))


def _postgres_states(node: rx.Node) -> int:
    inner = sum(map(_postgres_states, rx.children(node)))
    if isinstance(node, rx.Loop):
        if (copies := node.most or node.least or 1) > _LARGEST_POSTGRES_COUNT:
            raise POSTGRES.lacks(f"a count above {_LARGEST_POSTGRES_COUNT}")
        inner *= copies
    if isinstance(node, rx.Chars):
        return 1 + len(node.set.ranges) // 4  # It knows no properties, so a large class is long to write.
    return inner + (len(node.text) if isinstance(node, rx.Text) else 1)


@kept_on_node
def _empty_paths(node: rx.Node) -> int:
    """The ways through it that pass only tests. PostgreSQL writes out each one."""
    match node:
        case rx.Text() | rx.Chars():
            return 0
        case rx.Look() | rx.Boundary():
            return 1 + isinstance(node, rx.Boundary)
        case rx.Alt():
            return sum(map(_empty_paths, node.options))
        case rx.Loop():
            return int(_empty_paths(node.body) ** min(node.most or node.least + 1, 16)) + (not node.least)
    return prod(map(_empty_paths, rx.children(node)))


def _most_empty_paths(node: rx.Node) -> int:
    """Between two characters, anywhere in it."""
    runs = accumulate(map(_empty_paths, items_of(node)), lambda paths, more: (paths or 1) * more)
    return max([1, *runs, *map(_most_empty_paths, rx.children(node))])
