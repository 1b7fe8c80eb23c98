"""An EN's branches and their conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Literal, cast

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model, values
from beryl_transpile.check.operands.leaves import text_or_variable
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import Report

_DIRECTIONS: dict[str, Literal["forward", "backward", "followed", "preceded"]] = {
    "LOOKFORWARD": "forward",
    "LOOKBACKWARD": "backward",
    "FOLLOWED": "followed",
    "PRECEDED": "preceded",
}


def check_enquiry(
    enquiry: tree.Enquiry, equivalence: Equivalence, check_body: Callable[[tree.Item], model.Item], report: Report
) -> model.Enquiry:
    blocks = list(_paired(enquiry.blocks))
    branches = []
    for index, block in enumerate(blocks):
        if block.body is None:
            report.add(
                "E222", block.span, "this branch has no body", "add instructions; `1 : EY : NULL ;;` does nothing"
            )
        elif block.condition is None and index == 0:
            report.add("E222", block.span, "the first branch has no condition", "start it with one, such as `TRUE;`")
        elif block.condition is None and index < len(blocks) - 1:
            report.add("E222", block.span, "only the last branch may lack a condition", "give it one, or move it last")
        condition = None if block.condition is None else _condition(block.condition, equivalence, report)
        branches.append(model.Branch(condition, check_body(block.body or tree.Broken(block.span)), block.span))
    return model.Enquiry(tuple(branches))


def _paired(blocks: tuple[tree.Block, ...]) -> Iterator[tree.Block]:
    """Joins each `{{ conditions }} {{ body }}` into one block."""
    waiting = list(reversed(blocks))
    while waiting:
        block = waiting.pop()
        if block.body is None and waiting and waiting[-1].condition is None:
            second = waiting.pop()
            block = tree.Block(Span(block.span.source, block.span.start, second.span.end), block.condition, second.body)
        yield block


def _condition(term: tree.Term, equivalence: Equivalence, report: Report) -> model.Condition:
    if isinstance(term, Span):
        return values.variable(term) or term.text.upper().startswith("T")
    if isinstance(term, tree.Nearby):
        return model.Nearby(_DIRECTIONS[term.keyword], model.Phrase(text_or_variable(term.text, report), equivalence))
    if isinstance(term, tree.Noted):
        return model.Noted(_condition(term.condition, equivalence, report), term.capture.text[1:])
    operands = [_condition(operand, equivalence, report) for operand in term.operands]
    return model.Logic(cast(Any, term.operator), tuple(operands))
