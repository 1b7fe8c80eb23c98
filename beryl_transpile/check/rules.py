"""Rules, and the formulas that combine them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, cast

from beryl_transpile.check import model, values
from beryl_transpile.check.context import Context
from beryl_transpile.check.graphs import order_and_cycles
from beryl_transpile.check.items import check_body
from beryl_transpile.check.operands.counts import check_at_least
from beryl_transpile.diagnostics import Span
from beryl_transpile.syntax import tree
from beryl_transpile.syntax.report import Report, quote, suggest

_BY_LINE = ("anyline", "everyline")


def check_rules(rules: list[tree.Rule], context: Context) -> None:
    report = context.report
    named: dict[model.Name, tree.Rule] = {}
    for rule in rules:
        name = values.name(rule.name, report)
        if (first := named.setdefault(name, rule)) is not rule:
            message = f"there is already a rule {quote(rule.name.text)}, on line {first.name.line}"
            report.add("E231", rule.name, message, "rename one of them")
        if isinstance(rule.body, tree.Item):
            body: model.Item | model.Formula = check_body(rule.body, context)
        else:
            formula = _formula(rule.body, report)
            body = formula if isinstance(formula, model.Formula) else model.Formula("and", (formula,))
        context.program.rules.append(model.Rule(name, body, rule.hidden, rule.span))
    context.rule_names.update((name, rule.name) for name, rule in named.items())
    _check_uses(named, context)


def _formula(term: tree.Term, report: Report) -> model.Formula | model.Name:
    if isinstance(term, Span):
        return values.name(term, report)
    assert isinstance(term, tree.Logic)
    operands = [_formula(operand, report) for operand in term.operands]
    return model.Formula(cast(Any, term.operator), tuple(operands), check_at_least(term.count, len(operands), report))


def _terms(body: tree.Item | tree.Term) -> Iterator[tuple[Span | tree.Logic, bool]]:
    """Each part of a formula, and whether it stands inside an ANYLINE or EVERYLINE."""
    waiting = [(body, False)]
    while waiting:
        term, in_line = waiting.pop()
        if isinstance(term, tree.Logic):
            waiting += [(operand, in_line or term.operator in _BY_LINE) for operand in reversed(term.operands)]
        if isinstance(term, Span | tree.Logic):
            yield term, in_line


def _check_uses(rules: dict[model.Name, tree.Rule], context: Context) -> None:
    report = context.report
    uses: dict[model.Name, list[tuple[model.Name, Span]]] = {name: [] for name in rules}
    for name, rule in rules.items():
        for term, _ in _terms(rule.body):
            if not isinstance(term, Span):
                continue
            if (used := values.name(term, report)) in rules:
                uses[name].append((used, term))
                context.rule_uses[term] = rules[used].name
            else:
                help = suggest(term.text, map(str, rules), "a formula names rules of this file: `RULE name { … }`")
                report.add("E230", term, f"unknown rule {quote(term.text)}", help)

    order, cycles = order_and_cycles(uses)
    for cycle in cycles:
        help = "a formula cannot depend on its own outcome; only a DEFINE may recurse"
        report.add("E234", cycle.span, f"the rules refer to each other: {cycle.route}", help)

    goes_by_line: set[model.Name] = set()
    for name in order:
        for term, in_line in _terms(rules[name].body):
            if isinstance(term, Span):
                span, by_line = term, values.name(term, report) in goes_by_line
            else:
                span, by_line = term.span, term.operator in _BY_LINE
            if by_line:
                goes_by_line.add(name)
            if by_line and in_line:
                message = f"ANYLINE and EVERYLINE do not nest, but {quote(span.text)} also goes line by line"
                report.add("E235", span, message, "inside one, the subject is a single line: drop the inner one")
