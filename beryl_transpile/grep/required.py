"""What every line that a program matches must hold."""

from __future__ import annotations

import re

from beryl_transpile.grep.literals import Factors, Literals
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.literals import required_literals, shortest_length

# No line holds a line end, and U+FFFD also stands for bytes that are not its own.
_NOT_IN_THE_BYTES = re.compile("[\r\n\ufffd\ud800-\udfff]")
# Each takes a pass over the chunk.
_MOST_LITERALS = 6


def literals_of(main: plan.Node | None) -> Literals | None:
    usable = [
        choice
        for choice in (required_literals(main) if main else [])
        if len(choice) <= _MOST_LITERALS and not any(it.caseless or _NOT_IN_THE_BYTES.search(it.text) for it in choice)
    ]
    if not usable:
        return None
    choice = max(usable, key=lambda each: shortest_length(each) - len(each))
    return Literals(tuple(literal.text for literal in choice))


def factors_of(lowered: plan.Lowered, by_rules: bool) -> Factors | None:
    """For Hyperscan. None if a line can be selected that holds no factor."""
    from beryl_runtime.engines.alphabet import Alphabet
    from beryl_runtime.engines.hyperscan_set import HyperscanSet
    from beryl_transpile.optimise.native.rules import rule_factors

    roots = lowered.rules
    if lowered.main and not by_rules:
        roots = {"main": lowered.main}
    found = rule_factors(roots, lowered.definitions)
    if found is None or len(found.factors) < len(roots) or (by_rules and _is_met_by_nothing(lowered)):
        return None
    expressions = dict.fromkeys(each for factor in found.factors.values() for each in factor)
    return Factors(HyperscanSet([list(expressions)], Alphabet(*found.alphabet)))


def _is_met_by_nothing(lowered: plan.Lowered) -> bool:
    """Whether a visible formula holds of a line, empty or not, that no body matches."""
    from beryl_runtime.rules.formulas import Circuit
    from beryl_transpile.plan.formulas import flat_formulas

    visible = {rule.name for rule in lowered.declared if not rule.hidden}
    circuit = Circuit(flat_formulas(lowered.declared), visible)
    return any(circuit.met(line, lambda rules, text: set()) & visible for line in ("", "x"))
