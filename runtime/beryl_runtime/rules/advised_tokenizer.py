"""A tokenizer whose rules are fine for `scan`, but probably cut a text wrongly."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

from beryl_runtime.rules.tokenizer import Tokenizer
from beryl_runtime.rules.tokens import Token


class AdvisedTokenizer(Tokenizer):
    """Gives its `advice` as warnings when it is first used."""

    def __init__(self, *forms: Any, advice: Sequence[str], **options: Any) -> None:
        super().__init__(*forms, **options)
        self.advice = advice

    def tokenize(self, text: str, **options: Any) -> list[Token]:
        for message in self.advice:
            warnings.warn(message, stacklevel=3)  # past `LazyTokenizer`
        self.advice = ()
        return super().tokenize(text, **options)
