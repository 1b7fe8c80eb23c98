"""A program's rules, as the runtime's `RuleSet` and `Tokenizer`."""

from __future__ import annotations

from collections.abc import Mapping

from beryl_runtime.formulas import Formula
from beryl_transpile.check import model
from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.programs import program_code
from beryl_transpile.emit.python_text import Code, bracketed, call, string, value
from beryl_transpile.emit.regex_text import regex_text
from beryl_transpile.emit.statements import Statements
from beryl_transpile.ir import rx
from beryl_transpile.ir.engines import for_one_place
from beryl_transpile.ir.lexing import Lexing
from beryl_transpile.ir.literals import Sifting
from beryl_transpile.ir.prefix_trees import with_prefix_trees
from beryl_transpile.ir.rule_book import RuleBook
from beryl_transpile.ir.token_forms import Form
from beryl_transpile.ir.units import MachineUnit, Unit


def emit_rules(
    book: RuleBook, units: Mapping[model.Name, Unit], emitter: CombinatorEmitter, names: tuple[str, ...]
) -> None:
    """Assigns `_rules` and `_tokenizer`."""
    statements = emitter.statements
    bodies = {name: statements.named("rule", program_code(unit, emitter, names)) for name, unit in units.items()}
    rule_set = call(
        "RuleSet",
        value(tuple(rule.name for rule in book.declared if not rule.hidden)),
        _mapping(bodies),
        formulas=_mapping({name: _formula(each) for name, each in book.formulas.items()}) if book.formulas else None,
        slow=tuple(name for name, unit in units.items() if isinstance(unit, MachineUnit) or unit.fallback),
        sieve=book.sifting and Code(statements.named("sieve", _sieve(book.sifting))),
    )
    statements.assign("_rules", rule_set, [rule.span for rule in book.declared if rule.name in book.formulas])
    hidden = tuple(rule.name for rule in book.declared if rule.hidden and rule.name in units)
    tokenizer = call(
        "Tokenizer",
        *(_form(form, emitter) for form in book.forms),
        hidden=hidden,
        lexer=book.lexing and _lexer(book.lexing, hidden, statements),
        ascii_lexer=book.ascii_lexing and _lexer(book.ascii_lexing, hidden, statements),
        slow=sum(isinstance(form.body, MachineUnit) for form in book.forms) or None,
    )
    statements.assign("_tokenizer", tokenizer)


def _mapping(codes: Mapping[model.Name, str]) -> Code:
    return Code(bracketed("{", (f"{value(name)}: {code}" for name, code in codes.items()), "}"))


def _formula(formula: Formula) -> str:
    count = [str(formula.at_least)] if formula.operator == "at_least" else []
    return call("Formula", string(formula.operator), value(formula.operands), *count)


def _sieve(sifting: Sifting) -> str:
    tree = string(regex_text(sifting.tree, "re"))
    return call("Sieve", tree, value(sifting.keys), proved=sifting.proved, folded=sifting.folded)


def _form(form: Form, emitter: CombinatorEmitter) -> str:
    first = string(regex_text(rx.chars(form.first)))
    if isinstance(form.body, MachineUnit):
        return call("MachineForm", value(form.rule), program_code(form.body, emitter, ()), first)
    pattern = emitter.statements.compiled(for_one_place(with_prefix_trees(form.body)))
    return call("RegexForm", value(form.rule), pattern, first)


def _lexer(lexing: Lexing, hidden: tuple[model.Name, ...], statements: Statements) -> Code:
    branches = [
        call(
            "LexerBranch",
            value(branch.rule),
            ties=branch.ties and Code(statements.compiled(for_one_place(rx.seq(branch.ties, rx.END)))),
            by_text=None if branch.by_text else Code("False"),
        )
        for branch in lexing.branches
    ]
    pattern = statements.compiled(for_one_place(lexing.pattern))
    return Code(statements.named("lexer", call("Lexer", pattern, *branches, hidden=hidden)))
