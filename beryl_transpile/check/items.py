"""Instructions and groups: from the tree to the model."""

from __future__ import annotations

from functools import partial
from typing import Literal

import regex

from beryl_transpile.check import model, values
from beryl_transpile.check.context import Context
from beryl_transpile.check.operands.alphabets import check_equivalence
from beryl_transpile.check.operands.branches import check_enquiry
from beryl_transpile.check.operands.captures import check_captures
from beryl_transpile.check.operands.commands import OF_THE_REPETITION, Commands, check_commands, check_window
from beryl_transpile.check.operands.counts import check_at_least, check_repeat, is_negation
from beryl_transpile.check.operands.dictionaries import check_dictionary
from beryl_transpile.check.operands.ensembles import check_ensemble
from beryl_transpile.check.operands.fuzziness import fuzzy_list
from beryl_transpile.check.operands.leaves import check_leaf, unknown
from beryl_transpile.check.operands.neighbours import check_neighbours
from beryl_transpile.check.operands.templates import check_template
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import Report, quote

_RELATIONS: dict[str, Literal["chain", "or", "unordered", "as_many"]] = {
    "&": "chain",
    "(": "or",
    "{": "unordered",
    "((": "as_many",
}
_EMPTY_SCRIPT = regex.compile(r"\s*+(?:\{\s*+\}\s*+)?")

_Scope = dict[model.Name, Span]


def check_body(body: tree.Item, context: Context) -> model.Item:
    """An item that is a scope of its own."""
    return _item(body, {}, context)


def _item(item: tree.Item, scope: _Scope, context: Context) -> model.Item:
    if isinstance(item, tree.Broken):
        return model.Instruction(model.NO_REFERENCE, "EX", unknown(item.span), model.Window(), (), None, item.span)
    if isinstance(item, tree.Instruction):
        return _instruction(item, scope, context)
    members = [_item(member, scope, context) for member in item.members]
    relation = _RELATIONS[item.opener]
    if len(members) == 1 and relation != "as_many":
        return members[0]
    return model.Group(relation, tuple(members), item.span, check_at_least(item.at_least, len(members), context.report))


def _instruction(instruction: tree.Instruction, scope: _Scope, context: Context) -> model.Instruction:
    report = context.report
    reference = _reference(instruction.reference, scope, report)
    commands = check_commands(instruction, report)
    window = check_window(commands, report)
    type = instruction.type
    if type == "EX" and any(name.startswith("IGNORE") for name in commands):
        type = "EQ"
    if "REPEAT" in commands:
        operand = _repeated(instruction, type, commands, context)
    else:
        operand = _operand(instruction, commands, context)
    script = instruction.script
    if script and _EMPTY_SCRIPT.fullmatch(script.text):
        script = None
    if script and not values.is_too_long(script.text, "script", script, report):
        context.program.scripts.append(script)
    captures = check_captures(instruction, operand, commands, report)
    around = "WORDS" in commands, check_neighbours(operand, commands, context)
    return model.Instruction(reference, type, operand, window, captures, script, instruction.span, *around)


def _reference(written: Span | None, scope: _Scope, report: Report) -> model.Name:
    if written is None:
        return model.NO_REFERENCE
    reference = values.name(written, report)
    if (first := scope.setdefault(reference, written)) is not written:
        message = f"the reference {quote(first.text)} is already used on line {first.line}"
        report.add("E220", written, message, "renumber one, or leave it out; only ER and EN bodies start afresh")
    return reference


def _repeated(instruction: tree.Instruction, type: str, commands: Commands, context: Context) -> model.Operand:
    """The ER that REPEAT as a command stands for."""
    repeat = next(command.repeat for command in instruction.commands if command.repeat)
    own = {name: given for name, given in commands.items() if name not in (*OF_THE_REPETITION, "WORDS")}
    operand = _operand(instruction, own, context)
    if is_negation(repeat):
        help = "for an optional part, write `REPEAT 0 1`; to negate, use an ER: `ER : {{ REPEAT 0; }} {{ … }}`"
        context.report.add("E221", repeat.span, "as a command, REPEAT cannot be a negation", help)
        return unknown(repeat.span)
    assert isinstance(instruction.pattern, tree.Text | tree.Bracket)
    once = model.Instruction(model.NO_REFERENCE, type, operand, model.Window(), (), None, instruction.pattern.span)
    counts = check_repeat(repeat, context.report)
    return model.Encore(counts, once, False, "SHORTEST" in commands, "ATOMIC" in commands, joined=True)


def _operand(instruction: tree.Instruction, commands: Commands, context: Context) -> model.Operand:
    pattern = instruction.pattern
    if isinstance(pattern, tree.Text) and instruction.type == "ET":
        return check_template(pattern, commands, context)
    if isinstance(pattern, tree.Text):
        return check_leaf(instruction.type, pattern, commands, context)
    if "FROM" in commands:
        return check_dictionary(instruction, commands, context)
    if isinstance(pattern, tree.Bracket):
        return fuzzy_list(check_ensemble(pattern, commands, context), commands, context)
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
