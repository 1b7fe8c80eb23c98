"""Faults of older releases of `regex` that our patterns can meet. Both analyses err towards finding one.

Python 3.10 cannot install a release that mends the first, so patterns are spelt round it. The second is refused.
"""

from __future__ import annotations

from collections.abc import Iterator

from beryl_transpile.caching import kept_on_node
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import LAST_CODE_POINT, CharSet
from beryl_transpile.rx.print.characters import class_text

OLDEST_REGEX = "2024.11.6"
_WITH_SOUND_PROPERTIES = "2025.10.23"
_NONE = frozenset[tuple[CharSet, frozenset[str]]]()


def merged_negations(pattern: rx.Node) -> set[CharSet]:
    """The `[^a]`s to write as `[^aa]`.

    Before 2026.11.25, `regex` reads `[^a]|[^b]` as `[^ab]`, also once it has split off what the options share.
    """
    if sum(len(members) == LAST_CODE_POINT for members, _ in _classes(pattern)) < 2:
        return set()
    negations = (set(_outer_negations(node)) for node in rx.walk(pattern) if isinstance(node, rx.Alt))
    return {members for rivals in negations if len(rivals) > 1 for members in rivals}


@kept_on_node
def _classes(node: rx.Node) -> frozenset[tuple[CharSet, frozenset[str]]]:
    """Those that either fault can touch: all characters but one, or a set made from Unicode properties."""
    if isinstance(node, rx.Chars) and (node.set.properties or len(node.set) == LAST_CODE_POINT):
        return frozenset([(node.set, node.set.properties)])
    inner = [classes for child in rx.children(node) if (classes := _classes(child))]
    return _NONE.union(*inner) if inner else _NONE


def _outer_negations(node: rx.Node) -> Iterator[CharSet]:
    match node:
        case rx.Chars(members) if len(members.ranges) < 3 and len(members) == LAST_CODE_POINT:
            yield members
        case rx.Seq((first, *_, last)):
            yield from _outer_negations(first)
            yield from _outer_negations(last)
        case rx.Alt() | rx.Group() | rx.Gap() | rx.Mark():
            for child in rx.children(node):
                yield from _outer_negations(child)


def least_regex_version(pattern: rx.Node) -> str:
    r"""Releases of mid-2025 fail to compile `\P{L}` beside `\p{L}`."""
    sets = {members for members, properties in _classes(pattern) if properties}
    texts = [class_text(members, "regex") for members in sets]
    is_affected = len(texts) > 1 and any(r"\P{" in text or text.startswith(r"[^\p{") for text in texts)
    return _WITH_SOUND_PROPERTIES if is_affected else OLDEST_REGEX
