"""What `scan` and `tokenize` need beside each rule's own function: a `RuleSet` and a `Tokenizer`."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from beryl_runtime.rules.formulas import Formula
from beryl_transpile.check import model
from beryl_transpile.emit.combinators import CombinatorEmitter
from beryl_transpile.emit.programs import program_code
from beryl_transpile.emit.python_text import Code, call, string, value
from beryl_transpile.emit.statements import Statements
from beryl_transpile.optimise.rules.book import RuleBook
from beryl_transpile.optimise.rules.lexing import Lexing
from beryl_transpile.optimise.rules.multi_literal import MultiLiteral
from beryl_transpile.optimise.rules.token_forms import Form
from beryl_transpile.optimise.strategies import MachineStrategy, Strategy
from beryl_transpile.rx import nodes as rx
from beryl_transpile.rx.print.text import regex_text

# Given the name wanted, it gives the emitter for a new function.
NewFunction = Callable[[str], CombinatorEmitter]


def rule_set_function(
    book: RuleBook, strategies: Mapping[model.Name, Strategy], functions: Mapping[model.Name, str], body: Statements
) -> str:
    """`functions` builds each rule that has a body."""
    rule_set = call(
        "RuleSet",
        value(tuple(rule.name for rule in book.declared if not rule.hidden)),
        call("LazyRules", value({name: Code(function) for name, function in functions.items()})),
        formulas={name: Code(_formula(each)) for name, each in book.formulas.items()} or None,
        slow=tuple(name for name, each in strategies.items() if isinstance(each, MachineStrategy) or each.script),
        prefilter=book.multi_literal and Code("_rule_prefilter()"),
    )
    spans = [rule.span for rule in book.declared if rule.name in book.formulas]
    return body.as_function("RuleSet", rule_set, [line for span in spans for line in body.module.sources.quoted(span)])


def rule_tables(book: RuleBook, new_function: NewFunction) -> list[str]:
    """`_tokenizer` and, if there is one, `_rule_prefilter`; before them, the functions that they call."""
    functions = []
    if book.multi_literal:
        body, comment = new_function("_rule_prefilter").statements, "One pass tells which rules can match a text."
        kind, prefilter = "MultiLiteralPrefilter", _prefilter(book.multi_literal)
        if found := book.factors:
            kind = "HyperscanPrefilter"
            prefilter = call(kind, prefilter, value(found.alphabet), value(found.factors), value(found.reach))
        functions.append(body.as_function(kind, prefilter, [comment]))
    body = new_function("_tokenizer").statements
    forms = [_form(form, body, new_function, functions) for form in book.forms]
    with_bodies = {form.rule for form in book.forms}
    hidden = tuple(rule.name for rule in book.declared if rule.hidden and rule.name in with_bodies)
    tokenizer = call(
        "Tokenizer",
        *forms,
        advice=book.advice,
        hidden=hidden,
        lexer=book.lexing and _lexer(book.lexing, hidden, body),
        slow=sum(isinstance(form.body, MachineStrategy) for form in book.forms) or None,
    )
    return [*functions, body.as_function("Tokenizer", tokenizer, ["The rules again, as `tokenize` tries them."])]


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


def _form(form: Form, body: Statements, new_function: NewFunction, functions: list[str]) -> str:
    first = string(regex_text(rx.chars(form.first)))
    if isinstance(form.body, MachineStrategy):
        emitter = new_function(f"_token_{form.rule}")
        functions.append(emitter.statements.as_function("MachineProgram", program_code(form.body, emitter, ())))
        return call("MachineForm", value(form.rule), f"{emitter.statements.function}()", first)
    return call("RegexForm", value(form.rule), body.module.searcher_code(form.body), first)


def _lexer(lexing: Lexing, hidden: tuple[model.Name, ...], body: Statements) -> Code:
    branches = [
        call(
            "LexerBranch",
            value(branch.rule),
            ties=branch.ties and body.module.searcher_code(branch.ties),
            by_text=None if branch.by_text else Code("False"),
        )
        for branch in lexing.branches
    ]
    return Code(call("Lexer", body.module.searcher_code(lexing.search), *branches, hidden=hidden))
