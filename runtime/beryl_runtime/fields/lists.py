"""The value of a list field, such as `{hops:ip, ...}`."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from beryl_runtime.combinators.instruction import PInstruction
from beryl_runtime.combinators.pattern import Pattern, as_pattern, link_measured
from beryl_runtime.errors import MatchError
from beryl_runtime.text.conversions import string_field
from beryl_runtime.vm.machine import Run, Step
from beryl_runtime.vm.scope import Scope

_LISTED_STRING = r"""("[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*')"""


class ListField:
    """`item` converts each item, unless they are text. A space in the `separator` stands for a run of spaces and tabs.

    Calling it cuts the text, so that must be plain: the items are strings, or cannot hold what opens the separator.
    """

    def __init__(self, separator: str, item: Callable[[str, str, bool], Any] | None = None) -> None:
        self.separator, self.item = separator, item
        between = "[ \t]+".join(map(re.escape, re.split(" +", separator)))
        self.cut = re.compile(_LISTED_STRING).findall if item is string_field else re.compile(between).split

    def __call__(self, text: str, name: str, defers: bool = False) -> Any:
        return self.of_items(self.cut(text), name, defers)

    def of_items(self, texts: list[str], name: str, defers: bool) -> Any:
        try:
            return texts if (item := self.item) is None else [item(text, name, False) for text in texts]
        except MatchError as error:
            if defers:
                return error
            raise


class PListItem(Pattern):
    """Notes where an item matches, for a list whose text alone does not show that."""

    places_itself = True

    def __init__(self, body: Pattern | str) -> None:
        self.body = as_pattern(body).placed()

    def link(self, scope: Scope, then: Step) -> Step:
        def note(run: Run, start: int | None) -> Step:
            run.cache.setdefault(PListItem, []).append((run.pos if start is None else start, run.pos))
            return then

        return link_measured(scope, self.body, note)


class PList(PInstruction):
    """Captures the `PListItem`s of its body, which gives none of them back."""

    convert: ListField

    def _captured(self, sigil: str, name: str, run: Run, start: int) -> Any:
        noted, texts, before = run.cache[PListItem], [], run.pos + 1
        while before > start:
            low, high = noted.pop()
            # Any other is of a list within the item after this one, or within a last try that failed.
            if high < before:
                texts.append(run.text[low:high])
                before = low
        return self.convert.of_items(texts[::-1], name, True)
