"""How much an item can consume. Each definition is measured once, and never expanded."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model
from beryl_transpile.check.graphs import order_and_cycles
from beryl_transpile.check.operands.ensembles import PLACES
from beryl_transpile.diagnostics import Span

# Widths stop growing here, so that definitions which double each other need no huge numbers.
_VAST = 2**62


@dataclass(frozen=True)
class Width:
    """Every match consumes from `least` to `most` characters. What is not known widens the bounds."""

    least: int
    most: int = _VAST


def children(item: model.Item) -> tuple[model.Item, ...]:
    if isinstance(item, model.Group):
        return item.members
    if isinstance(item.operand, model.Enquiry):
        return tuple(branch.body for branch in item.operand.branches)
    return (item.operand.body,) if isinstance(item.operand, model.Encore | model.Template | model.Items) else ()


def embeds(item: model.Item) -> Iterator[tuple[model.Name, Span]]:
    """Every use of a definition in the item."""
    return ((each.operand.name, each.span) for each in instructions_in(item) if isinstance(each.operand, model.Embed))


def instructions_in(item: model.Item) -> Iterator[model.Instruction]:
    """As written, with what their commands of context seek."""
    waiting = [item]
    while waiting:
        waiting += reversed(children(item := waiting.pop()))
        if isinstance(item, model.Instruction):
            yield item
            waiting += (neighbour.sought for neighbour in item.neighbours)


def fewest(counts: model.Between | model.OneOf, *, variable: int) -> int:
    """The fewest repetitions that the counts allow, if each variable holds the given number."""
    amounts = counts.counts if isinstance(counts, model.OneOf) else (counts.least,)
    return min(amount if isinstance(amount, int) else variable for amount in amounts)


class Widths:
    def __init__(self, definitions: dict[model.Name, model.Item]) -> None:
        self._of_items: dict[model.Item, Width] = {}
        self._of_definitions: dict[model.Name, Width] = {}
        self.order, _ = order_and_cycles({name: list(embeds(body)) for name, body in definitions.items()})
        for name in self.order:
            self._of_definitions[name] = self.of(definitions[name])

    def of(self, item: model.Item) -> Width:
        if item not in self._of_items:
            if isinstance(item, model.Group):
                width = self._of_group(item)
            else:
                width = self._of_operand(item.operand)
                # What an instruction skips on the way to its start is not known.
                width = Width(width.least) if item.window.releases_pin and width.most == 0 else width
            self._of_items[item] = Width(min(width.least, _VAST), min(width.most, _VAST))
        return self._of_items[item]

    def _of_group(self, group: model.Group) -> Width:
        widths = [self.of(member) for member in group.members]
        if group.relation != "as_many":
            return _either(widths) if group.relation == "or" else _together(widths)
        needed = sorted(width.least for width in widths)[: group.at_least]
        return Width(max(needed, default=0), _together(widths).most)

    def _of_operand(self, operand: model.Operand) -> Width:
        match operand:
            case model.Phrase(str(text), equivalence, edits):
                width = _of_text(text, equivalence)
                return Width(max(min(width.least, 1), width.least - edits), width.most + edits)
            case model.Ensemble(excepted=True):
                return Width(1, 1)
            case model.Ensemble(edits=edits) if edits:
                return _either(
                    [self._of_operand(model.Phrase(word, operand.equivalence, edits)) for word in operand.words]
                )
            case model.Ensemble():
                return _of_element(operand.element, operand.equivalence)
            case model.Dictionary():
                return Width(1)
            case model.Everything(extent):
                return Width(0, 1) if extent == "one" else Width(int(extent == "balanced"))
            case model.Empty() | model.Encore(counts=None):
                return Width(0, 0)
            case model.Encore(counts, body) if counts:
                return Width(fewest(counts, variable=0) * max(1, self.of(body).least))
            case model.Enquiry(branches):
                return _either([self.of(branch.body) for branch in branches])
            case model.Template(body):
                return self.of(body)
            case model.TemplateText(text, equivalence):
                return Width(_of_text(re.sub(" +", " ", text), equivalence).least)
            case model.Items(body):
                return Width(self.of(body).least)
            case model.Field(kind):
                return Width(0 if operand.may_be_empty else {"string": 2, "json": 2, "datetime": 19}.get(kind, 1))
            case model.Embed(name):
                return self._of_definitions.get(name, Width(0))
        return Width(0)


def _either(widths: list[Width]) -> Width:
    return Width(min(width.least for width in widths), max(width.most for width in widths))


def _together(widths: list[Width]) -> Width:
    return Width(sum(width.least for width in widths), sum(width.most for width in widths))


def _of_text(text: str, equivalence: Equivalence) -> Width:
    if equivalence.is_one_to_one:
        return Width(len(text), len(text))
    return Width(int(any(not unicodedata.category(char).startswith("M") for char in text)))


def _of_element(element: model.Element, equivalence: Equivalence) -> Width:
    if isinstance(element, model.Symbol):
        return _of_text(element.text, equivalence)
    if isinstance(element, model.CodePoints):
        return Width(1, 1) if equivalence.is_one_to_one else Width(1)
    if isinstance(element, model.Echelon):
        return Width(0, 0) if element.name in PLACES else Width(1) if element.name == "u" else Width(1, 1)
    widths = [_of_element(inner, equivalence) for inner in element.elements]
    return _either(widths) if element.relation == "any" else _together(widths)
