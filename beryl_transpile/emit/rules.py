"""A program's rules, as the runtime's `RuleSet` and `Tokenizer`."""

from __future__ import annotations

from collections.abc import Mapping

from beryl_runtime.formulas import Formula
from beryl_transpile.check import model
from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.programs import program_code
from beryl_transpile.emit.python_text import Code, bracketed, call, string, value
from beryl_transpile.ir.arrangement import RuleBook
from beryl_transpile.ir.units import RegexUnit, Unit


def emit_rules(
    book: RuleBook, units: Mapping[model.Name, Unit], emitter: CombinatorEmitter, names: tuple[str, ...]
) -> None:
    """Assigns `_rules` and `_tokenizer`."""
    statements = emitter.statements
    visible = tuple(rule.name for rule in book.declared if not rule.hidden)
    bodies = {name: statements.named("rule", program_code(unit, emitter, names)) for name, unit in units.items()}
    formulas = {name: _formula(formula) for name, formula in book.formulas.items()}
    slow = tuple(name for name, unit in units.items() if not isinstance(unit, RegexUnit) or unit.fallback)
    rule_set = call(
        "RuleSet", value(visible), _mapping(bodies), formulas=_mapping(formulas) if formulas else None, slow=slow
    )
    statements.assign("_rules", rule_set, [rule.span for rule in book.declared if rule.name in formulas])
    forms = [call("MachineForm", value(name), program_code(unit, emitter, ())) for name, unit in book.forms]
    hidden = tuple(rule.name for rule in book.declared if rule.hidden)
    statements.assign("_tokenizer", call("Tokenizer", bracketed("[", forms, "]"), hidden=hidden))


def _mapping(codes: Mapping[model.Name, str]) -> Code:
    return Code(bracketed("{", (f"{value(name)}: {code}" for name, code in codes.items()), "}"))


def _formula(formula: Formula) -> str:
    count = [str(formula.at_least)] if formula.operator == "at_least" else []
    return call("Formula", string(formula.operator), value(formula.operands), *count)
