"""Taking tokens with regexes."""

from __future__ import annotations

from collections.abc import Callable, Collection
from itertools import islice
from typing import Any, NamedTuple

from beryl_runtime.match import RuleName
from beryl_runtime.rules.tokens import Cutting, Token

_TOKENS_BETWEEN_CHECKS = 128
_MOST_TIES_KEPT = 2_000
_LONGEST_TIE_KEPT = 64


class RegexForm:
    """The first solution of `pattern` is its longest. `first` matches the characters that it can start with."""

    def __init__(self, rule: RuleName, pattern: Any, first: str) -> None:
        self.rule, self.pattern, self.first = rule, pattern, first

    def longest_end(self, cutting: Cutting, start: int) -> int:
        found = self.pattern.match(cutting.text, start)
        end: int = found.end() if found else start
        return end

    def won(self, cutting: Cutting) -> None:
        """A regex has no effects."""


class LexerBranch(NamedTuple):
    """`ties` matches the texts on which a later rule may tie; with `by_text`, the text alone decides the winner."""

    rule: RuleName
    ties: Any = None
    by_text: bool = True


class Lexer:
    """One regex for all rules: perhaps a hidden token, an empty group, the longest token, and its branch's empty group.

    Where the regex cannot say what the token is, it ends at the first group.
    """

    def __init__(self, pattern: Any, *branches: LexerBranch, hidden: Collection[RuleName] = ()) -> None:
        self.pattern, self.hidden = pattern, frozenset(hidden)
        self.branches = {number: (*branch, dict[str, RuleName]()) for number, branch in enumerate(branches, 2)}
        # By the number of the last group: the rule, where there is no more to do than report it.
        self.certain = [None, None, *(None if ties or rule in hidden else rule for rule, ties, _ in branches)]

    def take(self, cutting: Cutting, position: int, longest: Callable[[Cutting, int], tuple[RuleName, int]]) -> int:
        """Take tokens for as long as the regex knows them, and say where that ends. `longest` settles a new tie."""
        text, append, new = cutting.text, cutting.tokens.append, tuple.__new__
        certain, branches, hidden = self.certain, self.branches, self.hidden
        matches = self.pattern.finditer(text, position)
        while True:
            for found in islice(matches, _TOKENS_BETWEEN_CHECKS):
                start, end = span = found.end(1), found.end()
                word = text[start:end]
                if (rule := certain[found.lastindex]) is None:
                    if not word:
                        return int(start)
                    rule, ties, by_text, winners = branches[found.lastindex]
                    if word in winners:
                        rule = winners[word]
                    elif ties and ties.match(word):
                        rule = longest(cutting, start)[0]
                        if by_text and len(word) <= _LONGEST_TIE_KEPT and len(winners) < _MOST_TIES_KEPT:
                            winners[word] = rule
                    if rule in hidden:
                        continue
                append(new(Token, (rule, word, span)))
            cutting.budget.spend(0)
