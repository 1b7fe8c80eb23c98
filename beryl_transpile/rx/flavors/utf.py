"""Whether PCRE2 needs `(*UTF)`: without it, it reads UTF-8 a byte at a time.

`[^,]*,` finds the same text either way. `.{3}` does not, nor does `(?i)k`, which is also the Kelvin sign.
"""

from __future__ import annotations

from enum import IntEnum

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.measures import all_characters, bare, items_of, width

_ASCII = CharSet.between("\0", "\x7f")


class _Cursor(IntEnum):
    """How far a cursor that moves by bytes can be trusted. ASCII text, or an edge, proves it `ALIGNED`."""

    ALIGNED = 0
    # Perhaps inside a character, but a whole one is tried first: where a search starts, and after a run.
    SEARCHING = 1
    AFTER_RUN = 2
    # Perhaps inside a character, even in the first solution.
    ASTRAY = 3
    WRONG = 4


def needs_utf(pattern: rx.Node) -> bool:
    """Errs towards True."""
    names = "".join(node.name for node in rx.walk(pattern) if isinstance(node, rx.Group))
    return not names.isascii() or _after(bare(pattern), _Cursor.SEARCHING) >= _Cursor.ASTRAY


def _is_wide(node: rx.Node) -> bool:
    """It takes every character beyond ASCII, and so every byte of one."""
    return isinstance(node, rx.Chars) and ~node.set <= _ASCII


def _after(node: rx.Node, cursor: _Cursor) -> _Cursor:
    if cursor == _Cursor.WRONG:
        return cursor
    tested = cursor if cursor == _Cursor.ALIGNED else _Cursor.ASTRAY
    match node:
        case rx.Text() | rx.Chars():
            return _Cursor.ALIGNED if all_characters(node) <= _ASCII else _Cursor.WRONG
        case rx.Edge():
            return _Cursor.ALIGNED
        case rx.Boundary():
            return tested if node.word <= _ASCII else _Cursor.WRONG
        case rx.Backref():
            return _Cursor.WRONG if node.caseless else tested
        case rx.Look():
            aligns = not node.negated and width(node.body).least and all_characters(node.body) <= _ASCII
            return _Cursor.WRONG if not _looks_alike(node) else _Cursor.ALIGNED if aligns else tested
        case rx.Keep():
            return cursor
        case rx.Alt() | rx.IfSet():
            return max((_after(option, cursor) for option in rx.children(node)), default=_Cursor.ALIGNED)
        case rx.Loop(least=0 | 1, most=None) if _is_wide(node.body) and cursor <= _Cursor.SEARCHING:
            return _Cursor.ASTRAY if node.lazy and node.least else _Cursor.AFTER_RUN
        case rx.Loop():
            once = _after(node.body, cursor)
            again = once if node.most == 1 or once == cursor else _after(node.body, once)
            return max(once, again, _Cursor.ALIGNED if node.least else cursor)
        case rx.Atomic():
            first = _after(node.body, cursor)
            if first == _Cursor.AFTER_RUN and cursor <= _Cursor.SEARCHING:
                return cursor
            return _Cursor.WRONG if first >= _Cursor.AFTER_RUN else first
    for item in rx.children(node):
        cursor = _after(item, cursor)
    return cursor


def _looks_alike(look: rx.Look) -> bool:
    """At the far end of a lookaround, one byte says as much as its character."""
    items = list(items_of(look.body))
    far = 0 if look.behind else -1
    if _is_wide(items[far]) and width(rx.seq(*items[:far], *items[far:][1:])).is_fixed:
        del items[far]
    return _after(rx.seq(*items), _Cursor.ALIGNED) < _Cursor.ASTRAY
