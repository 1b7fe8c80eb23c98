"""Readers for `[…]`."""

from __future__ import annotations

from dataclasses import dataclass

from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.parse.casing import as_regex_folds
from beryl_transpile.rx.parse.cursor import Cursor, Problem
from beryl_transpile.rx.parse.dialect import Mode, Trait
from beryl_transpile.rx.parse.readers.named_sets import posix_syntax

_RUSSIAN_RANGES = {
    ("а", "я"): CharSet.between("а", "я") | CharSet.of("ё"),
    ("А", "Я"): CharSet.between("А", "Я") | CharSet.of("Ё"),
    ("а", "Я"): CharSet.between("А", "я") | CharSet.of("ёЁ"),
}


@dataclass(frozen=True)
class _Member:
    value: str | CharSet
    start: int
    end: int
    is_hyphen: bool


def bracketed(cursor: Cursor, start: int) -> CharSet:
    cursor.in_class = True
    cursor.skip_ignored()
    negated = cursor.skip("^")
    written, named = _joined(cursor, _members(cursor, start))
    cursor.in_class = False
    asks_regex = cursor.has(Trait.REGEX_QUIRKS)
    if Mode.CASELESS in cursor.mode and not asks_regex:
        written = cursor.dialect.fold(written, cursor.mode)
    members = ~(written | named) if negated else written | named
    return as_regex_folds(members, cursor.since(start), cursor.mode) if asks_regex else members


def bracketed_unless_posix(cursor: Cursor, start: int) -> CharSet:
    if posix_syntax(cursor, start) is not None:
        help = f"write `[{cursor.since(start)}]`"
        raise cursor.error(Problem.MALFORMED, start, "a POSIX class stands only inside a class", help)
    return bracketed(cursor, start)


def _members(cursor: Cursor, opening: int) -> list[_Member]:
    """Through the closing bracket, which cannot come first."""
    members: list[_Member] = []
    cursor.skip_ignored()
    while not (members and cursor.skip("]")):
        if not cursor.next_char:
            help = r"add a `]`, or write `\[` to match a bracket; a `]` that comes first is a member"
            raise cursor.error(Problem.MALFORMED, opening, "this class is never closed", help, opening + 1)
        start, is_hyphen = cursor.at, cursor.next_char == "-" and not cursor.quoting
        value = cursor.read(cursor.dialect.class_members)
        assert isinstance(value, str | CharSet)
        members.append(_Member(value, start, cursor.at, is_hyphen))
        cursor.skip_ignored()
    return members


def _joined(cursor: Cursor, members: list[_Member]) -> tuple[CharSet, CharSet]:
    """The characters and ranges, whose case may be ignored, and the named sets, whose case may not."""
    written, named, index = [], [], 0
    while index < len(members):
        first, *rest = members[index : index + 3]
        taken = [first]
        if len(rest) == 2 and rest[0].is_hyphen:
            if span := _range(cursor, first, rest[1]):
                written.append(span)
                index += 3
                continue
            taken += rest if isinstance(first.value, str) else []
        written += [CharSet.of(member.value) for member in taken if isinstance(member.value, str)]
        named += [member.value for member in taken if isinstance(member.value, CharSet)]
        index += len(taken)
    return CharSet.union(written), CharSet.union(named)


def _range(cursor: Cursor, first: _Member, last: _Member) -> CharSet | None:
    """`None` where the hyphen between the two is only a hyphen."""
    low, high = first.value, last.value
    if not (isinstance(low, str) and isinstance(high, str)):
        if not cursor.has(Trait.STRICT_RANGES):
            return None
        message, help = "a range needs one character at each end", r"write `\-` for a hyphen, or put it last"
    elif Mode.RUSSIAN in cursor.mode and (low, high) in _RUSSIAN_RANGES:
        return _RUSSIAN_RANGES[low, high]
    elif low <= high:
        return CharSet.between(low, high)
    else:
        message, help = "this range is out of order", r"put the lower end first, or write `\-` for a hyphen"
    raise cursor.error(Problem.MALFORMED, first.start, message, help, last.end)
