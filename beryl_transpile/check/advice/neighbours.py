"""Warnings about two neighbours in a chain, one of which defeats the other. Where that is in doubt, nothing is said."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from beryl_transpile.check import model
from beryl_transpile.check.definitions import is_standard
from beryl_transpile.check.widths import fewest
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax.report import Report

_ECHELONS_WITHIN_A_LINE = tuple("cCdsop")


class Neighbours:
    def __init__(self, definitions: dict[model.Name, model.Item], report: Report) -> None:
        self._definitions, self._report = definitions, report

    def check(self, chain: model.Group) -> None:
        members = [member for member in chain.members if isinstance(member, model.Group) or member.type != "EY"]
        for before, after in pairwise(members):
            if any(map(_is_boundary, self._ends(before, -1))):
                self._after_boundary(after)
            for last in self._ends(before, -1):
                if isinstance(field := last.operand, model.Field) and not field.following:
                    self._after_field(field, last.span, after)

    def _after_boundary(self, after: model.Item) -> None:
        for first in self._ends(after, 0):
            if isinstance(first.operand, model.Phrase | model.Ensemble) and first.operand.edits and not first.words:
                message = "after `!BOUNDARY`, a fuzzy match can start where the word before ends, and take the space"
                help = "drop the boundaries, and add the command `WORDS`, as in `EQ {FUZZY 1; WORDS;} : Paris ;;`"
                self._report.add("W223", first.span, message, help)
                return

    def _after_field(self, field: model.Field, span: Span, after: model.Item) -> None:
        if field.kind in ("bare", "logfmt", "rest") and all(map(_needs_more_of_the_line, self._ends(after, 0))):
            extent = "text" if field.kind == "rest" else "line"
            message = f"this last field runs to the end of the {extent}, and leaves nothing for what is chained to it"
            help = "put the text that ends it into the same template, as in `{name}:`; or give it a kind: `{name:word}`"
            self._report.add("W221", span, message, help)

    def _ends(self, item: model.Item, side: int) -> Iterator[model.Instruction]:
        """The instructions that can come first (`side` 0) or last (-1). What is too hard to tell is opaque."""
        waiting, seen = [item], set()
        while waiting:
            if (item := waiting.pop()) in seen:
                continue
            seen.add(item)
            if isinstance(item, model.Group):
                waiting += {"chain": [item.members[side]], "or": item.members}.get(item.relation, [_opaque(item)])
            elif item.window != model.Window():
                yield _opaque(item)
            elif inner := self._inside(item):
                waiting.append(inner)
            else:
                yield item

    def _inside(self, instruction: model.Instruction) -> model.Item | None:
        match instruction.operand:
            case model.Template(body):
                return body
            case model.Encore(counts, body, scattered) if counts and not scattered and fewest(counts, variable=0):
                return body
            case model.Embed(name):
                return self._definitions.get(name)
        return None


def _opaque(item: model.Item) -> model.Instruction:
    """What matches who knows what."""
    return model.Instruction(model.NO_REFERENCE, "EV", model.Everything("longest"), model.Window(), (), None, item.span)


def _is_boundary(instruction: model.Instruction) -> bool:
    match instruction.operand:
        case model.Ensemble(model.Echelon("BOUNDARY"), excepted=False) | model.Embedded(pattern=r"\b"):
            return True
    return False


def _needs_more_of_the_line(instruction: model.Instruction) -> bool:
    if is_standard(instruction.span):  # nothing in the library starts with a line end
        return True
    match instruction.operand:
        case model.Phrase(str(text), edits=0) | model.TemplateText(text):
            return text[:1] not in "\r\n"
        case model.Field() as field:
            return not field.may_be_empty
        case model.Ensemble(element, excepted=False, edits=0):
            return _is_within_a_line(element)
    return False


def _is_within_a_line(element: model.Element) -> bool:
    if isinstance(element, model.Symbol):
        return element.text[:1] not in "\r\n"
    if isinstance(element, model.Echelon):
        return element.name in _ECHELONS_WITHIN_A_LINE
    return all(map(_is_within_a_line, element.elements))
