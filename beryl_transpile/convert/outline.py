"""Beryl on its way to being text: instructions and their groups, and their layout."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from textwrap import wrap

_WIDTH = 72
_INDENT = "  "


@dataclass(frozen=True)
class Instruction:
    """With a `body`, the pattern is what precedes it: `{{ REPEAT 1; }} {{` or `{{ TRUE`."""

    type: str
    pattern: str
    commands: tuple[str, ...] = ()
    body: Item | None = None
    captures: tuple[str, ...] = ()
    comment: str = ""


@dataclass(frozen=True)
class Chain:
    items: tuple[Item, ...]


@dataclass(frozen=True)
class Choice:
    options: tuple[Item, ...]


Item = Instruction | Chain | Choice

NOTHING = Instruction("EY", "NULL")


def chain(*items: Item) -> Item:
    flat = [inner for item in items for inner in (item.items if isinstance(item, Chain) else (item,))]
    return Chain(tuple(flat)) if len(flat) > 1 else flat[0]


def repetition(body: Item, least: int, most: int | None, *commands: str, comment: str = "") -> Instruction:
    counts = f"{least}+" if most is None else str(least) if least == most else f"{least} {most}"
    return Instruction("ER", f"{{{{ REPEAT {counts}; }}}} {{{{", commands, body, comment=comment)


def negation(body: Item, comment: str = "") -> Instruction:
    return repetition(body, 0, 0, comment=comment)


def is_negation(instruction: Instruction) -> bool:
    return instruction.pattern == negation(NOTHING).pattern


def enquiry(condition: str, body: Item = NOTHING, *commands: str, comment: str = "") -> Instruction:
    return Instruction("EN", f"{{{{ {condition}", commands, body, comment=comment)


def program_text(item: Item) -> str:
    return "".join(f"{line}\n" for line in _lines(item, count(1)))


def _lines(item: Item, references: Iterator[int]) -> list[str]:
    match item:
        case Chain():
            members = [_lines(member, references) for member in item.items]
            return [
                ("& " if index and not row else _INDENT) + line
                for index, member in enumerate(members)
                for row, line in enumerate(member)
            ]
        case Choice():
            return ["(", *_indented([line for option in item.options for line in _option(option, references)]), ")"]
    return _instruction(item, next(references))


def _option(item: Item, references: Iterator[int]) -> list[str]:
    lines = _lines(item, references)
    return ["{", *_indented(lines), "}"] if isinstance(item, Chain) else lines


def _instruction(item: Instruction, reference: int) -> list[str]:
    commands = f" {{{' '.join(f'{command};' for command in item.commands)}}}" if item.commands else ""
    head = f"{reference} : {item.type}{commands} :"
    end = "".join(f" %{name}" for name in item.captures) + " ;;"
    comment = f"  // {item.comment}" if item.comment else ""
    if item.body is None:
        # Only between symbols is a line break as good as a space.
        rows = _rows(item.pattern) if item.type in ("ES", "EC") else [item.pattern]
        *lines, last = f"{head} {rows[0]}", *_indented(_indented(rows[1:]))
        return [*lines, last + end + comment]
    body = _lines(item.body, count(1))
    is_simple = isinstance(item.body, Instruction) and item.body.body is None and not item.body.comment
    if is_simple and len(body) == 1 and len(item.pattern + body[0]) <= _WIDTH:
        return [f"{head} {item.pattern} {body[0]} }}}}{end}{comment}"]
    return [f"{head} {item.pattern}{comment}", *_indented(body), f"}}}}{end}"]


def _rows(symbols: str) -> list[str]:
    return [symbols] if '~"' in symbols else wrap(symbols, _WIDTH, break_long_words=False, break_on_hyphens=False)


def _indented(lines: list[str]) -> list[str]:
    return [_INDENT + line for line in lines]
