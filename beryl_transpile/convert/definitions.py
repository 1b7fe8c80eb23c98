"""What a regex had to repeat, a program says once, as a definition."""

from __future__ import annotations

from collections import Counter

from beryl_transpile.convert.layout import on_one_line
from beryl_transpile.convert.outline import Instruction, Item, parts, with_parts

# A shorter part is easier to read where it stands than to look up.
_SHORTEST_DEFINITION = 56


def with_definitions(main: Item) -> tuple[Item, dict[str, Item]]:
    """The program with an EM for each long part that recurs, and the definitions, each before its uses."""
    uses: Counter[Item] = Counter()
    embeds: dict[Item, Item] = {}
    definitions: dict[str, Item] = {}

    def count(item: Item) -> None:
        uses[item] += 1
        if uses[item] == 1:  # What recurs only as part of something larger is said once already.
            for part in parts(item):
                count(part)

    def shared(item: Item) -> Item:
        if item not in embeds:
            embeds[item] = _unwrapped(with_parts(item, [shared(part) for part in parts(item)]))
            if uses[item] > 1 and _is_worth_a_name(embeds[item]):
                name = f"part{len(definitions) + 1}"
                definitions[name], embeds[item] = embeds[item], Instruction("EM", name)
        return embeds[item]

    count(main)
    return shared(main), definitions


def _is_worth_a_name(item: Item) -> bool:
    """A FUZZY stays, as the ER round it may be there to pin it."""
    is_fuzzy = isinstance(item, Instruction) and any(command.startswith("FUZZY") for command in item.commands)
    return not is_fuzzy and len(on_one_line(item)) >= _SHORTEST_DEFINITION


def _unwrapped(item: Item) -> Item:
    """An EM takes a capture itself, and needs no ER for that."""
    match item:
        case Instruction("ER", "1", (), Instruction("EM", name, captures=()), captures) if captures:
            return Instruction("EM", name, captures=captures)
    return item
