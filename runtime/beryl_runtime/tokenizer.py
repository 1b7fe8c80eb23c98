"""Cutting a text into the longest matches of some rules."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, Protocol

from beryl_runtime.budget import Budget
from beryl_runtime.formulas import RuleName
from beryl_runtime.program import Functions, Host, Namespaces, Variables
from beryl_runtime.tokens import Token, TokenizeError

_TOKENS_BETWEEN_CHECKS = 128
_MOST_TEXTS_KNOWN = 50_000


class Cutting:
    """One call of `tokenize`. `kept` is for what a rule wants to keep from one position to the next."""

    def __init__(self, text: str, host: Host, budget: Budget) -> None:
        self.text, self.host, self.budget = text, host, budget
        self.tokens: list[Token] = []
        self.kept: dict[object, Any] = {}


class TokenForm(Protocol):
    """A rule, or one alternative of it."""

    rule: RuleName
    is_slow: bool

    def can_start_with(self, char: str) -> bool: ...

    def longest_end(self, cutting: Cutting, start: int) -> int:
        """Where its longest solution ends; `start` if there is none."""

    def won(self, cutting: Cutting) -> None:
        """The solution last found is the token."""


class Lexer:
    """One regex for all rules. After group 1 comes the longest token, and then the empty group of one of `outcomes`.

    An outcome is the rule, and perhaps a regex for the texts on which a later rule may tie with it; with `by_text`,
    the text alone decides such a tie. Where the regex cannot say what the token is, it ends with group 1.
    """

    def __init__(self, pattern: Any, *outcomes: tuple[RuleName, Any], by_text: bool = False) -> None:
        self.pattern, self.outcomes, self.by_text = pattern, outcomes, by_text


class Tokenizer:
    """`forms` stand as their rules are written."""

    def __init__(
        self, forms: Sequence[TokenForm], *, hidden: Collection[RuleName] = (), lexer: Lexer | None = None
    ) -> None:
        self.forms, self.hidden, self.lexer = forms, frozenset(hidden), lexer
        self.shares = max(1, sum(form.is_slow for form in forms))
        self.by_first: dict[str, list[TokenForm]] = {}

    def tokenize(
        self,
        text: str,
        *,
        variables: Variables | None = None,
        namespaces: Namespaces | None = None,
        functions: Functions | None = None,
        timeout: float | None = None,
    ) -> list[Token]:
        """The longest match at each position, a tie going to the rule written last. Raises `TokenizeError`."""
        host = Host(variables, namespaces, functions, timeout).checked(text)
        cutting = Cutting(text, host, Budget(len(text) * self.shares, timeout))
        position = 0
        while position < len(text):
            if self.lexer and (position := self._lex(self.lexer, cutting, position)) == len(text):
                break
            cutting.budget.check()
            rule, end = self._longest(cutting, position)
            if rule not in self.hidden:
                cutting.tokens.append(Token(rule, text[position:end], (position, end)))
            position = end
        return cutting.tokens

    def _longest(self, cutting: Cutting, start: int) -> tuple[RuleName, int]:
        char = cutting.text[start]
        forms = self.by_first.get(char)
        if forms is None:
            forms = [form for form in self.forms if form.can_start_with(char)]
            if len(self.by_first) < _MOST_TEXTS_KNOWN:
                self.by_first[char] = forms
        best, furthest = None, start + 1
        for form in forms:
            if (end := form.longest_end(cutting, start)) >= furthest:
                best, furthest = form, end
        if best is None:
            raise TokenizeError.at(cutting.text, start, cutting.tokens)
        best.won(cutting)
        return best.rule, furthest

    @cached_property
    def _plain_rules(self) -> list[RuleName | None]:
        """By the number of the lexer's group: the rule, if it is visible and no other can tie with it."""
        outcomes = self.lexer.outcomes if self.lexer else ()
        return [None, None, *(None if ties or rule in self.hidden else rule for rule, ties in outcomes)]

    def _lex(self, lexer: Lexer, cutting: Cutting, position: int) -> int:
        """Take tokens for as long as the regex knows them, and say where that ends."""
        text, append, new = cutting.text, cutting.tokens.append, tuple.__new__
        plain_rules, hidden = self._plain_rules, self.hidden
        known: dict[str, RuleName] = cutting.kept.setdefault(self, {})
        matches = lexer.pattern.finditer(text, position)
        while True:
            for found in islice(matches, _TOKENS_BETWEEN_CHECKS):
                start, end = span = found.end(1), found.end()
                word = text[start:end]
                rule = plain_rules[found.lastindex]
                if rule is None:
                    if not word:
                        return int(start)
                    rule = known.get(word)
                    if rule is None:
                        rule = self._settled(lexer, found, cutting, known)
                    if rule in hidden:
                        continue
                append(new(Token, (rule, word, span)))
            cutting.budget.check()

    def _settled(self, lexer: Lexer, found: Any, cutting: Cutting, known: dict[str, RuleName]) -> RuleName:
        rule: RuleName
        rule, ties = lexer.outcomes[found.lastindex - 2]
        word = cutting.text[found.end(1) : found.end()]
        if ties and ties.fullmatch(word):
            rule = self._longest(cutting, found.end(1))[0]
        if lexer.by_text and len(known) < _MOST_TEXTS_KNOWN:
            known[word] = rule
        return rule
