"""A template of bare and integer fields, read by `str.split` and `str.partition`: faster than any regex engine.

    {day:int} {host} sshd[{rest}        the_day, tail = text.split(" ", 1)
                                        the_host, sought, rest = tail.partition(" sshd[")

This reads only a subject of one line whose blanks are spaces, and tries only the first place where the template can
start. Whatever it does not accept goes to the regex, so it may refuse too much, but never accept wrongly.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import NamedTuple

from beryl_runtime.text.equivalence import Equivalence
from beryl_transpile.check import model
from beryl_transpile.emit.layout import INDENT
from beryl_transpile.emit.python_text import string
from beryl_transpile.plan import nodes as plan

_MOST_PARTS = 80
_LONGEST_TARGETS = 60


class Step(NamedTuple):
    head: str
    expression: str
    tail: str = ""
    indent: str = ""


@dataclass
class Splitting:
    """If `guards` hold, run `steps`, which raise `ValueError` on too few words. If `tests` then hold, it matched."""

    guards: list[str]
    steps: list[Step] = field(default_factory=list)
    tests: list[str] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Field:
    """`before` and `after` are the texts beside it, with single spaces."""

    operand: model.Field
    name: str | None
    label: str
    before: str
    after: str

    @property
    def is_padded(self) -> bool:
        """Whether one `strip` drops the spaces on both its sides."""
        return self.before.endswith(" ") and self.after.startswith(" ") and self.after != " "


def splitting_of(root: plan.Node, required: str) -> Splitting | None:
    """`required` is a text that every match holds."""
    parts = _parts_of_lone_template(root)
    texts = [part.operand for part in parts if isinstance(part.operand, model.TemplateText)]
    absent = "\r\n" + "\t" * any(" " in each.text for each in texts)
    fields = [
        _field(part, index) for index, part in enumerate(parts) if not isinstance(part.operand, model.TemplateText)
    ]
    if not (fields and texts and len(parts) <= _MOST_PARTS) or None in fields:
        return None
    known = list(filter(None, fields))
    if any(each.equivalence != Equivalence() or set(each.text) & set(absent) for each in texts):
        return None
    if known[0].before.startswith(" ") or any(not each.after for each, _ in pairwise(known)):
        return None
    # One that opens with a text picks a few lines out. One that opens with a field is mostly a format for them all.
    guards = [f"{string(required)} in text"] * bool(required and known[0].before)
    return _written(known, Splitting(guards + [f"{string(char)} not in text" for char in absent]))


def _parts_of_lone_template(root: plan.Node) -> Sequence[model.Instruction]:
    match root:
        case plan.Search(plan.Instruction(source=model.Instruction(operand=model.Template(body)) as source)):
            if source.window == model.Window() and not source.captures and not source.script:
                parts = body.members if isinstance(body, model.Group) else (body,)
                return [part for part in parts if isinstance(part, model.Instruction)]
    return ()


def _field(part: model.Instruction, index: int) -> _Field | None:
    """`None` unless the field ends where the text after it is first found."""
    if not isinstance(operand := part.operand, model.Field):
        return None
    before, after = (re.sub(" +", " ", text.text) if text else "" for text in (operand.preceding, operand.following))
    if not {"bare": True, "int": not after[:1].isdigit(), "rest": not after}.get(operand.kind):
        return None
    name = part.captures[0].name if part.captures else None
    return _Field(operand, name, name if name and name.isascii() and name.isidentifier() else str(index), before, after)


def _written(fields: list[_Field], code: Splitting) -> Splitting:
    """A `partition` that fails leaves nothing for the next, so only the last is tested."""
    rest, last_test = "text", []
    if opening := fields[0].before:
        code.steps.append(Step("skipped, sought, rest = ", f"text.partition({string(opening)})"))
        code.tests += _has_no_spread_copy("skipped", opening)
        rest, last_test = "rest", ["sought"]
    while fields:
        first = fields[0]
        rest += '.lstrip(" ")' * (first.before.endswith(" ") and not first.is_padded)
        taken = list(takewhile(lambda each: each.after == " ", fields)) or [first]
        names = [f"the_{each.label}" for each in taken]
        if first.after == " ":
            targets, last_test = ", ".join([*names, "tail = "]), []
            code.steps.append(Step(targets, f'{rest}.split(" ", {len(names)})'))
            if names[1:]:
                code.steps.append(Step("if ", " or ".join(f"not {name}" for name in names[1:]), ":"))
                code.steps.append(Step(targets, f"split_at_spaces({rest}, {len(names)})", indent=INDENT))
        elif first.after:
            code.steps.append(Step(f"{names[0]}, sought, rest = ", f"{rest}.partition({string(first.after)})"))
            last_test = ["sought"]
        elif first.name is not None or first.operand.kind == "int":
            code.steps.append(Step(f"{names[0]} = ", rest + '.partition(" ")[0]' * (first.operand.kind == "int")))
        for each in taken:
            _read(each, code)
        rest, fields = "tail" if first.after == " " else "rest", fields[len(taken) :]
    code.tests[:0] = last_test
    used = " ".join([*(step.expression for step in code.steps), *code.tests, *code.values.values()])
    code.steps = [line for step in code.steps for line in _tidied(step, set(re.findall(r"\w+", used)))]
    return code


def _tidied(step: Step, used: set[str]) -> list[Step]:
    """A target that nothing reads is `_`, and many targets stand one to a line."""
    if ", " not in step.head:
        return [step]
    targets = [name if name in used else "_" for name in re.findall(r"\w+", step.head)]
    if len(head := ", ".join(targets) + " = ") <= _LONGEST_TARGETS:
        return [step._replace(head=head)]
    opening = [Step(line, "", indent=step.indent) for line in ("(", *(f"{INDENT}{name}," for name in targets))]
    return [*opening, step._replace(head=") = ")]


def _read(each: _Field, code: Splitting) -> None:
    value = text = f"the_{each.label}"
    if each.is_padded:
        code.steps.append(Step(f"{text} = ", f'{text}.strip(" ")'))
        code.tests.append(text)  # or else `partition` took a space that belongs to the text before
    elif each.after != " " and each.after.startswith(" "):
        value += '.rstrip(" ")'
    if each.operand.kind == "int":
        code.steps.append(Step(f"int_{each.label} = ", f"recent_integer({text}) or short_integer({value})"))
        value = f"int_{each.label}"
        code.tests.append(f"{value} is not None")
        code.tests += [f"{bounds[0]} <= {value} <= {bounds[1]}"] if (bounds := each.operand.bounds) else []
    else:
        code.tests += _has_no_spread_copy(text, each.after)
    if each.name is not None:
        code.values[each.name] = value


def _has_no_spread_copy(passed: str, sought: str) -> list[str]:
    """What `partition` passed over may hold the text with more spaces between its words."""
    return [f'"  " not in {passed}'] * (" " in sought.strip(" "))
