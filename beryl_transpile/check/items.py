"""Instructions and groups: from the tree to the model."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal, cast

import regex

from beryl_transpile.check import model, values
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.alphabets import check_equivalence
from beryl_transpile.check.operands.branches import check_enquiry
from beryl_transpile.check.operands.commands import Commands, check_commands, check_window
from beryl_transpile.check.operands.counts import check_at_least, check_repeat
from beryl_transpile.check.operands.ensembles import check_ensemble
from beryl_transpile.check.operands.leaves import check_leaf, unknown
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import Report, quote

_RELATIONS: dict[str, Literal["chain", "or", "unordered", "as_many"]] = {
    "&": "chain",
    "(": "or",
    "{": "unordered",
    "((": "as_many",
}
_CAPTURED_ONLY_BY = {"_": ("a count", ("ER", "EV")), "$": ("truth values", ("EN",))}
_EMPTY_SCRIPT = regex.compile(r"\s*+(?:\{\s*+\}\s*+)?")

_Scope = dict[model.Name, Span]


def check_body(body: tree.Item, context: Context) -> model.Item:
    """An item that is a scope of its own."""
    return _item(body, {}, context)


def _item(item: tree.Item, scope: _Scope, context: Context) -> model.Item:
    if isinstance(item, tree.Broken):
        return model.Instruction("", "EX", unknown(item.span), model.Window(), (), None, item.span)
    if isinstance(item, tree.Instruction):
        return _instruction(item, scope, context)
    members = [_item(member, scope, context) for member in item.members]
    relation = _RELATIONS[item.opener]
    if len(members) == 1 and relation != "as_many":
        return members[0]
    return model.Group(relation, tuple(members), item.span, check_at_least(item.at_least, len(members), context.report))


def _instruction(instruction: tree.Instruction, scope: _Scope, context: Context) -> model.Instruction:
    report = context.report
    reference = values.name(instruction.reference, report)
    if (first := scope.setdefault(reference, instruction.reference)) is not instruction.reference:
        message = f"the reference {quote(first.text)} is already used on line {first.line}"
        report.add("E220", instruction.reference, message, "renumber one; only ER and EN bodies start afresh")
    commands = check_commands(instruction, report)
    window = check_window(commands, report)
    operand = _operand(instruction, commands, context)
    script = instruction.script
    if script and _EMPTY_SCRIPT.fullmatch(script.text):
        script = None
    if script and not values.is_too_long(script.text, "script", script, report):
        context.program.scripts.append(script)
    type = (
        "EQ" if instruction.type == "EX" and any(name.startswith("IGNORE") for name in commands) else instruction.type
    )
    return model.Instruction(reference, type, operand, window, _captures(instruction, report), script, instruction.span)


def _operand(instruction: tree.Instruction, commands: Commands, context: Context) -> model.Operand:
    pattern = instruction.pattern
    if isinstance(pattern, tree.Text):
        return check_leaf(instruction.type, pattern, commands, context)
    if isinstance(pattern, tree.Bracket):
        return check_ensemble(pattern, commands, context)
    if isinstance(pattern, tree.Enquiry):
        equivalence = check_equivalence(commands, context)
        return check_enquiry(pattern, equivalence, partial(check_body, context=context), context.report)
    return model.Encore(
        check_repeat(pattern.repeat, context.report),
        check_body(pattern.body, context),
        scattered=True if "SCATTERED" in commands else False if "CONTIGUOUS" in commands else None,
        shortest="SHORTEST" in commands,
        atomic="ATOMIC" in commands,
    )


def _captures(instruction: tree.Instruction, report: Report) -> tuple[model.Capture, ...]:
    counter = instruction.pattern.counter if isinstance(instruction.pattern, tree.Encore) else None
    captures = []
    for span in (counter, *instruction.captures) if counter else instruction.captures:
        sigil = span.text[0]
        what, types = _CAPTURED_ONLY_BY.get(sigil, ("", (instruction.type,)))
        if instruction.type in types:
            captures.append(model.Capture(cast(Any, sigil), span.text[1:]))
        else:
            message = f"{quote(span.text)} captures {what}, which only {' and '.join(types)} can give"
            report.add("E223", span, message, rf"`%name` captures the text; to match this word, write `\{sigil}`")
    return tuple(captures)
