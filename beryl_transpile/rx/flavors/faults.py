"""Faults in the searches of real engines, and the patterns that would meet them."""

from __future__ import annotations

from collections.abc import Iterator

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.measures import all_characters, first_characters, is_run, items_of, width

_MOST_CASES = 4


def misleads_pcre2(pattern: rx.Node) -> bool:
    """PCRE2 10.42 misses `a` with `(?=a)b*a`: it takes the lookahead's `a` and the last one to be two characters."""
    literal = CharSet.union(all_characters(node) for node in _required(pattern))
    looks = (node for node in _openings(pattern) if isinstance(node, rx.Look))
    firsts = (first for look in looks for first in _openings(look.body) if not isinstance(first, rx.Look))
    return any(rx.in_any_case(first_characters(first)).overlaps(literal) for first in filter(_is_literal, firsts))


def misleads_auto_possession(pattern: rx.Node) -> bool:
    """PCRE2 misses `aa` with `a+(?:bc)?+a`: it makes `a+` possessive, as if the atomic group could not be empty."""
    atomics = [node.body for node in rx.walk(pattern) if isinstance(node, rx.Atomic)]
    loops = sum(is_run(node) and not width(node).is_fixed for node in rx.walk(pattern))
    gives_back = loops > sum(is_run(body) and not width(body).is_fixed for body in atomics)
    return gives_back and any(not width(body).least and not is_run(body) for body in atomics)


def _is_literal(node: rx.Node) -> bool:
    return isinstance(node, rx.Text) or (isinstance(node, rx.Chars) and len(node.set) <= _MOST_CASES)


def _required(node: rx.Node) -> Iterator[rx.Node]:
    if _is_literal(node):
        yield node
    elif not (isinstance(node, rx.Loop) and not node.least) and not (isinstance(node, rx.Look) and node.negated):
        for child in rx.children(node) if width(node).least else ():
            yield from _required(child)


def _openings(node: rx.Node) -> Iterator[rx.Node]:
    """The characters and positive lookaheads that a match can open with."""
    if isinstance(node, rx.Look):
        if not (node.behind or node.negated):
            yield node
            yield from (inner for inner in _openings(node.body) if isinstance(inner, rx.Look))
    elif isinstance(node, rx.Text | rx.Chars):
        yield node
    else:
        for child in rx.children(node):
            yield from _openings(child)
            if isinstance(node, rx.Seq) and (width(child).least or child == rx.START):
                return


def between_characters(pattern: rx.Node) -> rx.Node:
    """V8 also tries the middle of a surrogate pair. No character matches there, so every negative test holds."""
    is_negative = any(isinstance(node, rx.Look | rx.Boundary) and node.negated for node in rx.walk(pattern))
    if is_negative and _needs_no_character(pattern):
        return rx.seq(rx.look(rx.alt(rx.START, rx.ANY), behind=True), pattern)
    return pattern


def _needs_no_character(node: rx.Node) -> bool:
    match node:
        case rx.Look(negated=True) | rx.Loop(least=0) | rx.Boundary(negated=True):
            return True
        case rx.Text() | rx.Chars() | rx.Edge() | rx.Boundary():
            return False
        case rx.Alt():
            return any(map(_needs_no_character, node.options))
    return all(map(_needs_no_character, rx.children(node)))


def misleads_rust(choice: rx.Alt) -> bool:
    """Rust reads `.*?b|.*?a` as `.*?(?:b|a)`, which prefers another match: it factors out any common prefix."""
    for first, *others in zip(*map(items_of, choice.options), strict=False):
        if any(other != first for other in others):
            break
        if rx.atomic(first) is not first:
            return True
    return False
