"""The grammar of instructions and their groups."""

from __future__ import annotations

from typing import NoReturn

import pyparsing as pp

from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.conditions import CONDITIONS
from beryl_transpile.syntax.counts import counts
from beryl_transpile.syntax.elements import (
    Enclosed,
    Missing,
    Nested,
    Node,
    Recovering,
    Scan,
    Terminal,
    keyword,
    maybe,
    word,
)
from beryl_transpile.syntax.endings import ENDING, after_instruction
from beryl_transpile.syntax.patterns import CAPTURES, COMMANDS, ENSEMBLE, PHRASE, TEMPLATE
from beryl_transpile.syntax.report import quote, suggest
from beryl_transpile.syntax.tree import Block, Encore, Enquiry, Group, Instruction, Item, Test

_INSTRUCTION_HELP = "an instruction reads `reference : TYPE {commands} : pattern ;;`, as in `1 : EX : text ;;`"
_REPEAT_HELP = "counts are `N`, `N+`, `N-`, `M N` or `(N1 N2 …)`, as in `{{ REPEAT 1+; }} {{ body }}`"
_AS_MANY_HELP = "close it with `))`; to open two ORs, leave a space: `( (`"

_item = pp.Forward()


def _stay(scan: Scan, start: int, error: int) -> int:
    return error


def _chain(span: Span, *members: Item) -> Item:
    return Group(span, "&", members) if len(members) > 1 else members[0]


_no_item = Recovering(Missing("an instruction or a group", _INSTRUCTION_HELP, "E110"), _stay)
CHAIN = Node(_item + pp.ZeroOrMore(Terminal("&") + (_item | _no_item)), _chain)


def chain_with_tests(test: pp.ParserElement) -> Node:
    """A chain of the top level. Yields a tuple: the chain, and then the tests between and after its links."""

    def apart(span: Span, *parts: Item | Test) -> tuple[Item | Test, ...]:
        links = [part for part in parts if not isinstance(part, Test)]
        chain = _chain(Span(span.source, span.start, links[-1].span.end), *links)
        return chain, *(part for part in parts if isinstance(part, Test))

    return Node(_item + pp.ZeroOrMore(test | Terminal("&") + pp.ZeroOrMore(test) + (_item | _no_item)), apart)


def _group(opener: str, closer: str, help: str = "", *, nests: bool = True) -> Node:
    enclosed = Enclosed(opener, pp.OneOrMore(CHAIN) | _no_item, closer, help=help, nests=nests, lenient=True)
    return Node(enclosed, lambda span, *members: Group(span, opener, members))


DECLARED_BODY = _group("{", "}", nests=False)
AT_LEAST = pp.Suppress(keyword("AT LEAST")) + (word(r"[0-9]++") | Missing("a number", "write `AT LEAST 2`"))
_as_many = _group("((", "))", _AS_MANY_HELP)
_at_least = Node(
    AT_LEAST + (_as_many | Missing("`((`", "write `AT LEAST n (( … ))`")),
    lambda span, count, group: Group(span, group.opener, group.members, count),
)

# What can only go on the enclosing instruction ends a body, so that its missing `}}` is what gets reported.
_body = Node(
    pp.OneOrMore(~Terminal(r";;|:|\|\||[%@$]") + CHAIN),
    lambda span, *members: Group(span, "{", members),
)

_repeat = pp.Suppress(keyword("REPEAT") | Missing("`REPEAT`", _REPEAT_HELP)) + counts(_REPEAT_HELP)
_no_block = Missing("`{{`", _REPEAT_HELP)
_repeat_and_body = Node(
    (Enclosed("{{", _repeat + pp.Opt(Terminal(";")), "}}", help=_REPEAT_HELP, nests=False) | _no_block)
    + (Enclosed("{{", _body | _no_item, "}}", lenient=True) | _no_block),
    lambda span, *parts: Encore(*parts),
)
_braced_ahead = Terminal(rf"(?=\{{{lexical.BLANK_OR_COMMENT}\{{\{{)")
_encore = _braced_ahead + Enclosed("{", _repeat_and_body, "}", nests=False) | _repeat_and_body

_block = Node(Enclosed("{{", maybe(CONDITIONS) + maybe(Nested(_body)), "}}", nests=False, lenient=True), Block)
_enquiry = Node(pp.OneOrMore(_block), lambda span, *blocks: Enquiry(blocks)) | Missing(
    "`{{`", "an EN's pattern is its branches: `{{ conditions body }} {{ else body }}`"
)


def _typed(short_names: str, pattern: pp.ParserElement) -> pp.ParserElement:
    colon = Terminal(":") | Missing("`:` and a pattern", _INSTRUCTION_HELP)
    return pp.And([keyword(*lexical.names_of(short_names)), COMMANDS, colon, pattern])


def _unknown_type(scan: Scan, span: Span) -> NoReturn:
    listed = f"the types are {', '.join(lexical.TYPES.values())}"
    help = suggest(span.text, lexical.TYPE_NAMES, listed)
    scan.abandon(span.start, "E104", span, f"unknown type {quote(span.text)}", help)


def _instruction(span: Span, reference: Span | None, written_type: Span, *rest: object) -> Instruction:
    name = written_type.text.upper()
    return Instruction(span, reference, lexical.TYPES.get(name, name), *rest)  # type: ignore[arg-type]


def _not_an_item(scan: Scan, span: Span) -> NoReturn:
    found = scan.next_word(span.start)
    help = suggest(found.text, ("DEFINE", "INCLUDE", "RULE", "HIDDEN", "AT LEAST"), _INSTRUCTION_HELP)
    if found.text in ("#", "/"):
        help = "a comment starts with `//`"
    scan.abandon(span.start, "E101", found, f"expected an instruction or a group, found {quote(found.text)}", help)


_type_and_pattern = pp.MatchFirst(
    [
        _typed("EX EQ EV EY EM", PHRASE),
        _typed("ET", TEMPLATE),
        _typed("ES EC", ENSEMBLE),
        _typed("ER", _encore + CAPTURES),
        _typed("EN", _enquiry + CAPTURES),
        Terminal(r"\w++", _unknown_type),
        Missing("a type", _INSTRUCTION_HELP),
    ]
)
_no_reference = Terminal(f"(?={lexical.NO_REFERENCE_AHEAD})", lambda scan, span: None)
_reference = _no_reference | word(lexical.NAME) + Terminal(":")
_item <<= Recovering(
    pp.MatchFirst(
        [
            Node(pp.And([_reference, _type_and_pattern, ENDING]), _instruction),
            _group("{", "}"),
            _as_many,
            _group("(", ")"),
            _at_least,
            Terminal(r"[0-9]++") + Missing("`:` after the reference", _INSTRUCTION_HELP),
            Terminal(rf"(?!{lexical.DECLARATION_AHEAD})[^)}}]", _not_an_item),
        ]
    ),
    after_instruction,
)
