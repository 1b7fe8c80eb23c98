"""What every transpiled program offers, however it runs."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import Any

from beryl_runtime.host import Functions, Host, Namespaces, Variables
from beryl_runtime.match import Match


class Program:
    """`names` are the variables and numbered groups that the program can set."""

    names: Collection[str] = ()

    def first(self, text: str, host: Host) -> Match:
        raise NotImplementedError

    def every(self, text: str, host: Host) -> Iterator[Match]:
        raise NotImplementedError

    def match(
        self, text: str, *, variables: Variables | None = None, namespaces: Namespaces | None = None,
        functions: Functions | None = None, timeout: float | None = None,
    ) -> Match:  # fmt: skip
        """Search the text. The result is false if there is no match."""
        return self.first(text, Host(variables, namespaces, functions, timeout).checked(text))

    def finditer(
        self, text: str, *, variables: Variables | None = None, namespaces: Namespaces | None = None,
        functions: Functions | None = None, timeout: float | None = None,
    ) -> Iterator[Match]:  # fmt: skip
        """Each match, searching on from the end of the last."""
        return self.every(text, Host(variables, namespaces, functions, timeout).checked(text))

    def count(self, text: str, **options: Any) -> int:
        """How many matches `finditer` gives with the same options."""
        return sum(1 for _ in self.finditer(text, **options))

    def sub(self, template_or_function: str | Callable[[Match], str], text: str, count: int = 0, **options: Any) -> str:
        """Replace the first `count` matches, or all. A template knows `$0`, `$&`, `$1`, `$name`, `${name}` and `$$`."""
        if count < 0:
            raise ValueError(f"count must not be negative, and is {count}")
        matches = islice(self.finditer(text, **options), count or None)
        replacement = template_or_function
        if isinstance(replacement, str):
            replacement = _template(replacement, {"0", *self.names, *(options.get("variables") or ())})
        pieces, done = [], 0
        for found in matches:
            start, end = found.span or (0, 0)
            if start >= done:  # a last match that only tests has no place of its own
                pieces += [text[done:start], replacement(found)]
                done = end
        return "".join([*pieces, text[done:]])


def _template(template: str, known: Collection[str]) -> Callable[[Match], str]:
    pieces = re.split(r"\$([$&]|\{\w+\}|[0-9]+|\w+)", template)
    names = [piece.strip("{}").replace("&", "0") for piece in pieces[1::2]]
    for name in names:
        if name != "$" and name not in known and not (name.isdigit() and "1" in known):
            raise ValueError(f"the template has ${name}, which the program never sets; $$ is a dollar sign")

    def value_of(name: str, found: Match) -> str:
        if name in "$0":
            return "$" if name == "$" else found.text or ""
        value = found._numbered_group(name) if name.isdigit() else found.variables.get(name)
        return value if isinstance(value, str) else "" if value is None else json.dumps(value, default=str)

    pairs = list(zip(names, pieces[2::2], strict=True))
    return lambda found: pieces[0] + "".join(value_of(name, found) + after for name, after in pairs)
