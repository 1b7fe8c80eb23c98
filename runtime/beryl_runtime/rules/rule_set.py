"""The rules of a program."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cached_property, partial
from typing import Protocol

from beryl_runtime.budget import Budget
from beryl_runtime.host import NO_HOST, Functions, Host, Namespaces, Variables
from beryl_runtime.match import NO_MATCH, Match, RuleName, Signature, SuccessfulMatch
from beryl_runtime.programs.program import Program
from beryl_runtime.rules.formulas import BodyTest, Circuit, Formula


class RulePrefilter(Protocol):
    """Being `possible` proves that a rule of `proved` matches; if `folded`, only in ASCII text."""

    filtered: frozenset[RuleName]
    proved: frozenset[RuleName]
    folded: bool

    def possible(self, text: str, timed: Budget | None = None) -> set[RuleName]:
        """The rules of `filtered` that can match the text. `timed` is the budget of a call that has a timeout."""


class RuleSet:
    """`visible` stand as written. `slow` are the bodies that some text can make slow; they share one budget.

    A body is looked up only when it is to run, since that may be what builds it.
    """

    def __init__(
        self,
        visible: Sequence[RuleName],
        bodies: Mapping[RuleName, Program],
        *,
        formulas: Mapping[RuleName, Formula] | None = None,
        slow: Collection[RuleName] = (),
        prefilter: RulePrefilter | None = None,
    ) -> None:
        self.bodies, self.formulas, self.slow, self.prefilter = bodies, formulas or {}, frozenset(slow), prefilter
        self.rules: Mapping[RuleName, Program] = _VisibleRules(self, visible)
        self.visible = frozenset(visible)
        self.places = {name: place for place, name in enumerate(dict.fromkeys([*visible, *bodies]))}
        self.unfiltered = frozenset(bodies.keys() - (prefilter.filtered if prefilter else ()))
        self.circuit = Circuit(self.formulas, visible)

    def scan(
        self,
        text: str,
        *,
        variables: Variables | None = None,
        namespaces: Namespaces | None = None,
        functions: Functions | None = None,
        timeout: float | None = None,
        now: datetime | None = None,
    ) -> list[RuleName]:
        """The names of the rules that the text meets, as written."""
        if type(text) is str and not self.slow and (variables, namespaces, functions, timeout, now) == NO_HOST:
            met = self.circuit.met(text, self._matching)
        else:
            met = self.circuit.met(
                text, self.test(text, Host(variables, namespaces, functions, timeout, now).checked(text))
            )
        return sorted(met & self.visible, key=self.places.__getitem__) if met else []

    def candidates(self, text: str, budget: Budget | None = None) -> list[RuleName]:
        """The visible rules with a body that the prefilter does not rule out, as written."""
        possible = self.prefilter.possible(text, _timed(budget)) if self.prefilter else set()
        if not (possible or self.unfiltered):
            return []
        return sorted((possible | self.unfiltered) & self.visible, key=self.places.__getitem__)

    def test(self, text: str, host: Host) -> BodyTest:
        """For one call: the text, and its lines."""
        return partial(self._matching, host=host, budget=Budget(len(text) * len(self.slow), host.timeout))

    def _matching(
        self, wanted: frozenset[RuleName], text: str, host: Host | None = None, budget: Budget | None = None
    ) -> set[RuleName]:
        prefilter, met = self.prefilter, set()
        if timed := budget and _timed(budget):
            timed.spend(0)
        if prefilter is None:
            doubtful: Collection[RuleName] = wanted
        else:
            doubtful = possible = prefilter.possible(text, timed) & wanted
            if possible and (not prefilter.folded or text.isascii()):
                met = possible & prefilter.proved
                possible -= met
            if self.unfiltered:
                possible |= self.unfiltered & wanted
        # In a fixed order, since scripts can tell.
        for name in sorted(doubtful, key=self.places.__getitem__) if len(doubtful) > 1 else doubtful:
            if host and budget and (timed or name in self.slow):
                found = host.within(budget, self.bodies[name].first, text)
            else:
                found = self.bodies[name].match(text)
            if found:
                met.add(name)
        return met


def _timed(budget: Budget | None) -> Budget | None:
    return budget if budget and budget.timeout is not None else None


class _VisibleRules(Mapping[RuleName, Program]):
    def __init__(self, rule_set: RuleSet, names: Sequence[RuleName]) -> None:
        self._bodies = bodies = rule_set.bodies
        with_body = set(bodies)
        self._formulas = {name: None if name in with_body else FormulaProgram(rule_set, name) for name in names}

    def __getitem__(self, name: RuleName) -> Program:
        return self._formulas[name] or self._bodies[name]

    def __contains__(self, name: object) -> bool:
        return name in self._formulas

    def __iter__(self) -> Iterator[RuleName]:
        return iter(self._formulas)

    def __len__(self) -> int:
        return len(self._formulas)

    def __repr__(self) -> str:
        return f"<rules {', '.join(map(repr, self))}>"


class FormulaMatch(SuccessfulMatch):
    """A match that only tests."""

    __slots__ = ("_signature",)

    def __init__(self, signature: Signature) -> None:
        self._signature = signature


class FormulaProgram(Program):
    def __init__(self, rule_set: RuleSet, name: RuleName) -> None:
        self.rule_set, self.name = rule_set, name

    @cached_property
    def circuit(self) -> Circuit:
        return Circuit(self.rule_set.formulas, [self.name])

    def first(self, text: str, host: Host) -> Match:
        return next(self.every(text, host), NO_MATCH)

    def every(self, text: str, host: Host) -> Iterator[SuccessfulMatch]:
        if self.name in self.circuit.met(text, self.rule_set.test(text, host)):
            yield FormulaMatch(self.signature)
