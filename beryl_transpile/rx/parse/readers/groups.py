"""Readers for groups."""

from __future__ import annotations

from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader, number
from beryl_transpile.rx.parse.dialect import Mode, Trait
from beryl_transpile.rx.parse.grammar import enclosed, plain

MAX_NAME = 128


def atomic(cursor: Cursor, start: int) -> rx.Node:
    return rx.atomic(plain(cursor, start))


def spurious_atomic(cursor: Cursor, start: int) -> rx.Node:
    cursor.warn(start, f"{cursor.dialect.name} backtracks into an atomic group", "write `(?:`, or use PCRE")
    return plain(cursor, start)


def branch_reset(cursor: Cursor, start: int) -> rx.Node:
    # One branch may name a number that another leaves bare.
    cursor.captures.needs_whole = True
    return rx.alt(*enclosed(cursor, start, renumber=True, leaky=cursor.has(Trait.REGEX_QUIRKS)))


def numbered(cursor: Cursor, start: int) -> rx.Node:
    return plain(cursor, start) if Mode.NO_CAPTURE in cursor.mode else _capture(cursor, start, _next_number(cursor))


def named(closer: str) -> Reader:
    def read(cursor: Cursor, start: int) -> rx.Node:
        name, captures = group_name(cursor, start, closer), cursor.captures
        namesakes = captures.numbers.get(name, [])
        index = namesakes[0] if namesakes and cursor.has(Trait.NUMBER_PER_NAME) else _next_number(cursor)
        if captures.names.get(index, name) != name:
            message = f"group {index} is already named `{captures.names[index]}`"
            raise cursor.error(Problem.REFERENCE, start, message, "use the same name in every branch")
        if namesakes and index not in namesakes and Mode.SHARED_NAMES not in cursor.mode:
            help = "rename one" + (", or allow it with `(?J)`" if "J" in cursor.dialect.flags else "")
            raise cursor.error(Problem.REFERENCE, start, f"two groups are named `{name}`", help)
        captures.name(index, name)
        return _capture(cursor, start, index)

    return read


def group_name(cursor: Cursor, start: int, closer: str) -> str:
    """A name, through the regex `closer`."""
    found = cursor.take(rf"([^\W\d]\w{{0,{MAX_NAME - 1}}}){closer}")
    if not found:
        cursor.take(r"\w*")
        help = f"a name is up to {MAX_NAME} letters, digits and `_`, and does not start with a digit"
        raise cursor.error(Problem.MALFORMED, start, "this is no group name, or it is not closed", help)
    return found[1]


def _next_number(cursor: Cursor) -> int:
    captures = cursor.captures
    captures.last += 1
    return captures.last


def _capture(cursor: Cursor, start: int, index: int) -> rx.Node:
    captures = cursor.captures
    captures.bodies.setdefault(index, (cursor.at, cursor.mode))
    captures.open.append(index)
    body = plain(cursor, start)
    captures.open.pop()
    if body == rx.FAIL:
        return body
    group = rx.Group(body, str(index))
    name = (captures.whole or captures).names.get(index)
    return rx.Group(group, name) if name else group


def fuzzy(cursor: Cursor, start: int) -> rx.Node:
    """`(?~n~word)` and `(?~nt~word)`."""
    help = r"write it like `(?~1~word)` or `(?~1t~word)`, with a backslash before each special character"
    if not (found := cursor.take("([0-9]+)(t?)~")):
        raise cursor.error(Problem.MALFORMED, start, "a fuzzy word needs its number of edits", help)
    opened, word = cursor.at, ""
    cursor.skip_ignored()
    while not cursor.skip(")"):
        char_start = cursor.at
        if not cursor.next_char:
            raise cursor.error(Problem.MALFORMED, start, "this fuzzy word is never closed", help, opened)
        is_special = not cursor.quoting and cursor.next_char in "(|*+?"
        char = cursor.take_char() if is_special else cursor.read(cursor.dialect.constructs)
        if is_special or not isinstance(char, str):
            raise cursor.error(Problem.MALFORMED, char_start, "a fuzzy word holds only plain characters", help)
        word += char
        cursor.skip_ignored()
    edits, caseless = number(found[1]), Mode.CASELESS in cursor.mode
    if edits >= len(word):
        message = "with as many edits as characters, this word matches everywhere"
        raise cursor.error(Problem.LIMIT, start, message, "allow fewer edits than the word has characters")
    transpose = bool(found[2]) or Mode.TRANSPOSE in cursor.mode
    return rx.Fuzzy(word, edits, transpose, caseless) if edits else rx.text(word, caseless)


def regex_brace(cursor: Cursor, start: int) -> str:
    """A brace that opens no count is text, unless it opens a fuzzy constraint."""
    limit = "(?:[0-9]+<=?)?[deis](?:<=?[0-9]*)?"
    cost = r"[0-9]*[dis](?:\+[0-9]*[dis])*<=?[0-9]*"
    if cursor.take(f"(?:{cost}|{limit})(?:,(?:{cost}|{limit}))*[:}}]"):
        help = r"use `EQ {FUZZY k;}` for a fuzzy word, or write `\{` to match a brace"
        raise cursor.error(Problem.UNSUPPORTED, start, "fuzzy constraints are not supported", help)
    return "{"
