"""A program's rules, as the runtime's `RuleSet` and `Tokenizer`."""

from __future__ import annotations

from collections.abc import Mapping

from beryl_runtime.rules.formulas import Formula
from beryl_transpile.check import model
from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.programs import program_code
from beryl_transpile.emit.python_text import Code, bracketed, call, string, value
from beryl_transpile.emit.statements import Statements
from beryl_transpile.optimise.engines import for_one_place
from beryl_transpile.optimise.rules.book import RuleBook
from beryl_transpile.optimise.rules.lexing import Lexing
from beryl_transpile.optimise.rules.multi_literal import MultiLiteral
from beryl_transpile.optimise.rules.token_forms import Form
from beryl_transpile.optimise.strategies import MachineStrategy, Strategy
from beryl_transpile.plan.searching import Compiled
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.print.text import regex_text
from beryl_transpile.rx.tries import with_tries


def emit_rules(
    book: RuleBook, strategies: Mapping[model.Name, Strategy], emitter: CombinatorEmitter, names: tuple[str, ...]
) -> None:
    """Assigns `_rules` and `_tokenizer`."""
    statements = emitter.statements
    bodies = {
        name: statements.named("rule", program_code(strategy, emitter, names)) for name, strategy in strategies.items()
    }
    rule_set = call(
        "RuleSet",
        value(tuple(rule.name for rule in book.declared if not rule.hidden)),
        _mapping(bodies),
        formulas=_mapping({name: _formula(each) for name, each in book.formulas.items()}) if book.formulas else None,
        slow=tuple(
            name for name, strategy in strategies.items() if isinstance(strategy, MachineStrategy) or strategy.fallback
        ),
        prefilter=book.multi_literal and Code(statements.named("prefilter", _prefilter(book.multi_literal))),
    )
    statements.assign("_rules", rule_set, [rule.span for rule in book.declared if rule.name in book.formulas])
    hidden = tuple(rule.name for rule in book.declared if rule.hidden and rule.name in strategies)
    tokenizer = call(
        "AdvisedTokenizer" if book.advice else "Tokenizer",
        *(_form(form, emitter) for form in book.forms),
        advice=book.advice,
        hidden=hidden,
        lexer=book.lexing and _lexer(book.lexing, hidden, statements),
        ascii_lexer=book.ascii_lexing and _lexer(book.ascii_lexing, hidden, statements),
        slow=sum(isinstance(form.body, MachineStrategy) for form in book.forms) or None,
        tame=book.tame and Code(statements.compiled(book.tame)),
    )
    statements.assign("_tokenizer", tokenizer)


def _mapping(codes: Mapping[model.Name, str]) -> Code:
    return Code(bracketed("{", (f"{value(name)}: {code}" for name, code in codes.items()), "}"))


def _formula(formula: Formula) -> str:
    count = [str(formula.at_least)] if formula.operator == "at_least" else []
    return call("Formula", string(formula.operator), value(formula.operands), *count)


def _prefilter(multi_literal: MultiLiteral) -> str:
    tree = string(regex_text(multi_literal.tree, "re"))
    return call(
        "MultiLiteralPrefilter",
        tree,
        value(multi_literal.keys),
        proved=multi_literal.proved,
        folded=multi_literal.folded,
    )


def _form(form: Form, emitter: CombinatorEmitter) -> str:
    first = string(regex_text(rx.chars(form.first)))
    if isinstance(form.body, MachineStrategy):
        return call("MachineForm", value(form.rule), program_code(form.body, emitter, ()), first)
    if not form.is_cheap:
        automaton = emitter.statements.compiled(Compiled(with_tries(form.body), "automaton"))
        return call("AutomatonForm", value(form.rule), automaton, first)
    pattern = emitter.statements.compiled(for_one_place(with_tries(form.body)))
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
