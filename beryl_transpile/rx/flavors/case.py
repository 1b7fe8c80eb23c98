"""Where an engine's `(?i)` is exactly Unicode simple case folding."""

from __future__ import annotations

import unicodedata

from beryl_runtime.text.folding import cases_of, simple_fold
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.flavors.catalog import PYTHON, REGEX, Flavor
from beryl_transpile.rx.measures import characters_of

# Old letters that Unicode paired only in version 15.1.
_PAIRED_LATE = "\u0390\u1fd3\u03b0\u1fe3\ufb05\ufb06"
_TURKISH = CharSet.of("iI\u0130\u0131")
_LARGEST_FOLDED_CLASS = 500


def is_folded_alike(char: str) -> bool:
    """Every engine knows all the cases of this character, whatever its version of Unicode."""
    cases = cases_of(char)
    is_old = all(unicodedata.ucd_3_2_0.category(case) != "Cn" for case in cases)
    return len(cases) == 1 or (is_old and char not in _PAIRED_LATE)


def suits_flag(node: rx.Node, flavor: Flavor) -> bool:
    """`(?i)` makes the node itself match nothing that it should not."""
    match node:
        case rx.Text():
            members = characters_of(node, node.text)
        case rx.Chars():
            members = node.set
        case rx.Boundary():
            members = node.word
        case _:
            return not isinstance(node, rx.Backref) or node.caseless
    if len(members) > _LARGEST_FOLDED_CLASS and isinstance(node, rx.Chars | rx.Boundary):
        # Engines differ on whether the flag reaches a property, or the inside of a negated class.
        members = ~members
        return len(members) <= _LARGEST_FOLDED_CLASS and all(len(cases_of(char)) == 1 for char in members)
    if flavor in (PYTHON, REGEX) and members.overlaps(_TURKISH):
        return False
    if isinstance(node, rx.Text):
        return node.caseless or all(len(cases_of(char)) == 1 for char in members)
    return rx.in_any_case(members) == members


def takes_flag(pattern: rx.Node, flavor: Flavor) -> bool:
    """Whether to open the whole pattern with `(?i)`."""
    nodes = list(rx.walk(pattern))
    return bool(flavor.case_flag) and any(map(_gains, nodes)) and all(suits_flag(node, flavor) for node in nodes)


def _gains(node: rx.Node) -> bool:
    if isinstance(node, rx.Chars) and len(node.set) <= _LARGEST_FOLDED_CLASS:
        return any(len(cases_of(char)) > 2 and is_folded_alike(char) for char in node.set)
    return isinstance(node, rx.Text | rx.Backref) and node.caseless


def under_flag(members: CharSet) -> CharSet:
    """What a class that suits `(?i)` must still list."""
    if len(members) > _LARGEST_FOLDED_CLASS:
        return members
    return CharSet.of(simple_fold(char) if is_folded_alike(char) else char for char in members)
