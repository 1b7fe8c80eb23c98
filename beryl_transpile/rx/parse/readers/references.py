"""Readers for what refers to a group: backreferences and conditions."""

from __future__ import annotations

from beryl_transpile.diagnostics import did_you_mean
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.measures import written_size
from beryl_transpile.rx.parse import captures
from beryl_transpile.rx.parse.cursor import Cursor, Problem, Reader, number
from beryl_transpile.rx.parse.dialect import Construct, Mode, Trait
from beryl_transpile.rx.parse.grammar import enclosed
from beryl_transpile.rx.parse.readers.characters import octal
from beryl_transpile.rx.parse.readers.groups import group_name

MAX_COPIED_PARTS = 100_000

_octal = octal()
_octal_byte = octal(0xFF)
_NAME_CLOSERS = {"<": ">", "'": "'", "{": r"[ \t]*\}"}
_LOOKAROUND = r"(?=\?<?[=!]|\*(?:[pn]l[ab]|(?:posi|nega)tive_look(?:ahead|behind)):)"


def pcre_digits(cursor: Cursor, start: int) -> Construct:
    r"""`\12` is a backreference if so many groups precede it, and otherwise octal."""
    cursor.take("[0-9]*")
    digits = cursor.since(start + 1)
    if len(digits) == 1 or digits[0] in "89" or number(digits) <= cursor.captures.last:
        return _backreference(cursor, start, number(digits))
    return _octal(cursor, start)


def regex_digits(cursor: Cursor, start: int) -> Construct:
    """Three octal digits are a character; one or two digits are a backreference."""
    first = cursor.text[start + 1]
    if first < "8" and cursor.take("(?=[0-7]{2})"):
        return _octal(cursor, start)
    second = cursor.take("[0-9]")
    return _backreference(cursor, start, int(first + (second[0] if second else "")))


def single_digit(cursor: Cursor, start: int) -> Construct:
    return _backreference(cursor, start, int(cursor.text[start + 1]))


def spurious_digits(cursor: Cursor, start: int) -> Construct:
    """Always octal, even where it looks like a backreference."""
    char = _octal_byte(cursor, start)
    if cursor.at - start < len(r"\101"):
        message = f"{cursor.dialect.name} reads `{cursor.since(start)}` as an octal code, not as a backreference"
        cursor.warn(start, message, "write three digits for a code, or use PCRE for a backreference")
    return char


def pcre_g(cursor: Cursor, start: int) -> Construct:
    if found := cursor.take(r"([+-]?[0-9]+)|\{[ \t]*([+-]?[0-9]+)[ \t]*\}"):
        return _backreference(cursor, start, absolute(cursor, found[1] or found[2]))
    if cursor.next_char != "{":
        raise cursor.error(Problem.MALFORMED, start, r"`\g` needs a group", r"write `\g1`, `\g{-1}` or `\g{name}`")
    return bracketed_name(cursor, start)


def bracketed_name(cursor: Cursor, start: int) -> Construct:
    if not (found := cursor.take(r"[<']|\{[ \t]*")):
        raise cursor.error(Problem.MALFORMED, start, r"`\k` needs a group's name", r"write `\k<name>`")
    return _backreference(cursor, start, group_name(cursor, start, _NAME_CLOSERS[found[0][0]]))


def regex_g(cursor: Cursor, start: int) -> Construct:
    """Without a well-formed reference after it, the letter itself."""
    found = cursor.take(r"<(?:(0*[1-9][0-9]*)|([^\W\d]\w*))>")
    return _backreference(cursor, start, found[2] or number(found[1])) if found else "g"


def python_reference(*, by_number: bool) -> Reader:
    """`(?P=name)`."""

    def read(cursor: Cursor, start: int) -> Construct:
        found = cursor.take(r"([0-9]+)\)") if by_number else None
        return _backreference(cursor, start, number(found[1]) if found else group_name(cursor, start, r"\)"))

    return read


def absolute(cursor: Cursor, written: str) -> int:
    """`-1` is the group opened last, and `+1` the next."""
    value = number(written)
    return cursor.captures.last + value + (value < 0) if value and written[0] in "+-" else value


def numbers(cursor: Cursor, start: int, target: int | str) -> list[int]:
    """The groups meant. In the first reading not all are known, and a stand-in serves."""
    whole = cursor.captures.whole
    if whole is None:
        cursor.captures.needs_whole = True
        return [0]
    if isinstance(target, int):
        if 1 <= target <= whole.last:
            return [target]
        help = f"the pattern has {whole.last} numbered group{'s' * (whole.last != 1)}"
        raise cursor.error(Problem.REFERENCE, start, f"`{cursor.since(start)}` refers to no group", help)
    if target not in whole.numbers:
        help = did_you_mean(target, whole.numbers) or f"name a group with `(?P<{target}>…)`"
        raise cursor.error(Problem.REFERENCE, start, f"no group is named `{target}`", help)
    return whole.numbers[target]


def _backreference(cursor: Cursor, start: int, target: int | str) -> rx.Node:
    """Of several groups with one name, the first that is set."""
    *earlier, last = numbers(cursor, start, target)
    caseless = Mode.CASELESS in cursor.mode
    if cursor.has(Trait.CLOSED_REFERENCES) and last in cursor.captures.open:
        raise cursor.error(
            Problem.REFERENCE, start, "this refers to a group that is still open", "put it after the `)`"
        )
    if caseless and cursor.mode & (Mode.ASCII_CASES | Mode.SPLIT_CASES):
        message = "a backreference cannot ignore the case of only some letters"
        raise cursor.error(Problem.UNSUPPORTED, start, message, "drop the flag that restricts case, or write `(?-i:…)`")
    node: rx.Node = rx.Backref(str(last), caseless)
    for index in map(str, reversed(earlier)):
        node = rx.IfSet(index, rx.Backref(index, caseless), node)
    count_copy(cursor, start, len(earlier))
    return node


def conditional(cursor: Cursor, start: int) -> rx.Node:
    is_lookaround = bool(cursor.take(_LOOKAROUND))
    test = _lookaround_test(cursor) if is_lookaround else _group_test(cursor, start)
    opened = cursor.at
    yes, *others = enclosed(cursor, start, leaky=is_lookaround and cursor.has(Trait.REGEX_QUIRKS))
    if len(others) > (0 if test is None else 1):
        help = "put further alternatives in a group of their own"
        raise cursor.error(Problem.MALFORMED, start, "this condition has too many branches", help, opened)
    no = others[0] if others else rx.EMPTY
    match test:
        case None | rx.Alt(()):
            return no
        case rx.IfSet():
            return rx.IfSet(test.name, yes, no)
        case rx.Look():
            return _either_way(cursor, start, test, *((no, yes) if test.negated else (yes, no)))
    return yes


def _lookaround_test(cursor: Cursor) -> Construct:
    cursor.at = cursor.text.rindex("(", 0, cursor.at)
    cursor.depth += 1
    test = cursor.read(cursor.dialect.constructs)
    cursor.depth -= 1
    return test


def _group_test(cursor: Cursor, start: int) -> rx.Node | None:
    """`None` for `DEFINE`, whose one branch never runs."""
    if cursor.take(r"DEFINE\)"):
        return None
    known = cursor.captures.whole
    target: int | str
    if found := cursor.take(r"([+-]?[0-9]+)\)"):
        target = absolute(cursor, found[1])
    elif found := cursor.take("[<']"):
        target = group_name(cursor, start, _NAME_CLOSERS[found[0]] + r"\)")
    elif found := cursor.take(r"(R[0-9]*)\)|R&|VERSION>?=|\?C"):
        target = found[1] or ""
        if not target or (known and target not in known.numbers):
            help = "test a group or a lookaround"
            raise cursor.error(Problem.UNSUPPORTED, start, "this kind of condition is not supported", help)
    else:
        target = group_name(cursor, start, r"\)")
    tests = [rx.IfSet(str(index), rx.EMPTY, rx.FAIL) for index in numbers(cursor, start, target)]
    count_copy(cursor, start, len(tests) - 1)
    return tests[0] if len(tests) == 1 else rx.look(rx.alt(*tests))


def _either_way(cursor: Cursor, start: int, test: rx.Look, found: rx.Node, absent: rx.Node) -> rx.Node:
    """The IR has no condition on a lookaround, so each branch gets its own copy of it."""
    count_copy(cursor, start, written_size(test.body))
    copy = captures.keeping_groups(test.body, captures.references(test.body))
    return rx.alt(
        rx.seq(rx.look(test.body, behind=test.behind), found),
        rx.seq(rx.look(copy, behind=test.behind, negated=True), absent),
    )


def count_copy(cursor: Cursor, start: int, parts: int) -> None:
    cursor.copied_parts += parts
    if cursor.copied_parts > MAX_COPIED_PARTS:
        message = f"written out in full, the pattern grows by more than {MAX_COPIED_PARTS:,} parts"
        raise cursor.error(Problem.LIMIT, start, message, "nest fewer calls in calls, and conditions in conditions")
