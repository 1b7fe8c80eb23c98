"""What every dialect shares: alternatives, sequences, quantifiers and brackets."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby

from beryl_transpile.limits import MAX_NESTING
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.parse.cursor import Cursor, Problem, number
from beryl_transpile.rx.parse.dialect import Anchor, Construct, Mode, Trait

MAX_COUNT = 65_535

_SHORT_COUNTS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


def whole_pattern(cursor: Cursor) -> rx.Node:
    node = rx.alt(*_branches(cursor))
    if cursor.skip(")"):
        raise cursor.error(Problem.MALFORMED, cursor.at - 1, "this `)` closes no group", r"write `\)` to match it")
    return node


def enclosed(cursor: Cursor, start: int, *, renumber: bool = False, leaky: bool = False) -> list[rx.Node]:
    """The branches of the group opened at `start`, through its `)`. Flags set inside end there, unless `leaky`."""
    if cursor.depth >= MAX_NESTING:
        message = f"groups nest more than {MAX_NESTING} deep"
        raise cursor.error(Problem.LIMIT, start, message, "drop needless brackets, or split the pattern")
    opened, outer_mode = cursor.at, cursor.mode
    cursor.depth += 1
    branches = _branches(cursor, renumber)
    if not cursor.skip(")"):
        help = r"add a `)`, or write `\(` to match a bracket"
        raise cursor.error(Problem.MALFORMED, start, "this group is never closed", help, opened)
    cursor.depth -= 1
    cursor.mode = cursor.mode if leaky else outer_mode
    return branches


def plain(cursor: Cursor, start: int) -> rx.Node:
    """The group opened at `start`, as one node."""
    record = cursor.recorder()
    node = rx.alt(*enclosed(cursor, start))
    return record(node, cursor.at - len(")"))


def _branches(cursor: Cursor, renumber: bool = False) -> list[rx.Node]:
    captures = cursor.captures
    before = highest = captures.last
    branches = [_sequence(cursor)]
    while cursor.skip("|"):
        highest = max(highest, captures.last)
        captures.last = before if renumber else captures.last
        branches.append(_sequence(cursor))
    captures.last = max(highest, captures.last)
    return branches


def _sequence(cursor: Cursor) -> rx.Node:
    items, record = [], cursor.recorder()
    cursor.skip_ignored()
    while cursor.next_char and (cursor.quoting or cursor.next_char not in "|)"):
        items.append(_item(cursor))
        cursor.skip_ignored()
    return record(rx.seq(*_with_whole_phrases(items)), cursor.at)


def _with_whole_phrases(items: list[rx.Node]) -> Iterator[rx.Node]:
    """Characters that have no case join the caseless text around them."""
    for is_foldable, run in groupby(items, _may_ignore_case):
        if is_foldable:
            yield rx.text("".join(item.text for item in run if isinstance(item, rx.Text)), caseless=True)
        else:
            yield from run


def _may_ignore_case(item: rx.Node) -> bool:
    return isinstance(item, rx.Text) and (item.caseless or item == rx.text(item.text, caseless=True))


def _item(cursor: Cursor) -> rx.Node:
    start, record = cursor.at, cursor.recorder()
    if _counts(cursor):
        help = rf"put it after a character, class or group, or write `\{cursor.text[start]}` to match it"
        raise cursor.error(Problem.MALFORMED, start, f"`{cursor.since(start)}` has nothing to repeat", help)
    piece = cursor.read(cursor.dialect.constructs)
    node = record(_node(cursor, piece), cursor.at)
    if piece is None or (isinstance(piece, Anchor) and not cursor.has(Trait.REPEATED_ANCHORS)):
        return node
    cursor.skip_ignored()
    counts = _counts(cursor)
    return record(_repeated(cursor, node, *counts), cursor.at) if counts else node


def _node(cursor: Cursor, piece: Construct) -> rx.Node:
    match piece:
        case None:
            return rx.EMPTY
        case str():
            return _literal(cursor, piece)
        case CharSet():
            return rx.chars(piece)
        case Anchor():
            return piece.node
    return piece


def _literal(cursor: Cursor, char: str) -> rx.Node:
    """Caseless text where the dialect folds as Unicode does, and otherwise a set."""
    if Mode.CASELESS not in cursor.mode:
        return rx.text(char)
    cases = _unusual_cases(char, cursor.dialect.fold, cursor.mode)
    return rx.text(char, caseless=True) if cases is None else rx.chars(cases)


@lru_cache(maxsize=1024)
def _unusual_cases(char: str, fold: Callable[[CharSet, Mode], CharSet], mode: Mode) -> CharSet | None:
    cases = fold(CharSet.of(char), mode)
    return None if cases == rx.in_any_case(CharSet.of(char)) else cases


def _counts(cursor: Cursor) -> tuple[int, int | None] | None:
    start = cursor.at
    if cursor.quoting:
        return None
    if cursor.next_char in _SHORT_COUNTS:
        return _SHORT_COUNTS[cursor.take_char()]
    found = cursor.take(cursor.dialect.counts) if cursor.dialect.counts and cursor.next_char == "{" else None
    if not found:
        return None
    least = number(found["least"])
    most = number(found["most"]) if found["most"] else None if found["comma"] else least
    if max(least, most or 0) > MAX_COUNT:
        raise cursor.error(Problem.LIMIT, start, f"a count is above {MAX_COUNT:,}", "use `*`, `+` or a smaller count")
    if most is not None and least > most:
        raise cursor.error(Problem.MALFORMED, start, "the counts are out of order", f"write `{{{most},{least}}}`")
    return least, most


def _repeated(cursor: Cursor, body: rx.Node, least: int, most: int | None) -> rx.Node:
    cursor.skip_ignored()
    if cursor.has(Trait.POSSESSIVE) and cursor.skip("+"):
        # `regex` drops `{1}` whole, its `+` too.
        is_dropped = least == most == 1 and cursor.has(Trait.REGEX_QUIRKS)
        return body if is_dropped else rx.atomic(rx.loop(body, least, most))
    if cursor.has(Trait.SPURIOUS_POSSESSIVE) and cursor.skip("+"):
        cursor.warn(cursor.at - 1, f"{cursor.dialect.name} ignores a possessive `+`", "drop it, or use PCRE")
        return rx.loop(body, least, most)
    is_marked = cursor.has(Trait.LAZY) and cursor.skip("?")
    lazy = Mode.GREEDY not in cursor.mode or is_marked != (Mode.SWAPPED_GREED in cursor.mode)
    return rx.loop(body, least, most, lazy)
