"""Rules are built when they are first used, so that loading hundreds of them costs next to nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from functools import cached_property

from beryl_runtime.host import Functions, Namespaces, Variables
from beryl_runtime.match import RuleName
from beryl_runtime.programs.program import Program
from beryl_runtime.rules.tokenizer import Tokenizer
from beryl_runtime.rules.tokens import Token


class LazyRules(Mapping[RuleName, Program]):
    def __init__(self, builders: Mapping[RuleName, Callable[[], Program]]) -> None:
        self.builders = builders
        self.built: dict[RuleName, Program] = {}

    def __getitem__(self, name: RuleName) -> Program:
        return self.built.get(name) or self.built.setdefault(name, self.builders[name]())

    def __contains__(self, name: object) -> bool:
        return name in self.builders

    def __iter__(self) -> Iterator[RuleName]:
        return iter(self.builders)

    def __len__(self) -> int:
        return len(self.builders)


class LazyTokenizer:
    def __init__(self, build: Callable[[], Tokenizer]) -> None:
        self.build = build

    @cached_property
    def built(self) -> Tokenizer:
        return self.build()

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
        tokenize = self.built.tokenize
        return tokenize(text, variables=variables, namespaces=namespaces, functions=functions, timeout=timeout, now=now)
