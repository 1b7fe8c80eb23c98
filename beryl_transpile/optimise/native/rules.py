"""The factors by which Hyperscan prefilters many rules in one pass."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from beryl_transpile.check import model
from beryl_transpile.optimise.native.byte_patterns import AlphabetArguments, ByteWriter, TooManyClasses
from beryl_transpile.optimise.native.factors import factor_of_plan
from beryl_transpile.plan import nodes as plan


@dataclass(frozen=True)
class RuleFactors:
    """The fields of the runtime's `HyperscanPrefilter`."""

    alphabet: AlphabetArguments
    factors: dict[model.Name, tuple[str, ...]]
    reach: int


def rule_factors(
    rules: Mapping[model.Name, plan.Node], definitions: Mapping[model.Name, plan.Node]
) -> RuleFactors | None:
    """Of the rules that have one."""
    found = {name: factor for name, root in rules.items() if (factor := factor_of_plan(root, definitions))}
    try:
        writer = ByteWriter(branch for factor in found.values() for branch in factor.branches)
    except TooManyClasses:
        return None
    factors = {name: tuple(map(writer.written, factor.branches)) for name, factor in found.items()}
    return RuleFactors(writer.alphabet, factors, max(each.widest for each in found.values())) if found else None
