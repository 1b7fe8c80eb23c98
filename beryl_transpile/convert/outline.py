"""Beryl on its way to being text: instructions and their groups."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Instruction:
    """With a `body`, the pattern is an ER's counts or an EN's condition."""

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
    return Instruction("ER", counts, commands, body, comment=comment)


def negation(body: Item, comment: str = "") -> Instruction:
    return repetition(body, 0, 0, comment=comment)


def is_negation(instruction: Instruction) -> bool:
    return (instruction.type, instruction.pattern) == ("ER", "0")


def enquiry(condition: str, body: Item = NOTHING, *commands: str, comment: str = "") -> Instruction:
    return Instruction("EN", condition, commands, body, comment=comment)


def parts(item: Item) -> tuple[Item, ...]:
    if isinstance(item, Instruction):
        return () if item.body is None else (item.body,)
    return item.items if isinstance(item, Chain) else item.options


def with_parts(item: Item, new: list[Item]) -> Item:
    if isinstance(item, Instruction):
        return replace(item, body=new[0]) if new else item
    return type(item)(tuple(new))
