"""PRECEDED BY, FOLLOWED BY and NEAR as commands: what must stand round a solution, or must not."""

from __future__ import annotations

from typing import Literal

import regex

from beryl_transpile.check import model, values
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.alphabets import check_equivalence
from beryl_transpile.check.operands.commands import OF_CONTEXT, Commands, Given, is_keyword, ways_of_comparing
from beryl_transpile.check.operands.ensembles import check_ensemble
from beryl_transpile.check.operands.leaves import unknown
from beryl_transpile.syntax import lexical
from beryl_transpile.syntax.report import Report, quote, suggest

_SIDES: dict[str, Literal["before", "after", "either"]] = {
    "PRECEDED BY": "before",
    "FOLLOWED BY": "after",
    "NEAR": "either",
}


def check_neighbours(operand: model.Operand, commands: Commands, context: Context) -> tuple[model.Neighbour, ...]:
    found = []
    for name in filter(OF_CONTEXT.__contains__, commands):
        side, negated = _SIDES[name.removeprefix("NOT ")], name.startswith("NOT ")
        for given in (commands[name], *commands[name].again):
            within, in_words = _distance(name, given, context.report)
            found.append(model.Neighbour(_sought(given, commands, context), side, within, in_words, negated))
            if negated and side != "before" and "WORDS" not in commands and _can_give_back(operand):
                message = f"the repetition can give characters back until {name} holds"
                help = "add `WORDS`, so that it cannot end inside a word"
                context.report.add("W240", given.span, message, help)
    return tuple(found)


def _can_give_back(operand: model.Operand) -> bool:
    counts = operand.counts if isinstance(operand, model.Encore) else None
    return isinstance(counts, model.Between) and counts.least != counts.most


def _distance(name: str, given: Given, report: Report) -> tuple[int, bool]:
    sought, *words = (word.span for word in given.arguments)
    usage = f"write `{name} {sought.text} WITHIN 20;` for characters, or `WITHIN 5 WORDS;`"
    if not words:
        if name.endswith("NEAR"):
            report.add("E203", given.span, f"{name} needs a distance", usage)
        return 0, False
    if not is_keyword(words[0], "WITHIN", report):
        help = 'write one text as `~"…"`, and several as a list in `( )`; then may come `WITHIN n [WORDS]`'
        report.add("E203", words[0], f"unexpected {quote(words[0].text)} after {name}", help)
    elif len(words) == 1:
        report.add("E203", words[0], "WITHIN needs a number", usage)
    elif words[2:] and not is_keyword(words[2], "WORDS", report):
        report.add("E203", words[2], f"unexpected {quote(words[2].text)} after {name}", usage)
    elif (within := values.number(words[1], report) or 0) < 0:
        report.add("E207", words[1], "WITHIN cannot be negative", usage)
    else:
        return within, bool(words[2:])
    return 0, False


def _sought(given: Given, commands: Commands, context: Context) -> model.Instruction:
    written = given.arguments[0]
    type, span = "EM", written.span
    operand: model.Operand = unknown(span)
    if given.listed and given.listed.span == span:
        type, operand = "ES", check_ensemble(given.listed, ways_of_comparing(commands), context)
    elif written.raw:
        type, operand = (
            "EQ",
            model.Phrase(values.literal(written, context.report), check_equivalence(commands, context)),
        )
    elif regex.fullmatch(lexical.NAME, span.text) and (name := context.definitions.resolve_kind(span)) is not None:
        operand = model.Embed(name)
        context.neighbour_uses[span] = name
    elif context.definitions.are_all_read:
        as_text = f'for the text itself, write `~"{span.text}"`'
        help = suggest(span.text, context.definitions.kinds, "")
        context.report.add("E230", span, f"unknown definition {quote(span.text)}", f"{help} {as_text}".strip())
    words = "WORDS" in commands and type != "EM"
    return model.Instruction(model.NO_REFERENCE, type, operand, model.Window(), (), None, span, words)
