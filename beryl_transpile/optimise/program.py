"""A whole program, optimised and partitioned."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from beryl_transpile.check import model
from beryl_transpile.diagnostics import Span
from beryl_transpile.optimise.fullmatch import anchored, first_match_decides
from beryl_transpile.optimise.partition import Partitioner, Surroundings
from beryl_transpile.optimise.rules.any_rule import marked_rules, sliding_rules, visible_rules
from beryl_transpile.optimise.rules.book import RuleBook, rule_book
from beryl_transpile.optimise.strategies import MachineStrategy, Strategy, choose_strategy
from beryl_transpile.plan import nodes as plan
from beryl_transpile.plan.variable_types import VariableType, either_types, variable_types
from beryl_transpile.rx.follow import UNKNOWN

# A rule's name, or `None` for the main program or what stands in for it.
ProgramKey = model.Name | None


@dataclass(eq=False)
class Optimised:
    """A whole program, ready to emit. `definitions` holds those that a `plan.Call` reaches."""

    main: Strategy | None = None
    rules: dict[model.Name, Strategy] = field(default_factory=dict)
    definitions: dict[model.Name, plan.Node] = field(default_factory=dict)
    reasons: dict[plan.Node, str] = field(default_factory=dict)
    book: RuleBook | None = None
    variables: dict[ProgramKey, dict[str, VariableType]] = field(default_factory=dict)
    # What `fullmatch` runs, where the first match does not decide. `None` if that is needed but was not asked for.
    whole: dict[ProgramKey, Strategy] | None = None
    # Without a main program: the OR of the rules, if `finditer` cannot run them apart; and those that slide.
    any_rule: Strategy | None = None
    sliding: tuple[model.Name, ...] = ()

    def names(self, key: ProgramKey) -> tuple[str, ...]:
        """The variables and numbered groups that one program can set."""
        return tuple(self.variables[key])

    @property
    def marks(self) -> tuple[str, ...]:
        """The `names` of `any_rule`."""
        return (*filter(str.isdigit, self.names(None)), *(f"={name}" for name in self.rules))


def optimised_program(
    lowered: plan.Lowered, backend: str, assigned: Mapping[Span, Sequence[str]] | None = None, *, whole: bool = False
) -> Optimised:
    """`assigned` has the names that each script can set."""
    optimise = backend != "combinators"
    partitioner = Partitioner(lowered, backend)

    @cache
    def strategy(root: plan.Node) -> Strategy:
        return (
            choose_strategy(root, partitioner) if optimise else MachineStrategy(root, reason="the combinators back end")
        )

    main = None if lowered.main is None else strategy(lowered.main)
    chosen = Optimised(main, {name: strategy(root) for name, root in lowered.rules.items()})
    chosen.variables = _variables(lowered, assigned or {})
    if declared := lowered.declared:
        chosen.book = rule_book(declared, lowered, partitioner if optimise else None)
        if main is None:
            chosen.any_rule = marked_rules(lowered, partitioner if optimise else None)
            chosen.sliding = sliding_rules(lowered, chosen.rules)
    undecided: dict[ProgramKey, plan.Node] = {}
    if main and lowered.tight_main and not first_match_decides(main):
        undecided[None] = lowered.tight_main
    for rule in visible_rules(lowered):
        if not first_match_decides(chosen.rules[rule.name]):
            undecided[rule.name] = lowered.tokens[rule.name]
    if whole or not undecided:
        chosen.whole = {key: strategy(anchored(tight)) for key, tight in undecided.items()}
    # A definition runs in the surroundings of each of its callers, so it must suit them all.
    anywhere = Surroundings(UNKNOWN, whole_subject=False, tracked=True)
    # A rule's token form is lowered apart, and may call a definition that the rule itself copies.
    pending = [*filter(None, [lowered.main]), *lowered.rules.values(), *lowered.tokens.values()]
    pending += undecided.values() if whole else ()
    while pending:
        for node in plan.walk(pending.pop()):
            if isinstance(node, plan.InContext):
                pending += (neighbour.sought for neighbour in node.neighbours)
            elif isinstance(node, plan.Call) and node.name not in chosen.definitions:
                pending.append(body := lowered.definitions[node.name])
                chosen.definitions[node.name] = partitioner.partition(body, anywhere) if optimise else body
    chosen.reasons = partitioner.reasons
    return chosen


def _variables(
    lowered: plan.Lowered, assigned: Mapping[Span, Sequence[str]]
) -> dict[ProgramKey, dict[str, VariableType]]:
    found: dict[ProgramKey, dict[str, VariableType]] = {
        name: variable_types(root, lowered.definitions, assigned) for name, root in lowered.rules.items()
    }
    if lowered.main is None:
        return found | {None: either_types([found[rule.name] for rule in visible_rules(lowered)])}
    return found | {None: variable_types(lowered.main, lowered.definitions, assigned)}
