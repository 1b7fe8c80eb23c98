"""Cutting a text into the longest matches of some rules."""

from __future__ import annotations

import warnings
from collections.abc import Collection
from datetime import datetime
from typing import Protocol

import regex

from beryl_runtime.budget import Budget
from beryl_runtime.host import Functions, Host, Namespaces, Variables
from beryl_runtime.match import RuleName
from beryl_runtime.rules.lexer import Lexer
from beryl_runtime.rules.tokens import Cutting, Token, TokenizeError

_MOST_CHARACTERS_KNOWN = 20_000
_TRIES_BETWEEN_CHECKS = 16


class TokenForm(Protocol):
    """A rule, or one alternative of it. `first` is a regex for the characters that it can start with."""

    rule: RuleName
    first: str

    def longest_end(self, cutting: Cutting, start: int) -> int:
        """Where its longest solution ends; `start` if there is none."""

    def won(self, cutting: Cutting) -> None:
        """The solution last found is the token."""


class Tokenizer:
    """`forms` stand as their rules are written. Each of `slow` that run as combinators adds to the default budget.

    `advice` is given as warnings at the first use: some rules are fine for `scan`, but probably cut a text wrongly.
    """

    def __init__(
        self, *forms: TokenForm, hidden: Collection[RuleName] = (), lexer: Lexer | None = None, slow: int = 0,
        advice: Collection[str] = (),
    ) -> None:  # fmt: skip
        self.forms, self.hidden, self.lexer, self.slow, self.advice = forms, frozenset(hidden), lexer, slow, advice
        self.by_first: dict[str, list[TokenForm]] = {}

    def tokenize(
        self,
        text: str,
        *,
        variables: Variables | None = None,
        namespaces: Namespaces | None = None,
        functions: Functions | None = None,
        timeout: float | None = None,
        now: datetime | None = None,
    ) -> list[Token]:
        """The longest match at each position, a tie going to the rule written last. Raises `TokenizeError`."""
        host = Host(variables, namespaces, functions, timeout, now).checked(text)
        cutting = Cutting(text, host, Budget(len(text) * max(1, self.slow), timeout))
        for message in self.advice:
            warnings.warn(message, stacklevel=3)  # past `LazyTokenizer`
        lexer, self.advice = self.lexer, ()
        position = tries = 0
        while (start := lexer.take(cutting, position, self._longest) if lexer else position) < len(text):
            if tries % _TRIES_BETWEEN_CHECKS == 0:
                cutting.budget.spend(0)
            tries += 1
            rule, position = self._longest(cutting, start)
            if rule not in self.hidden:
                cutting.tokens.append(Token(rule, text[start:position], (start, position)))
        return cutting.tokens

    def _longest(self, cutting: Cutting, start: int) -> tuple[RuleName, int]:
        char = cutting.text[start]
        forms = self.by_first.get(char)
        if forms is None:
            forms = [form for form in self.forms if regex.match(form.first, char, regex.V0)]
            if len(self.by_first) < _MOST_CHARACTERS_KNOWN:
                self.by_first[char] = forms
        best, furthest = None, start + 1
        for form in forms:
            if (end := form.longest_end(cutting, start)) >= furthest:
                best, furthest = form, end
        if best is None:
            raise TokenizeError.at(cutting.text, start, cutting.tokens)
        best.won(cutting)
        return best.rule, furthest
