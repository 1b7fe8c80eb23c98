"""What `scan` and `tokenize` need of a program's rules, beside the strategy of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from beryl_runtime.rules.formulas import Formula
from beryl_transpile.check import model
from beryl_transpile.fuse.lazy_tokens import lazy_token_warnings
from beryl_transpile.optimise.native.rules import RuleFactors, rule_factors
from beryl_transpile.optimise.partition import Partitioner
from beryl_transpile.optimise.rules.lexing import Lexing, lexing_for
from beryl_transpile.optimise.rules.multi_literal import MultiLiteral, multi_literal_for
from beryl_transpile.optimise.rules.token_forms import Form, best_forms, plain_form
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.formulas import flat_formulas


@dataclass(frozen=True, eq=False)
class RuleBook:
    declared: Sequence[model.Rule]
    formulas: dict[model.Name, Formula]
    advice: tuple[str, ...]
    forms: list[Form]
    multi_literal: MultiLiteral | None = None
    lexing: Lexing | None = None
    factors: RuleFactors | None = None


def rule_book(declared: Sequence[model.Rule], lowered: plan.Lowered, partitioner: Partitioner | None) -> RuleBook:
    """Without a `partitioner`, nothing is optimised."""
    formulas, advice = flat_formulas(declared), tuple(lazy_token_warnings(lowered))
    if partitioner is None:
        return RuleBook(declared, formulas, advice, [plain_form(name, root) for name, root in lowered.tokens.items()])
    forms = [form for name, root in lowered.tokens.items() for form in best_forms(name, root, partitioner)]
    hidden = {rule.name for rule in declared if rule.hidden}
    lexing = lexing_for(forms, hidden)
    literals = multi_literal_for(lowered.rules)
    factors = rule_factors(lowered.rules, lowered.definitions) if literals and partitioner.backend == "native" else None
    return RuleBook(declared, formulas, advice, forms, literals, lexing, factors)


def any_rule(declared: Sequence[model.Rule], lowered: plan.Lowered) -> plan.Node | None:
    """The loose OR of the visible rules that have a body."""
    visible = [rule for rule in declared if not rule.hidden and rule.name in lowered.rules]
    roots = [lowered.rules[rule.name] for rule in visible]
    if len(roots) < 2:
        return roots[0] if roots else None
    options = (option for root in roots for option in (root.members if isinstance(root, plan.Either) else (root,)))
    return plan.Either(tuple(options), visible[0].span)
