"""`rules`, `scan` and `tokenize` for a program that has no rules. Its module is spared the code for them."""

from __future__ import annotations

from typing import Any

from beryl_runtime.errors import MatchError
from beryl_runtime.host import Host


class NoRules:
    def scan(self, text: str, **options: Any) -> list[int | str]:
        Host(**options).checked(text)
        return []

    def tokenize(self, text: str, **options: Any) -> list[Any]:
        Host(**options).checked(text)
        if text:
            raise MatchError("no rule matches at line 1, column 1: the program has no rules")
        return []
