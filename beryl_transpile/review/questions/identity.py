"""Whether two parts are written alike but for their layout, which settles that they do the same, scripts and all."""

from __future__ import annotations

import re
from dataclasses import fields, is_dataclass
from typing import Any

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.plan import nodes as plan
from beryl_transpile.review.questions.parts import PartName, Parts
from beryl_transpile.rx.charset import CharSet


def are_alike(one: Parts, name: PartName, other: Parts, other_name: PartName) -> bool:
    """Errs towards False."""
    return _Comparison(one, other).agree(_essence(one, name), _essence(other, other_name))


def scripts_of(parts: Parts, name: PartName) -> list[str]:
    """Those that can run in the part. Any script can call a function that another declares."""
    own = [instruction.script.text for instruction in parts.instructions(name) if instruction.script]
    declaring = [span.text for span in parts.analysed.program.scripts if re.search(r"\b(fn|function)\b", span.text)]
    return [_without_layout(text) for text in [*own, *declaring]] if own else []


def _without_layout(script: str) -> str:
    """Indentation counts only where a string may run over several lines."""
    lines = [line.strip() for line in script.strip().split("\n")]
    return script if any(line.count("'") % 2 or line.count('"') % 2 for line in lines) else "\n".join(lines)


def _essence(parts: Parts, name: PartName) -> list[object]:
    body = parts.body(name)
    if not isinstance(body, model.Item):
        return [_expanded(parts, body)]
    return [parts.roots(name)[0], scripts_of(parts, name)]


def _expanded(parts: Parts, formula: model.Formula | model.Name | None) -> object:
    if isinstance(formula, model.Formula):
        return formula.operator, formula.at_least, [_expanded(parts, operand) for operand in formula.operands]
    return formula if formula is None else _essence(parts, formula)


class _Comparison:
    def __init__(self, *sides: Parts) -> None:
        self._definitions = [parts.analysed.lowered.definitions for parts in sides]
        self._agreed: set[tuple[int, int]] = set()

    def agree(self, one: Any, other: Any) -> bool:
        if type(one) is not type(other):
            return False
        if one is other or isinstance(one, Span) or (id(one), id(other)) in self._agreed:
            return True
        if isinstance(one, list | tuple):
            return len(one) == len(other) and all(map(self.agree, one, other))
        if not is_dataclass(one) or isinstance(one, CharSet):
            return bool(one == other)
        if isinstance(one, plan.Call):
            # A definition that recurses is taken to agree with itself meanwhile.
            self._agreed.add((id(one), id(other)))
            return self.agree(self._definitions[0][one.name], self._definitions[1][other.name])
        names = (field.name for field in fields(one) if (type(one), field.name) != (model.Embedded, "offsets"))
        if agree := all(self.agree(getattr(one, name), getattr(other, name)) for name in names):
            self._agreed.add((id(one), id(other)))
        return agree
