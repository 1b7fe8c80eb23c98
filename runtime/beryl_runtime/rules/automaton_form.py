"""A token rule that runs on the automaton."""

from __future__ import annotations

from beryl_runtime.engines.automaton import Automaton
from beryl_runtime.engines.dfa import Subject
from beryl_runtime.match import RuleName
from beryl_runtime.rules.tokens import Cutting


class AutomatonForm:
    """All tries share one memo, so a rule that fails far away, as at an unclosed comment, goes there once."""

    def __init__(self, rule: RuleName, automaton: Automaton, first: str) -> None:
        self.rule, self.automaton, self.first = rule, automaton, first

    def longest_end(self, cutting: Cutting, start: int) -> int:
        subject = cutting.kept.get(self) or cutting.kept.setdefault(self, Subject(cutting.text, cutting.budget))
        return max(start, self.automaton.longest_end(subject, start))

    def won(self, cutting: Cutting) -> None:
        """A regex has no effects."""
