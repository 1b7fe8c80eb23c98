"""FUZZY: how many edits a match may need, and of which kinds."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from beryl_transpile.check import model, values
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.commands import FORMS, Commands, Given, is_keyword, ways_of_comparing
from beryl_transpile.check.operands.ensembles import PLACES, check_ensemble
from beryl_transpile.diagnostics import Span
from beryl_transpile.limits import MAX_AMOUNT, MAX_EDITS
from beryl_transpile.syntax.report import quote

Fuzzable = TypeVar("Fuzzable", model.Phrase, model.Ensemble, model.Dictionary)

_MOST_PERCENT = 50
_USAGE = f"write `FUZZY {FORMS['FUZZY'].arguments};`"


def fuzzy_list(ensemble: model.Ensemble, commands: Commands, context: Context) -> model.Ensemble:
    if "FUZZY" not in commands:
        return ensemble
    if not ensemble.words:
        help = "list the words in `( )`, without echelons, `{ }`, `&` or EXCEPT"
        context.report.add("E227", commands["FUZZY"].span, "FUZZY needs a plain list of words", help)
        return ensemble
    return with_fuzziness(ensemble, ensemble.words, commands, context)


def with_fuzziness(operand: Fuzzable, texts: Iterable[str] | None, commands: Commands, context: Context) -> Fuzzable:
    """`texts` are those that it compares with, unless a variable holds them."""
    if "FUZZY" not in commands:
        return operand
    given, report = commands["FUZZY"], context.report
    span = given.arguments[0].span
    operand = _with_options(operand, given, commands, context)
    is_share = span.text.endswith("%")
    number = Span(span.source, span.start, span.end - is_share)
    edits = values.number(number, report, _MOST_PERCENT if is_share else MAX_EDITS) or 0
    if edits < 0:
        report.add("E207", span, "FUZZY cannot be negative", "give the most edits that a match may need")
    elif is_share and texts is None:
        return replace(operand, edits=MAX_AMOUNT * bool(edits), percent=edits)
    elif is_share and texts is not None:
        most = max(map(operand.equivalence.length_of, texts)) * edits // 100
        if most <= MAX_EDITS:
            return replace(operand, edits=most, percent=0 if isinstance(operand, model.Phrase) else edits)
        message = f"FUZZY {edits}% allows the longest text {most:,} edits, which is beyond the limit of {MAX_EDITS}"
        report.add("E206", span, message, "give a number of edits in place of a share")
    elif texts is None or isinstance(operand, model.Dictionary) or edits < len(shortest := min(texts, key=len)):
        return replace(operand, edits=edits)
    else:
        message = f"FUZZY {edits} could change every character of {quote(shortest)}"
        report.add("E211", span, message, f"allow fewer edits than the pattern's length, which is {len(shortest)}")
    return operand


def _with_options(operand: Fuzzable, given: Given, commands: Commands, context: Context) -> Fuzzable:
    report, words = context.report, [word.span for word in given.arguments[:0:-1]]
    while words:
        word = words.pop()
        if not operand.transpose and is_keyword(word, "TRANSPOSE", report):
            operand = replace(operand, transpose=True)
        elif operand.only or not is_keyword(word, "ONLY", report):
            report.add("E203", word, f"unexpected {quote(word.text)} after FUZZY", _USAGE)
            break
        elif not (words and given.listed and words.pop() == given.listed.span):
            report.add("E203", word, "ONLY needs a list in `( )`", "write `ONLY (a - z)`")
            break
        else:
            operand = replace(operand, only=check_ensemble(given.listed, ways_of_comparing(commands), context))
            if not (operand.only and _lists_characters(operand.only.element, operand.only)):
                help = "list single characters, ranges, or echelons such as `!c` and `!d`"
                report.add("E203", given.listed.span, "ONLY lists something that is not one character", help)
    return operand


def _lists_characters(element: model.Element, ensemble: model.Ensemble) -> bool:
    if isinstance(element, model.Symbol):
        return ensemble.equivalence.length_of(element.text) == 1
    if isinstance(element, model.Echelon):
        return element.name not in PLACES
    return element.relation == "any" and all(_lists_characters(inner, ensemble) for inner in element.elements)
