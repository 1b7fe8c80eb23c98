"""Taking tokens with regexes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from beryl_runtime.match import RuleName
from beryl_runtime.rules.tokens import Cutting, Token
from beryl_runtime.search.searcher import Searcher

_TOKENS_BETWEEN_CHECKS = 128
_MOST_TIES_KEPT = 2_000
_LONGEST_TIE_KEPT = 64


class RegexForm:
    """`searcher` finds the rule's longest solution. `first` matches the characters that it can start with."""

    def __init__(self, rule: RuleName, searcher: Searcher, first: str) -> None:
        self.rule, self.searcher, self.first = rule, searcher, first

    def longest_end(self, cutting: Cutting, start: int) -> int:
        """All tries share one search, so a rule that fails far away, as at an unclosed comment, goes there once."""
        if self not in cutting.kept:
            cutting.kept[self] = self.searcher.over(cutting.text, cutting.budget)
        found = cutting.kept[self].match_at(start)
        return int(found.end()) if found else start

    def won(self, cutting: Cutting) -> None:
        """A regex has no effects."""


class LexerBranch(NamedTuple):
    """`ties` matches the texts on which a later rule may tie; with `by_text`, the text alone decides the winner."""

    rule: RuleName
    ties: Searcher | None = None
    by_text: bool = True


class Lexer:
    """One regex for all rules: perhaps a hidden token, an empty group, the longest token, and its branch's empty group.

    Where the regex cannot say what the token is, it ends at the first group.
    """

    def __init__(self, searcher: Searcher, *branches: LexerBranch, hidden: Collection[RuleName] = ()) -> None:
        self.searcher, self.hidden = searcher, frozenset(hidden)
        # By the number of the last group: the branch, and the winners of its ties by their texts; `None` if hidden.
        self.branches = {number: (*each, dict[str, RuleName | None]()) for number, each in enumerate(branches, 2)}
        # Likewise the rule, where there is no more to do than report it. The last is for the core's "no group", -1.
        self.certain = [None, None, *(None if ties or rule in hidden else rule for rule, ties, _ in branches), None]

    def take(self, cutting: Cutting, position: int, longest: Callable[[Cutting, int], tuple[RuleName, int]]) -> int:
        """Take tokens for as long as the regex knows them, and say where that ends. `longest` settles a new tie."""
        text, append, new = cutting.text, cutting.tokens.append, tuple.__new__
        certain, branches, hidden = self.certain, self.branches, self.hidden
        in_core = self.searcher.core is not None
        matches = (
            self._left_by_the_core(cutting, position) if in_core else self.searcher.engine.finditer(text, position)
        )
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
                    elif ties and ties.first(word):
                        rule = longest(cutting, start)[0]
                        if by_text and len(word) <= _LONGEST_TIE_KEPT and len(winners) < _MOST_TIES_KEPT:
                            winners[word] = None if rule in hidden else rule
                    if rule is None or rule in hidden:
                        continue
                append(new(Token, (rule, word, span)))
            cutting.budget.spend(0)

    @cached_property
    def _verdicts(self) -> tuple[Any, ...]:
        verdicts: list[Any] = [None, None]
        for rule, ties, _, winners in self.branches.values():
            shown = None if rule in self.hidden else rule
            verdicts.append((shown, ties.core, winners) if ties else shown)
        return tuple(verdicts)

    def _left_by_the_core(self, cutting: Cutting, position: int) -> Iterator[Any]:
        """The core takes the tokens that need no decision, and these are the matches for the others."""
        if self not in cutting.kept:
            cutting.kept[self] = self.searcher.over(cutting.text, cutting.budget)
        search = cutting.kept[self]
        while True:
            yield (found := search.match_at(search.take_tokens(position, self._verdicts, Token, cutting.tokens)))
            position = found.end()
