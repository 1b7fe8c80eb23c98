r"""The texts and fields of a template as patterns. None of them has a second solution.

{user} from     [^ \t\r\n]*+(?:[ \t]++(?!from)[^ \t\r\n]*+)*+[ \t]++from        {n:1..20}     \+?0*+(?:1[0-9]|20|[1-9])
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from beryl_transpile.check import model
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.leaves import text_pattern
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.charset import CharSet
from beryl_transpile.rx.measures import first_characters, items_of


def _run(members: CharSet, least: int = 0) -> rx.Node:
    return rx.atomic(rx.loop(rx.chars(members), least, None))


def _optional(*items: rx.Node) -> rx.Node:
    return rx.loop(rx.seq(*items), 0, 1)


def _one_of(characters: str) -> rx.Node:
    return rx.chars(CharSet.of(characters))


_IN_LINE = ~CharSet.of("\r\n")
_BLANK = CharSet.of(" \t")
_DIGIT = CharSet.between("0", "9")
_HEX_DIGIT = _DIGIT | CharSet.of("abcdefABCDEF")
AFTER_LINE_END = rx.look(rx.chars(_IN_LINE), behind=True, negated=True)
LINE_START = rx.seq(AFTER_LINE_END, rx.look(rx.seq(rx.look(rx.text("\r"), behind=True), rx.text("\n")), negated=True))
_SPACES, _DIGITS = _run(_BLANK, 1), _run(_DIGIT, 1)
_SIGN = _optional(_one_of("+-"))
_FRACTION = rx.seq(rx.text("."), _DIGITS)
_NUMBERS = {
    "int": rx.seq(_SIGN, _DIGITS),
    "hex": rx.atomic(rx.seq(_optional(rx.text("0"), _one_of("xX")), _run(_HEX_DIGIT, 1))),
    "float": rx.atomic(
        rx.seq(
            _SIGN, rx.alt(rx.seq(_DIGITS, _optional(_FRACTION)), _FRACTION), _optional(_one_of("eE"), _SIGN, _DIGITS)
        )
    ),
}


def template_text_pattern(text: model.TemplateText) -> rx.Node:
    pieces = filter(None, re.split("( +)", text.text))
    return rx.seq(*(_SPACES if piece[0] == " " else text_pattern(piece, text.equivalence) for piece in pieces))


def lower_field(field: model.Field) -> plan.Node:
    following = template_text_pattern(field.following) if field.following else None
    if field.kind == "bare":
        after_spaces = field.preceding is not None and field.preceding.text.endswith(" ")
        leaf = plan.Leaf(_up_to(following, after_spaces) if following else _run(_IN_LINE))
        may_split_crlf = following is None or "\n" in first_characters(following)
        return plan.Chain((plan.LineStart(may_split_crlf), leaf)) if field.opens else leaf
    if field.kind == "rest":
        return plan.Leaf(_run(rx.ANY.set))
    if field.kind == "string":
        return plan.Leaf(rx.alt(_quoted('"'), _quoted("'")))
    number = _NUMBERS[field.kind]
    if field.bounds:
        may_go_on = following is None or first_characters(following).overlaps(_DIGIT)
        whole = rx.look(rx.chars(_DIGIT), negated=True, windowed=True) if may_go_on else rx.EMPTY
        number = rx.seq(_integers(*field.bounds), whole)
    digit = rx.chars(_HEX_DIGIT if field.kind == "hex" else _DIGIT)
    return plan.Leaf(rx.seq(rx.look(digit, behind=True, negated=True), number) if field.opens else number)


def _up_to(text: rx.Node, after_spaces: bool) -> rx.Node:
    """The line as far as the text. It runs over all that the text cannot start with, and looks ahead only at that."""
    firsts = first_characters(text)
    others = _IN_LINE - firsts
    head, *tail = items_of(text)
    if isinstance(head, rx.Text):
        tail.insert(0, rx.text(head.text[1:], head.caseless))
    if tail and tail[-1] == _SPACES:
        tail[-1] = rx.chars(_BLANK)
    first = rx.chars(firsts & _IN_LINE)
    if isinstance(head, rx.Text) or head == _SPACES:
        # If the text does not start where spaces do, it starts nowhere among them.
        passed = rx.seq(head if head == _SPACES else first, rx.look(rx.seq(*tail), negated=True, windowed=True))
    else:
        passed = rx.seq(rx.look(text, negated=True, windowed=True), first)
    # The spaces before have left none for the text to start with, so the field is not empty.
    least = int(after_spaces and head == _SPACES)
    return rx.seq(_run(others, least), rx.atomic(rx.loop(rx.seq(passed, _run(others)), 0, None)))


def _quoted(quote: str) -> rx.Node:
    plain = _run(_IN_LINE - CharSet.of(quote + "\\"))
    escapes = rx.atomic(rx.loop(rx.seq(rx.text("\\"), rx.chars(_IN_LINE), plain), 0, None))
    return rx.seq(rx.text(quote), plain, escapes, rx.text(quote))


def _integers(low: int, high: int) -> rx.Node:
    """Every spelling of these values. What follows must see to it that no digit is left over."""
    zeros = _run(CharSet.of("0"))
    return rx.alt(
        rx.seq(_optional(rx.text("+")), zeros, _naturals(max(low, 1), high)),
        rx.seq(rx.text("-"), zeros, _naturals(max(-high, 1), -low)),
        rx.seq(_SIGN, _run(CharSet.of("0"), 1)) if low <= 0 <= high else rx.FAIL,
    )


def _naturals(low: int, high: int) -> rx.Node:
    """Without leading zeros, longest first. The lengths that are whole share one option."""
    if low > high:
        return rx.FAIL
    first, last = str(low), str(high)
    if len(first) == len(last):
        return rx.alt(*_between(first, last))
    shortest = len(first) + (low != 10 ** (len(first) - 1))
    longest = len(last) - (high != 10 ** len(last) - 1)
    whole = rx.seq(_digits("1", "9"), rx.loop(rx.chars(_DIGIT), shortest - 1, longest - 1))
    return rx.alt(
        *(_between("1".ljust(len(last), "0"), last) if longest < len(last) else ()),
        whole if shortest <= longest else rx.FAIL,
        *(_between(first, "9" * len(first)) if shortest > len(first) else ()),
    )


def _between(first: str, last: str) -> Iterator[rx.Node]:
    """Options for the strings of digits from one to the other, which have one length."""
    rest = len(first) - 1
    if first == last:
        yield rx.text(first)
    elif first[0] == last[0]:
        yield from (rx.seq(rx.text(first[0]), option) for option in _between(first[1:], last[1:]))
    else:
        lowest, highest = int(first[0]), int(last[0])
        if first[1:] != "0" * rest:
            yield from _between(first, first[0] + "9" * rest)
            lowest += 1
        if last[1:] != "9" * rest:
            yield from _between(last[0] + "0" * rest, last)
            highest -= 1
        if lowest <= highest:
            yield rx.seq(_digits(str(lowest), str(highest)), rx.loop(rx.chars(_DIGIT), rest, rest))


def _digits(first: str, last: str) -> rx.Node:
    return rx.chars(CharSet.between(first, last))
