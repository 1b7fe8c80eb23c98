"""What the caller passes beside the text."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, MutableMapping
from datetime import datetime
from typing import Any, NamedTuple

from beryl_runtime.budget import Budget
from beryl_runtime.errors import LimitError
from beryl_runtime.match import Match

Variables = Mapping[str, Any]


Namespaces = Mapping[str, MutableMapping[str, Any]]


Functions = Mapping[str, Callable[..., Any]]


class Host(NamedTuple):
    """What the caller passed beside the text. A time without a year takes one from `now`, or else from the clock."""

    variables: Variables | None = None
    namespaces: Namespaces | None = None
    functions: Functions | None = None
    timeout: float | None = None
    now: datetime | None = None

    @staticmethod
    def of(call: str, text: object, options: Mapping[str, Any]) -> Host:
        """`call` is the function that the user called."""
        if unknown := options.keys() - Host._fields:
            raise TypeError(f"{call}() has no option {min(unknown)}=; there are {', '.join(Host._fields)}")
        return Host(**options).checked(text)

    def within(self, budget: Budget, call: Callable[[str, Host], Match], text: str) -> Match:
        """One of several calls that share a timeout."""
        budget.spend(0)
        try:
            return call(
                text, self if self.timeout is None else self._replace(timeout=budget.deadline - time.monotonic())
            )
        except LimitError:
            budget.spend(0)  # names the caller's timeout, not what was left of it
            raise

    def checked(self, text: object) -> Host:
        if not isinstance(text, str):
            raise TypeError(f"the subject must be a str, not {type(text).__name__}")
        for name, value in zip(self._fields, self[:3], strict=False):
            if value is not None and not isinstance(value, Mapping):
                raise TypeError(f"{name} must be a mapping, not {type(value).__name__}")
        if self.timeout is not None and not self.timeout >= 0:
            raise ValueError(f"timeout must be a number of seconds, not {self.timeout}")
        if self.now is not None and not isinstance(self.now, datetime):
            raise TypeError(f"now must be a datetime, not {type(self.now).__name__}")
        return self


NO_HOST = Host()
