"""Short, single-line names for the parts of a program. Whatever comes from here is safe to show on a terminal."""

from __future__ import annotations

import re
from dataclasses import fields

from beryl_transpile.check import model

_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t"}
_NEARBY = {"forward": "LOOKFORWARD", "backward": "LOOKBACKWARD", "followed": "FOLLOWED BY", "preceded": "PRECEDED BY"}
_LONGEST_LABEL = 90
_LONGEST_QUOTATION = 60


def visible(text: str) -> str:
    """Control and other unprintable characters as Beryl's escapes."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else _ESCAPES.get(char) or f"\\x{{{ord(char):X}}}" for char in text)


def shortened(text: str, longest: int) -> str:
    """Visible, and without its middle if it is too long."""
    tail = longest // 4
    return visible(text if len(text) <= longest else f"{text[: longest - tail - 3]} … {text[-tail:]}")


def quoted(text: str) -> str:
    return f'"{shortened(text, _LONGEST_QUOTATION)}"'


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def amount_text(amount: model.Amount) -> str:
    return f"#{amount.name}" if isinstance(amount, model.Variable) else str(amount)


def window_commands(window: model.Window) -> list[str]:
    amounts = {field.name.upper(): getattr(window, field.name) for field in fields(window)}
    return [f"{command} {amount_text(amount)}" for command, amount in amounts.items() if amount is not None]


def capture_texts(instruction: model.Instruction) -> list[str]:
    return [capture.sigil + capture.name for capture in instruction.captures]


def counts_text(counts: model.Between | model.OneOf | None) -> str:
    if counts is None:
        return "0"
    if isinstance(counts, model.OneOf):
        return shortened(f"({' '.join(map(amount_text, counts.counts))})", _LONGEST_QUOTATION)
    least = amount_text(counts.least)
    if counts.most is None:
        return f"{least}+"
    return least if least == amount_text(counts.most) else f"{least} {amount_text(counts.most)}"


def instruction_label(instruction: model.Instruction) -> str:
    """The instruction much as written, without its body and its script."""
    operand, span, script = instruction.operand, instruction.span, instruction.script
    if isinstance(operand, model.TemplateText):
        return quoted(operand.text) if operand.text else "absent"
    if isinstance(operand, model.Field) and operand.kind == "nothing":
        return "start of line"
    if isinstance(operand, model.Enquiry) or (isinstance(operand, model.Encore) and not operand.joined):
        commands, repeat = window_commands(instruction.window), ""
        if isinstance(operand, model.Encore):
            commands += ["SHORTEST"] * operand.shortest + ["ATOMIC"] * operand.atomic
            repeat = f" : REPEAT {counts_text(operand.counts)}"
        braces = f" {{{'; '.join(commands)};}}" if commands else ""
        reference = "" if instruction.reference == model.NO_REFERENCE else f"{instruction.reference} : "
        text = " ".join([f"{reference}{instruction.type}{braces}{repeat}", *capture_texts(instruction)])
    else:
        written = span.source.text[span.start : script.start if script else span.end]
        text = " ".join(filter(None, map(str.strip, written.split("\n"))))
        text = re.sub(r"(?:(?<!\\): ?)?(?:\|\||; ?;)$", "", text).rstrip()
    return shortened(text, _LONGEST_LABEL) + " || … ||" * (script is not None)


def phrase_text(phrase: model.Phrase) -> str:
    return quoted(phrase.text) if isinstance(phrase.text, str) else amount_text(phrase.text)


def neighbour_text(neighbour: model.Neighbour) -> str:
    side = {"before": "preceded by", "after": "followed by", "either": "near"}[neighbour.side]
    unit = "word" if neighbour.in_words else "character"
    distance = f" within {counted(neighbour.within, unit)}" if neighbour.within or neighbour.in_words else ""
    return f"{'not ' * neighbour.negated}{side} {shortened(neighbour.sought.span.text, _LONGEST_QUOTATION)}{distance}"


def branch_label(branch: model.Branch) -> str:
    return "else" if branch.condition is None else shortened(f"if {_condition_text(branch.condition)}", _LONGEST_LABEL)


def _condition_text(condition: model.Condition, *, nested: bool = False) -> str:
    match condition:
        case bool():
            return str(condition).upper()
        case model.Variable():
            return amount_text(condition)
        case model.Nearby():
            return f"{_NEARBY[condition.where]} {phrase_text(condition.phrase)}"
        case model.Noted():
            return f"{_condition_text(condition.condition, nested=True)} [${condition.name}]"
    return _joined(condition.operator, [_condition_text(inner, nested=True) for inner in condition.operands], nested)


def formula_text(formula: model.Formula | model.Name, *, nested: bool = False) -> str:
    if not isinstance(formula, model.Formula):
        return str(formula)
    is_call = formula.operator in ("anyline", "everyline")
    operands = [formula_text(operand, nested=not is_call) for operand in formula.operands]
    if formula.operator == "at_least":
        return f"AT LEAST {formula.at_least} ({' '.join(operands)})"
    return f"{formula.operator.upper()}({operands[0]})" if is_call else _joined(formula.operator, operands, nested)


def _joined(operator: str, operands: list[str], nested: bool) -> str:
    if operator == "not":
        return f"NOT {operands[0]}"
    text = f" {operator.upper()} ".join(operands)
    return f"({text})" if nested and len(operands) > 1 else text
